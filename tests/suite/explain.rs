//! The proofs that `tain query --explain` prints, from sources and from images.

use serde_json::{Value, json};

use crate::support::Folder;

/// Asserts the whole output, which `expected` has after a first line break.
#[track_caller]
fn expect(name: &str, text: &str, options: &[&str], expected: &str) {
    let folder = Folder::with(&[(name, text)]);
    folder.tain(&["build", name, "-o", "saved.tbc"]).expect(0, "");
    for form in [&[name][..], &["saved.tbc"], &[name, "--collect-always"]] {
        folder.tain(&[&["query", "--explain"], form, &["-g"], options].concat()).expect(0, &expected[1..]);
    }
}

#[test]
fn a_proof_has_the_clauses_and_built_ins_of_the_branch_that_succeeded() {
    let text = "\
size(N, small) :- N < 10, !.
size(N, Size) :- ( even(N) -> Size = even ; \\+ even(N), maplist(known, [N, _]) ).
even(N) :- N mod 2 =:= 0.
known(_).
";
    let expected = "
N = 1, S = small
├─ member(1,[1,11])  [built in]
└─ size(1,small)  [a.pl:1]
   └─ 1<10  [built in]
N = 11
├─ member(11,[1,11])  [built in]
└─ size(11,S)  [a.pl:2]
   ├─ \\+even(11)  [built in]
   └─ maplist(known,[11,_A])  [built in]
      ├─ known(11)  [a.pl:4]
      └─ known(_A)  [a.pl:4]
";
    expect("a.pl", text, &["member(N, [1, 11]), size(N, S)"], expected);
}

#[test]
fn a_clause_that_is_gone_keeps_its_line() {
    let expected = "
X = 1, Y = 2
├─ m:p(1)  [a.pl:2]
├─ retract(p(1))  [built in]
├─ assertz(p(2))  [built in]
└─ m:p(2)  [asserted]
";
    expect("a.pl", ":- dynamic m:p/1.\nm:p(1).", &["m:(p(X), retract(p(X)), assertz(p(2)), p(Y))"], expected);
}

const MAP: &str = "\
:- principle(solve).
solve(`?P(?A, ?B)) :- mutual(P), theory_solve(`?P(?B, ?A)).
mutual(`borders).
borders(peru, chile).
";

#[test]
fn a_solve_rule_shifts_up_and_down() {
    let expected = "
To = peru
└─ borders(chile,peru)  [↑ up a level]
   └─ solve(`borders(chile,peru))  [solve rule, a.tn:2]
      ├─ mutual(`borders)  [a.tn:3]
      └─ theory_solve(`borders(peru,chile))  [↓ down a level]
         └─ borders(peru,chile)  [a.tn:4]
";
    expect("a.tn", MAP, &["borders(chile, To)"], expected);
}

#[test]
fn solve_goes_down_for_a_clause_and_stays_for_a_rule() {
    let expected = "
A = `peru, B = `chile
└─ solve(`borders(peru,chile))  [↓ down a level]
   └─ borders(peru,chile)  [a.tn:4]
A = `chile, B = `peru
└─ solve(`borders(chile,peru))  [solve rule, a.tn:2]
   ├─ mutual(`borders)  [a.tn:3]
   └─ theory_solve(`borders(peru,chile))  [↓ down a level]
      └─ borders(peru,chile)  [a.tn:4]
";
    expect("a.tn", MAP, &["solve(`borders(?A, ?B))"], expected);
}

#[test]
fn goals_are_written_in_the_dialect() {
    let text =
        "solve(<near>($X, $Y)) :- theory_fact(<beside>($X, $Y)).\nbeside(X, a) :- fail, beside(X, X).\nbeside(b, c).";
    let expected = r#"
X = b
└─ near(b,c)  [↑ up a level]
   └─ solve(<near>("b","c"))  [solve rule, a.rp:1]
      └─ theory_fact(<beside>("b","c"))  [↓ down a level]
         └─ beside(b,c)  [a.rp:3]
"#;
    expect("a.rp", text, &["near(X, c)"], expected);
}

#[test]
fn an_axiom_names_its_principle_and_its_clause() {
    let text = "\
mirror(`(left(?X) :- ?Body), `(right(?X) :- ?Body)).
:- principle(mirror).
left(X) :- hand(X).
hand(glove).
";
    let expected = "
X = glove
└─ right(glove)  [principle mirror, a.tn:3]
   └─ hand(glove)  [a.tn:4]
";
    expect("a.tn", text, &["right(X)"], expected);
}

#[test]
fn a_reflective_predicate_shifts_up_and_a_named_goal_down() {
    let text = "\
reflective suppose(Program).
suppose([Program], _, Program, Sub, Sub).
run(Name) ← ↓Name.
wet(road).
";
    let expected = "
Y = b
├─ run(['wet,'road])  [a.rpl:3]
│  └─ \\/['wet,'road]  [↓ down a level]
│     └─ wet(road)  [a.rpl:4]
├─ suppose([['dry,'b]])  [↑ up a level]
│  └─ suppose([[['dry,'b]]],_A,[['dry,'b]],_B,_B)  [a.rpl:2]
└─ dry(b)  [asserted]
";
    expect("a.rpl", text, &["run('wet(road)), suppose(['dry(b)]), dry(Y)"], expected);
}

#[test]
fn a_tabled_answer_has_its_first_derivation_once() {
    let text = "path(A, C) :- path(A, B), path(B, C).\npath(A, B) :- edge(A, B).\nedge(a, b).\nedge(b, a).\n";
    let expected = "
true
├─ path(a,a)  [a.pl:1]
│  ├─ path(a,b)  [a.pl:2]
│  │  └─ edge(a,b)  [a.pl:3]
│  └─ path(b,a)  [a.pl:2]
│     └─ edge(b,a)  [a.pl:4]
└─ path(a,b)  [proved above]
";
    expect("a.pl", text, &["path(a, a), path(a, b)", "--complete"], expected);
}

#[test]
fn a_cut_may_not_wait_for_a_table_here_either() {
    let folder = Folder::with(&[("a.pl", ":- table p/0.\np :- p, !, fail.\np.")]);
    folder.tain(&["query", "a.pl", "--explain", "-g", "p"]).expect(2, "").says("is not complete");
}

#[test]
fn json_has_the_steps_from_the_top_down() {
    let folder = Folder::with(&[("a.tn", MAP)]);
    let ran = folder.tain(&["query", "a.tn", "--explain", "--format", "json", "-g", "borders(chile, _)"]);
    let proof = &serde_json::from_str::<Value>(&ran.stdout).unwrap()["proof"];
    let reasons: Value = proof.as_array().unwrap().iter().map(|step| json!([step["depth"], step["by"]])).collect();
    assert_eq!(reasons, json!([[0, "up"], [1, "solve_rule"], [2, "clause"], [2, "down"], [3, "clause"]]));
    let step =
        json!({"depth": 2, "goal": "mutual(`borders)", "by": "clause", "principle": null, "file": "a.tn", "line": 3});
    assert_eq!(proof[2], step);
}

#[test]
fn the_lines_of_a_deep_proof_stay_short() {
    let folder = Folder::with(&[("a.pl", "walk([]).\nwalk([_|T]) :- walk(T).")]);
    let ran = folder.tain(&["query", "a.pl", "--explain", "-g", "numlist(1, 5000, _L), walk(_L)"]);
    assert!(ran.stdout.ends_with(" (5001) walk([])  [a.pl:1]\n"), "{}", ran.stderr);
    assert!(ran.stdout.lines().all(|line| line.len() < 400));
}
