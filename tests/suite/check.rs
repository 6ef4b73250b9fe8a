//! The findings of `tain check`, in sources and in images.

use serde_json::{Value, json};

use crate::support::Folder;

/// The exit status, and each finding as `line:column severity: message`.
fn findings(folder: &Folder, file: &str) -> (i32, Vec<String>) {
    let ran = folder.tain(&["check", file, "--format", "json"]);
    let report: Value = serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{}", ran.stderr));
    let show = |it: &Value| {
        format!(
            "{}:{} {}: {}",
            it["line"],
            it["column"],
            it["severity"].as_str().unwrap(),
            it["message"].as_str().unwrap()
        )
    };
    (ran.status.unwrap(), report["findings"].as_array().unwrap().iter().map(show).collect())
}

/// Asserts the findings in a source. Its image must have the same, whatever their columns and order.
#[track_caller]
fn expect(name: &str, text: &str, status: i32, expected: &[&str]) {
    let folder = Folder::with(&[(name, text)]);
    let found = findings(&folder, name);
    assert_eq!((found.0, found.1.join("\n")), (status, expected.join("\n")));
    if status != 2 {
        folder.tain(&["build", name, "-o", "saved.tbc"]).expect(0, "");
        let roughly = |(status, lines): (i32, Vec<String>)| {
            let split = |line: &String| [line.split_once(':').unwrap().0, line.split_once(' ').unwrap().1].join(" ");
            (status, lines.iter().map(split).collect::<std::collections::BTreeSet<_>>())
        };
        assert_eq!(roughly(findings(&folder, "saved.tbc")), roughly(found));
    }
}

