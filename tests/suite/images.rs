//! What an image keeps, what it refuses to, and what becomes of one that is damaged, old or too new.

use std::fs;
use std::time::Duration;

use tain_runtime::{Engine, Error};
use tain_vm::image::{FINGERPRINT, Writer, seal};
use tain_vm::{Atoms, RecordBuilder};

use crate::support::{Folder, Rng};

/// An image in format version 1, which every release must run. It is never built again.
const VERSION_1: &[u8] = include_bytes!("../images/version-1.tbc");
const VERSION_1_OUTPUT: &str = include_str!("../images/version-1.txt");

const SOURCES: [(&str, &str); 3] = [
    ("everything.tn", include_str!("../images/everything.tn")),
    ("shapes.pl", include_str!("../images/shapes.pl")),
    ("kin.rp", include_str!("../images/kin.rp")),
];

/// The image of the program that `version-1.tbc` was built from, as this release builds it.
fn fresh_image() -> Vec<u8> {
    let folder = Folder::with(&SOURCES);
    folder.tain(&["build", "everything.tn", "-g", "report", "-o", "out.tbc"]).expect(0, "");
    fs::read(folder.path("out.tbc")).unwrap()
}

fn folder_with_image(image: &[u8]) -> Folder {
    let folder = Folder::with(&[]);
    fs::write(folder.path("a.tbc"), image).unwrap();
    folder
}

/// `image`, as if its bytecode were for another instruction set.
fn foreign(mut image: Vec<u8>) -> Vec<u8> {
    seal(&mut image, !FINGERPRINT);
    image
}

fn quiet_engine() -> Engine {
    let mut engine = Engine::with_memory_limit(32 << 20).unwrap();
    engine.set_output(std::io::sink());
    engine.set_error_output(std::io::sink());
    engine.set_input(std::io::empty());
    engine.sandbox();
    engine
}

fn refusal(image: &[u8]) -> String {
    match quiet_engine().load_image(image) {
        Err(error @ Error::Load(_)) => error.to_string(),
        other => panic!("the image was not refused: {other:?}"),
    }
}

#[test]
fn an_image_does_what_its_sources_do() {
    Folder::with(&SOURCES).tain(&["run", "everything.tn", "-g", "report"]).expect(0, VERSION_1_OUTPUT);
    folder_with_image(&fresh_image()).tain(&["run", "a.tbc"]).expect(0, VERSION_1_OUTPUT);
}

#[test]
fn an_image_of_format_version_1_still_runs() {
    folder_with_image(VERSION_1).tain(&["run", "a.tbc"]).expect(0, VERSION_1_OUTPUT);
}

#[test]
fn bytecode_for_another_instruction_set_is_never_read() {
    let mut image = fresh_image();
    let listing = folder_with_image(&image).tain(&["disasm", "a.tbc"]).stdout;
    // Only an image has the clauses that are written in a call of `demo` compiled beforehand.
    let more = listing.strip_prefix(&Folder::with(&SOURCES).tain(&["disasm", "everything.tn"]).stdout).unwrap();
    assert!(more.contains("'step sings'/3: 1 clause") && more.contains("'run sings'/1: 1 clause"), "{more}");
    // The bytecode is the last section.
    let code = image.len() - 500..;
    image[code].fill(1);
    let folder = folder_with_image(&foreign(image.clone()));
    folder.tain(&["run", "a.tbc"]).expect(0, VERSION_1_OUTPUT);
    folder.tain(&["disasm", "a.tbc"]).expect(0, &listing);
}

#[test]
fn bytecode_is_taken_from_the_image_and_verified() {
    let folder = Folder::with(&[("a.pl", "main :- write(saved).")]);
    folder.tain(&["build", "a.pl", "-o", "a.tbc"]).expect(0, "");
    let mut image = fs::read(folder.path("a.tbc")).unwrap();
    // The last byte is the arity of the predicate that the code calls.
    *image.last_mut().unwrap() += 1;
    seal(&mut image, FINGERPRINT);
    folder_with_image(&image).tain(&["run", "a.tbc"]).expect(2, "").says("invalid bytecode");
}

#[test]
fn the_same_sources_give_the_same_bytes() {
    let image = fresh_image();
    assert!(image == fresh_image());
    let folder = folder_with_image(&image);
    folder.tain(&["build", "a.tbc", "-o", "b.tbc"]).expect(0, "");
    folder.tain(&["run", "b.tbc"]).expect(0, VERSION_1_OUTPUT);
}

#[test]
fn errors_in_an_image_point_at_its_sources() {
    let folder = Folder::with(&[("a.pl", "main :- half(x, _).\n\nhalf(N, H) :- H is N / 2, write(H).")]);
    folder.tain(&["build", "a.pl", "-o", "a.tbc"]).expect(0, "");
    fs::remove_file(folder.path("a.pl")).unwrap();
    folder.tain(&["run", "a.tbc"]).expect(2, "").says("a.pl:3").says("half/2");
    folder.tain(&["run", "a.tbc", "-g", "listing(half)"]).expect(0, "half(N, H) :-\n    H is N/2,\n    write(H).\n\n");
}

