//! `tain build` as a command: standalone executables, and what becomes of the output file.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::{Folder, tain};

#[test]
fn an_executable_needs_no_sources_and_takes_its_own_arguments() {
    let folder = Folder::with(&[
        ("greet.pl", ":- module(greet, [greet/1]).\ngreet(Words) :- writeq(Words), nl."),
        (
            "app.pl",
            ":- use_module(greet).\nstart :- current_prolog_flag(argv, [_|Words]), greet(Words), read(N), halt(N).",
        ),
        ("input", "7."),
    ]);
    folder.tain(&["build", "app.pl", "-g", "start", "-o", "app.exe", "--exe"]).expect(0, "");
    ["greet.pl", "app.pl"].iter().for_each(|name| fs::remove_file(folder.path(name)).unwrap());
    let mut app = Command::new(folder.path("app.exe"));
    app.args(["run", "--help", "é"]).env_clear().stdin(fs::File::open(folder.path("input")).unwrap());
    let output = app.output().unwrap();
    assert_eq!(
        (output.status.code(), String::from_utf8(output.stdout).unwrap()),
        (Some(7), "[run,'--help',é]\n".into())
    );
}

#[test]
fn directives_run_at_once_and_initialization_goals_wait() {
    let folder = Folder::with(&[("a.pl", ":- write(now).\n:- initialization(write(later)).")]);
    folder.tain(&["build", "a.pl", "-o", "a.tbc"]).expect(0, "now");
    folder.tain(&["run", "a.tbc"]).expect(0, "later");
}

#[test]
fn a_failed_build_leaves_the_output_as_it_was() {
    for (program, reason) in [("p(.", "a.pl:1:"), (":- halt.", "halt"), (":- repeat, fail.", "time limit")] {
        let folder = Folder::with(&[("a.pl", program), ("out", "old")]);
        let seconds = if reason == "time limit" { "0.1" } else { "60" };
        folder.tain(&["build", "a.pl", "-o", "out", "--timeout", seconds]).expect(2, "").says(reason);
        assert_eq!(fs::read(folder.path("out")).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);
    }
    Folder::with(&[("a.pl", "p.")]).tain(&["build", "a.pl", "-o", "no/where"]).expect(2, "").says("no/where");
}

#[test]
fn the_output_is_never_an_input() {
    let folder = Folder::with(&[("a.pl", ":- include(b).\n:- ensure_loaded(c)."), ("b.pl", "b."), ("c.pl", "c.")]);
    fs::hard_link(folder.path("a.pl"), folder.path("link")).unwrap();
    for output in ["a.pl", "./a.pl", "link", "b.pl", "c.pl"] {
        let before = fs::read(folder.path(output)).unwrap();
        folder.tain(&["build", "a.pl", "-o", output]).expect(2, "").says("one of the inputs");
        assert_eq!(fs::read(folder.path(output)).unwrap(), before);
    }
}

#[test]
fn killing_a_build_leaves_the_old_output_or_the_new() {
    let folder = Folder::with(&[("a.pl", "main :- write(new).")]);
    let arguments = ["build", "a.pl", "--exe", "-o", "out"];
    folder.tain(&arguments).expect(0, "");
    let new = fs::read(folder.path("out")).unwrap();
    let written = || {
        let entries = fs::read_dir(folder.path("")).unwrap().flatten().filter(|entry| entry.file_name() != "a.pl");
        entries.filter_map(|entry| entry.metadata().ok()).map(|file| file.len() as usize).collect::<Vec<_>>()
    };
    // Each round kills the build once it has written more than the last did.
    for quarters in 0..=4 {
        fs::write(folder.path("out"), "old").unwrap();
        let before = written();
        let mut child = tain().args(arguments).current_dir(folder.path("")).stderr(Stdio::null()).spawn().unwrap();
        let has_reached = |now: Vec<usize>| {
            now != before && now.iter().sum::<usize>() >= before.iter().sum::<usize>() + new.len() * quarters / 4
        };
        while child.try_wait().unwrap().is_none() && !has_reached(written()) {
            std::thread::yield_now();
        }
        child.kill().unwrap();
        child.wait().unwrap();
        let left = fs::read(folder.path("out")).unwrap();
        assert!(left == b"old" || left == new, "{} bytes of {} are left", left.len(), new.len());
    }
}

#[test]
fn a_damaged_image_is_refused_with_its_name() {
    let folder = Folder::with(&[("a.pl", "main :- write(ran).")]);
    folder.tain(&["build", "a.pl", "-o", "a.tbc"]).expect(0, "");
    let mut image = fs::read(folder.path("a.tbc")).unwrap();
    fs::write(folder.path("cut.tbc"), &image[..image.len() - 1]).unwrap();
    *image.last_mut().unwrap() ^= 1;
    fs::write(folder.path("flipped.tbc"), image).unwrap();
    fs::write(folder.path("empty.tbc"), "").unwrap();
    folder.tain(&["run", "cut.tbc"]).expect(2, "").says("cut.tbc").says("truncated");
    folder.tain(&["run", "flipped.tbc"]).expect(2, "").says("flipped.tbc").says("corrupted");
    folder.tain(&["run", "empty.tbc"]).expect(2, "").says("empty.tbc");
    folder.tain(&["run", "."]).expect(2, "").says("directory");
}
