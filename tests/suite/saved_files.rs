//! Files as people save them behave like clean ones, as sources and under `read/1`, in every dialect.

use std::fs;

use tain_compiler::syntax::Dialect;

use crate::support::{Folder, Ran, sample};

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

/// `text` in Latin-1, with the arrows that it lacks spelled in ASCII.
fn latin1(text: &str) -> Vec<u8> {
    let text = text.replace('←', "<-").replace('↑', "/\\").replace('↓', "\\/");
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn ways_to_save(text: &str) -> [(&'static str, Vec<u8>); 8] {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    [
        ("with a byte order mark", format!("\u{feff}{text}").into()),
        ("with CRLF", text.replace('\n', "\r\n").into()),
        ("with CR", text.replace('\n', "\r").into()),
        ("in UTF-16 from Windows", utf16(&windows, u16::to_le_bytes)),
        ("in big-endian UTF-16", utf16(&windows, u16::to_be_bytes)),
        ("in UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        ("without a final newline", text[..text.find("\n\n%?").unwrap()].into()),
        ("with non-breaking spaces", text.replace(", ", ",\u{a0}").replace("  ", "\u{a0}\u{a0}").into()),
    ]
}

fn query(name: &str, bytes: &[u8]) -> Ran {
    let folder = Folder::with(&[]);
    fs::write(folder.path(name), bytes).unwrap();
    folder.tain(&["query", name, "-g", "answer(X)"])
}

/// What the sample's comments give as its answers.
fn expected(text: &str) -> String {
    text.lines().filter_map(|line| line.strip_prefix("%= ")).map(|line| format!("{line}\n")).collect()
}

#[test]
fn sources_load_alike() {
    for dialect in Dialect::ALL {
        let (text, name) = (sample(dialect), format!("Mon été 2.{}", dialect.extension().to_uppercase()));
        for (way, bytes) in ways_to_save(&text) {
            let ran = query(&name, &bytes);
            assert_eq!((ran.stdout, ran.stderr), (expected(&text), String::new()), "{dialect:?} {way}");
        }
    }
}

#[test]
fn latin_1_loads_with_a_warning_unless_it_is_declared() {
    for dialect in Dialect::ALL {
        let (text, name) = (sample(dialect), format!("old.{}", dialect.extension()));
        query(&name, &latin1(&text)).expect(0, &expected(&text)).says("warning").says(&name).says("not UTF-8");
        let declared = query(&name, &latin1(&format!(":- encoding(iso_latin_1).\n{text}")));
        assert_eq!(declared.expect(0, &expected(&text)).stderr, "");
    }
}

/// Writes the terms that it reads, after it has numbered their variables.
const ECHO: &str = "
:- op(700, xfx, near).
echo :- read(T), ( T == end_of_file -> true ; numbervars(T, 0, _), writeq(T), nl, echo ).
";

#[test]
fn terms_read_alike_from_a_file_and_from_standard_input() {
    for dialect in Dialect::ALL {
        let (text, first) = (sample(dialect), format!("first.{}", dialect.extension()));
        let folder = Folder::with(&[(&first, ""), ("echo.pl", ECHO)]);
        let echo = |goal, input: &[u8]| folder.feed(&["run", &first, "echo.pl", "-g", goal], input);
        let clean = echo("echo", text.as_bytes());
        assert!(clean.status == Some(0) && clean.stdout.contains("Besançon"), "{dialect:?} {}", clean.stderr);
        for (way, bytes) in ways_to_save(&text).into_iter().chain([("in Latin-1", latin1(&text))]) {
            fs::write(folder.path("données"), &bytes).unwrap();
            for ran in [echo("echo", &bytes), echo("see(données), echo", b"")] {
                assert_eq!(ran.stdout, clean.stdout, "{dialect:?} {way}: {}", ran.stderr);
            }
        }
    }
}

#[test]
fn curly_quotes_are_named() {
    for dialect in Dialect::ALL {
        let name = format!("pasted.{}", dialect.extension());
        let ran = query(&name, "a.\nsays(‘hi’).\nsays(“hi”).\n".as_bytes());
        ran.expect(2, "").says(":2:6").says("‘ is a curly quote").says(":3:6").says("“ is a curly quote");
        let folder = Folder::with(&[(&name, "")]);
        folder.feed(&["run", &name, "-g", "read(_)"], "says(‘hi’).".as_bytes()).expect(2, "").says("curly quote");
    }
}
