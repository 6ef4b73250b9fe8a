//! Loading several files, loading one again, and running scripts.

use crate::support::Folder;

/// A goal that writes `text` to the file `name`.
fn writing(name: &str, text: &str) -> String {
    format!("open('{name}', write, _S), write(_S, '{text}\\n'), close(_S)")
}

#[test]
fn consulting_again_replaces_what_the_file_gave() {
    let folder = Folder::with(&[("a.pl", ":- dynamic d/1.\nd(file).\np(1).\ngone.\nq(X) :- p(X).\n")]);
    let goal = format!(
        "q(A), assertz(d(asserted)), {}, consult(a), q(B), findall(_D, d(_D), Ds), \\+ current_predicate(gone/0)",
        writing("a.pl", ":- dynamic d/1. d(new). p(2). q(X) :- p(X).")
    );
    let ran = folder.tain(&["query", "a.pl", "-g", &goal]);
    assert_eq!(ran.expect(0, "A = 1, B = 2, Ds = [asserted,new]\n").stderr, "");
}

#[test]
fn make_follows_an_included_file_and_the_importers_of_a_module() {
    let module = ":- module(m, [v/1]).\n:- include(part).\n";
    let folder =
        Folder::with(&[("top.pl", ":- use_module(m).\nw(X) :- v(X).\n"), ("m.pl", module), ("part.pl", "v(1).")]);
    let part = std::fs::File::options().write(true).open(folder.path("part.pl")).unwrap();
    part.set_modified(std::time::UNIX_EPOCH).unwrap();
    let goal = format!("w(A), {}, make, w(B)", writing("part.pl", "v(2)."));
    folder.tain(&["query", "top.pl", "-g", &goal]).expect(0, "A = 1, B = 2\n");
}

#[test]
fn a_second_file_replaces_a_predicate_unless_it_is_multifile() {
    let folder = Folder::with(&[("a.pl", ":- multifile m/1.\nm(a).\ns(a).\n"), ("b.pl", "m(b).\ns(b).\n")]);
    let ran = folder.tain(&["query", "a.pl", "b.pl", "-g", "findall(_M, m(_M), Ms), s(S)"]);
    ran.expect(0, "Ms = [a,b], S = b\n").says("replaces an earlier definition of s/1").says("a.pl:3:1");
}

#[test]
fn a_file_consulted_at_run_time_is_initialized_at_once() {
    let folder = Folder::with(&[
        ("a.pl", "main :- [b], write(after), nl.\n"),
        ("b.pl", ":- initialization(go).\ngo :- write(b).\n"),
    ]);
    folder.tain(&["run", "a.pl"]).expect(0, "bafter\n");
}

#[test]
fn the_main_goal_of_a_script_runs_last_and_gets_its_arguments() {
    let script = ":- initialization(main, main).\n:- initialization(write(first)).\nmain(Words) :- print(Words), nl.\n";
    let folder = Folder::with(&[("script.pl", script)]);
    folder.tain(&["run", "script.pl", "--", "x", "y"]).expect(0, "first[x,y]\n");
    folder.tain(&["run", "script.pl", "-g", "nl"]).expect(0, "first\n");
}

#[test]
fn a_failed_initialization_goal_is_reported_where_it_stands() {
    let folder = Folder::with(&[("a.pl", "p.\n:- initialization(fail).\n")]);
    folder.tain(&["run", "a.pl"]).expect(1, "").says("a.pl:2:1");
}

#[test]
fn the_first_file_gives_the_dialect_of_goals() {
    let folder = Folder::with(&[("a.pl", ":- dialect(rprolog).\nname('a).\n"), ("b.pl", "quoted('a b').\n")]);
    folder.tain(&["query", "a.pl", "b.pl", "-g", "name(N), quoted(Q)"]).expect(0, "N = 'a, Q = \"a b\"\n");
}

#[test]
fn a_goal_compiled_inline_gives_way_to_a_later_definition() {
    let folder = Folder::with(&[("a.pl", "p(X) :- ignore(X = true).\n:- p(_).\nignore(own = _).\n")]);
    folder.tain(&["query", "a.pl", "-g", "p(X)"]).expect(0, "X = own\n");
}

#[test]
fn consulting_again_drops_the_declarations_that_the_file_has_lost() {
    let old = ":- table t/1, gone/0.\n:- block b(-), c(-, ?).\nt(1). t(1). gone. b(1). c(1, 2).\n";
    let goal = format!(
        "findall(_X, t(_X), Old), {}, consult(a), findall(_X, t(_X), New), b(B), c(C, 2), \\+ current_predicate(gone/0)",
        writing("a.pl", ":- block c(?, -). t(1). t(1). b(1). c(1, 2).")
    );
    let ran = Folder::with(&[("a.pl", old)]).tain(&["query", "a.pl", "-g", &goal]);
    assert_eq!(ran.expect(0, "Old = [1], New = [1,1], B = 1, C = 1\n").stderr, "");
}