#[test]
fn undefined_predicates_are_found_wherever_they_are_called() {
    let text = "\
:- initialization(mian).
main :- \\+ a, bagof(X, Y^b(X, Y), _), maplist(c(1), [x]), m:d.
words --> [x], e, { f }.
lambda :- foldl([X]>>g(X), [], 0, _), phrase((words, h), []).
";
    let names = [("1:19", "mian/0"), ("2:12", "a/0"), ("2:26", "b/2"), ("2:47", "c/2"), ("2:61", "m:d/0")];
    let more = [("3:16", "e/2"), ("3:21", "f/0"), ("4:22", "g/3"), ("4:54", "h/2")];
    let lines = names.iter().chain(&more).map(|(place, name)| format!("{place} error: {name} is not defined"));
    let lines: Vec<_> = lines.collect();
    expect("a.pl", text, 1, &lines.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn a_predicate_that_may_come_or_is_not_needed_is_no_error() {
    let text = "\
:- dynamic declared/0.
a :- declared, assertz(added(1)), added(_).
b :- current_predicate(optional/0), optional.
c :- catch(risky, _, true).
d :- run(inferred).
run(G) :- G.
";
    expect("a.pl", text, 0, &["4:12 warning: risky/0 is not defined", "5:10 warning: inferred/0 is not defined"]);
    expect("a.pl", "a :- consult(more), b.", 0, &["1:21 warning: b/0 is not defined"]);
    expect("a.rpl", "a ← b('c).", 0, &["1:5 warning: b/1 is not defined"]);
}

#[test]
fn singletons_and_scattered_clauses_are_warnings() {
    let text = ":- discontiguous r/0.\np(X, _Y).\nr.\nq(A) :- p(A, B).\np(1, 2).\nr.\n";
    let expected = [
        "2:3 warning: singleton variable X",
        "4:14 warning: singleton variable B",
        "5:1 warning: the clauses of p/2 are not together",
    ];
    expect("a.pl", text, 0, &expected);
}

#[test]
fn a_goal_that_cannot_be_called_is_an_error() {
    expect(
        "a.tn",
        "a :- once(1).\nb :- \\+ `a.",
        1,
        &["1:11 error: this is called, but is not a goal", "2:9 error: this is called, but is not a goal"],
    );
}

#[test]
fn a_solve_rule_must_match_some_predicate() {
    let text = "\
:- principle(solve).
solve(`likes(?A, ?B)) :- theory_solve(`likes(?B, ?A)).
solve(`lieks(?A, ?B)) :- theory_solve(`likes(?B, ?A)).
solve(`likes(?_)).
solve(likes(_, _)).
solve(`?_(?_, ?_, ?_, ?_)).
solve(`atom_length(?_, ?_)).
solve(`fond(?A)) :- theory_solve(`likes(?A, ?_)).
likes(ann, bob).
happy(X) :- fond(X).
";
    let lines = [3, 4, 5, 6, 7].map(|line| format!("{line}:1 warning: this solve rule matches no predicate"));
    expect("a.tn", text, 0, &lines.each_ref().map(String::as_str));
    let text = "solve(<p>($All)) :- theory_fact(<q>($All)).\nsolve(<r>($All)) :- theory_fact(<q>($All)).\nq(a, b).\ns :- p(a, b).";
    expect("a.rp", text, 0, &["2:1 warning: this solve rule matches no predicate"]);
}

#[test]
fn the_rest_is_checked_after_a_load_error() {
    let folder = Folder::with(&[("a.rp", "p(a).\nq(X) :- r(X, <p>).\ns(a b).\nt :- u.\nr(_, _).")]);
    let (status, lines) = findings(&folder, "a.rp");
    assert_eq!((status, lines.len()), (2, 3), "{lines:?}");
    assert!(lines[0].starts_with("2:9 error: levels must be distinct") && lines[1].starts_with("3:5 error: syntax"));
    assert_eq!(lines[2], "4:6 warning: u/0 is not defined");
    folder.tain(&["check", "a.rp", "--meta-modes"]).expect(2, "");
}

#[test]
fn only_directives_run() {
    let text = ":- initialization(halt(7)).\n:- write(hello).\nmain :- halt(8).\np(G) :- G.\n";
    let folder = Folder::with(&[("a.pl", text), ("halts.pl", "a :- b.\n:- halt(9).")]);
    folder.tain(&["check", "a.pl", "--meta-modes"]).expect(0, "p/1 {1}\n").says("hello");
    folder.tain(&["check", "halts.pl"]).expect(0, "").says("halts.pl halts").says("b/0 is not defined");
    folder.tain(&["check", "a.pl", "-g", "p("]).expect(2, "").says("<goal>:1:");
}

#[test]
fn modes_and_their_declarations_are_in_an_image() {
    let text = ":- meta_mode p/2-[1,2].\np(G, _) :- q(G).\nq(G) :- G.\n";
    let folder = Folder::with(&[("a.pl", text)]);
    folder.tain(&["build", "a.pl", "-o", "a.tbc"]).expect(0, "");
    let ran = folder.tain(&["check", "a.tbc", "--meta-modes", "--format", "json", "-g", "q(Later)"]);
    let expected = json!({
        "meta_modes": [{"predicate": "p/2", "mode": [1, 2]}, {"predicate": "q/1", "mode": [1]}],
        "findings": [{
            "severity": "error", "message": "the goal may call Later while it is unbound",
            "file": "<goal>", "line": 1, "column": 3, "length": 5,
            "notes": ["it is in argument 1 of q/1, which calls it as G at a.pl:3"],
        }],
    });
    ran.expect(1, &format!("{expected}\n"));
}

#[test]
fn a_long_chain_is_followed_to_its_end_and_shown_without_its_middle() {
    const LENGTH: usize = 5000;
    let links: String = (0..LENGTH).map(|n| format!("p{n}(G) :- p{}(G).\n", n + 1)).collect();
    let folder = Folder::with(&[("a.pl", &format!("{links}p{LENGTH}(Last) :- Last.\n"))]);
    let ran = folder.tain(&["check", "a.pl", "--meta-modes", "-g", "p0(X)"]);
    ran.expect(1, &(0..=LENGTH).map(|n| format!("p{n}/1 {{1}}\n")).collect::<String>());
    assert!(ran.says("after more calls is Last at a.pl:5001").stderr.lines().count() < 20);
}