#[test]
fn images_and_sources_load_into_one_program() {
    let folder = Folder::with(&[
        ("a.pl", ":- multifile(part/1).\npart(a).\nwho(a).\nask(X) :- who(X)."),
        ("b.pl", ":- multifile(part/1).\npart(b).\nwho(b)."),
        ("c.pl", ":- multifile(part/1).\npart(c)."),
    ]);
    for name in ["a", "b"] {
        folder.tain(&["build", &format!("{name}.pl"), "-o", &format!("{name}.tbc")]).expect(0, "");
    }
    let goal = "ask(Who), findall(_P, part(_P), Parts)";
    folder.tain(&["query", "a.tbc", "b.tbc", "c.pl", "-g", goal]).expect(0, "Who = b, Parts = [a,b,c]\n");
    let goal = format!("consult('a.tbc'), {goal}");
    folder.tain(&["query", "c.pl", "-g", &goal]).expect(0, "Who = a, Parts = [c,a]\n");
}

#[test]
fn state_that_cannot_be_saved_is_a_build_error_that_names_it() {
    for (directive, words) in [
        ("open('a.pl', read, _)", "a.pl is still open"),
        ("X = f(X), nb_setval(loop, X)", "the global variable loop holds a cyclic term"),
        ("dif(X, a), nb_setval(apart, f(X))", "the global variable apart holds a variable with constraints"),
        ("assertz(p, R), assertz(handle(R))", "a clause of handle/1 holds a clause reference"),
    ] {
        let folder = Folder::with(&[("a.pl", &format!(":- {directive}."))]);
        folder.tain(&["build", "a.pl", "-o", "a.tbc"]).expect(2, "").says(words);
        assert!(!folder.path("a.tbc").exists());
    }
    Folder::with(&[("a.pl", "p.")]).tain(&["build", "a.pl", "-g", "p(", "-o", "a.tbc"]).expect(2, "").says("syntax");
}

#[test]
fn each_fault_has_its_own_message() {
    let changed = |at: usize, byte: u8| [&VERSION_1[..at], &[byte], &VERSION_1[at + 1..]].concat();
    let mut hollow = VERSION_1[..40].to_vec();
    seal(&mut hollow, FINGERPRINT);
    let (mut atoms, mut writer, mut builder) = (Atoms::default(), Writer::default(), RecordBuilder::default());
    builder.start(1);
    builder.set_compound(0, atoms.intern("novelty"), 2);
    writer.declare(&builder.finish()).unwrap();
    for (image, words) in [
        (b"main :- true.".to_vec(), "is not a Tain image"),
        (changed(0, b'\t'), "copied as text"),
        (changed(8, 2), "format version 2"),
        (VERSION_1[..100].to_vec(), "truncated: it has 100 bytes"),
        ([VERSION_1, b"\n"].concat(), "should end after"),
        (changed(100, !VERSION_1[100]), "checksum"),
        (hollow, "malformed"),
        (writer.finish(&atoms).unwrap(), "too new: it uses novelty/2"),
    ] {
        assert!(refusal(&image).contains(words), "{words}: {}", refusal(&image));
    }
}

#[test]
fn flipping_any_byte_or_cutting_anywhere_gives_an_error() {
    let (mut engine, mut rng) = (quiet_engine(), Rng::with_seed(1));
    for at in 0..VERSION_1.len() {
        let mut flipped = VERSION_1.to_vec();
        flipped[at] ^= rng.u8(1..);
        assert!(tain_vm::image::is_image(&flipped));
        for image in [&flipped, &VERSION_1[..at]] {
            assert!(matches!(engine.load_image(image), Err(Error::Load(_))), "byte {at}");
        }
    }
}

/// The fuzzer of the loader. It repairs the checksum, so that the damage reaches the decoder, the compiler and the
/// machine. `TAIN_FUZZ_ROUNDS` makes it run longer.
#[test]
fn damage_behind_a_good_checksum_never_crashes() {
    let runs = std::env::var("TAIN_FUZZ_ROUNDS").map_or(400, |runs| runs.parse().unwrap());
    let (original, mut opened) = (fresh_image(), 0);
    for seed in 0..runs {
        let (mut rng, mut image) = (Rng::with_seed(seed), original.clone());
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(32..image.len()), rng.usize(32..image.len()));
            image[at] =
                [rng.u8(..), image[at] ^ 1 << rng.u8(..8), image[at].wrapping_add(8), image[other]][rng.usize(..4)];
        }
        // Bytecode is verified but still trusted, so damaged bytecode is only decoded and shown.
        let is_run = seed % 4 > 0;
        seal(&mut image, if is_run { !FINGERPRINT } else { FINGERPRINT });
        let mut engine = quiet_engine();
        engine.set_time_limit(Some(Duration::from_millis(500)));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
            let is_open = engine.load(tain_runtime::internal::Source::Bytes("a.tbc", image), None).is_ok();
            let _ = if is_run { engine.run_program(None) } else { engine.disassemble(None).map(drop) };
            is_open
        }));
        opened += u64::from(outcome.unwrap_or_else(|_| panic!("seed {seed}")));
    }
    assert!(opened > runs / 10 && opened < runs, "{opened} of {runs} were opened");
}
