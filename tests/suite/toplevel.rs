//! The toplevel on a pipe.

use crate::support::{Folder, Ran};

fn session(input: &str) -> Ran {
    Folder::with(&[]).feed(&[], input.as_bytes())
}

#[test]
fn a_semicolon_asks_for_more_and_the_last_answer_does_not_wait() {
    session("member(X, [a, b]).\n;\n;\nfail.\n").expect(0, "X = a ;\nX = b.\nfalse.\n");
    session("member(X, [a, b]).\nY = 1.\n").expect(0, "X = a .\nY = 1.\n");
    session("X = 1 ; fail.\n;\n").expect(0, "X = 1 ;\nfalse.\n");
    session("repeat.").expect(0, "true .\n");
}

#[test]
fn queries_need_not_match_lines() {
    session("X =\n  'a. b', % not yet.\n  Y = 0'. .\n").expect(0, "X = 'a. b', Y = 46.\n");
    session("?- X = 1.\n").expect(0, "X = 1.\n");
    session("X = 1. Y = 2.\n\n% nothing\nZ = 3").expect(0, "X = 1.\nY = 2.\nZ = 3.\n");
}

#[test]
fn an_answer_starts_its_own_line_and_reads_back() {
    session("write(hello).\n").expect(0, "hello\ntrue.\n");
    session("X = # .\n").expect(0, "X = # .\n");
}

#[test]
fn the_program_survives_errors() {
    let input = "assertz(kept).\nf(.\nthrow(oops).\ntell('out.txt'), nosuch.\nwrite(back), kept.\n";
    session(input).expect(0, "true.\nback\ntrue.\n").says("syntax error").says("oops").says("nosuch/0");
}

#[test]
fn it_starts_after_load_errors_and_does_not_run_main() {
    let folder = Folder::with(&[("a.pl", "good(1).\nbad(.\nmain :- write(main).\n:- initialization(write(started)).")]);
    folder.feed(&["repl", "a.pl"], b"good(X).\n").expect(0, "started\nX = 1.\n").says("a.pl:2:");
    folder.feed(&["repl", "absent.pl"], b"true.\n").expect(0, "true.\n").says("absent.pl");
}

#[test]
fn a_query_reads_the_lines_after_it() {
    session("read(X).\nhello(world).\nY = 2.\n").expect(0, "X = hello(world).\nY = 2.\n");
}

#[test]
fn halt_gives_the_status() {
    session("halt(3).\nwrite(never).\n").expect(3, "");
}

#[test]
fn the_time_limit_is_for_each_query() {
    let ran = Folder::with(&[]).feed(&["--timeout", "1"], b"repeat, fail.\nX = 1.\n");
    ran.expect(0, "X = 1.\n").says("time limit");
}

#[test]
fn help_describes_the_toplevel_and_predicates() {
    assert!(session("help.\n").stdout.contains("Ctrl-C"));
    assert!(session("help(atom_length).\n").stdout.contains("atom_length(+"));
}
