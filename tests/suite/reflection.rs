//! Laws of names and solve rules on random programs, and what the compiler makes of them.

use crate::support::{Folder, Rng, answers_in};

const CASES: usize = 60;
const PREDICATES: usize = 4;

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

fn term(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..if depth == 0 { 2 } else { 6 }) {
        0 => pick(rng, &["A", "B", "C"]).into(),
        1 => pick(rng, &["a", "[]", "-7", "2.5", "100000000000000000000", "`b", "``3", "'two words'"]).into(),
        2 => format!("f({})", term(rng, depth - 1)),
        3 => format!("[{}|{}]", term(rng, depth - 1), term(rng, depth - 1)),
        4 => format!("`g @ [/\\({})]", term(rng, depth - 1)),
        _ => format!("({}) - ({})", term(rng, depth - 1), term(rng, depth - 1)),
    }
}

/// The compiler works out what it can of `case`, and `same/2` leaves everything to the machine.
#[test]
fn down_undoes_up_whenever_the_variables_are_bound() {
    let (mut rng, mut program) = (Rng::with_seed(4), String::from("same(X, X).\n"));
    for case in 0..CASES * 3 {
        let (term, mut goals) = (term(&mut rng, 3), vec!["A = k(B)", "B = `c", "C = [1]"]);
        goals.extend(["same(T, U), N = /\\U", "same(N, M), Back = \\/M"]);
        rng.shuffle(&mut goals);
        let goals = goals.join(", ");
        program += &format!("case({case}) :- T = ({term}), Known = /\\({term}), {goals}, Back == T, Known == N,\n");
        program += "    \\/ \\/ /\\ /\\T == T, ground_name(T, N).\n";
    }
    let goal = format!("findall(_C, (between(1, {}, _N), _C is _N - 1, \\+ case(_C)), Wrong)", CASES * 3);
    assert_eq!(answers_in("tain", &program, &goal), ["Wrong = []"]);
}

/// A random program over `p0/2`, `p1/2`, ... as clauses, and as the heads and bodies of solve rules.
struct Program {
    clauses: Vec<String>,
    rules: Vec<(String, Vec<String>)>,
}

/// Each clause or rule for a predicate calls only those before it. With `has_cycles` a rule may also turn a goal round,
/// which only the loop check ends; with `has_cuts` a clause may cut.
fn program(rng: &mut Rng, has_cycles: bool, has_cuts: bool) -> Program {
    let (mut clauses, mut rules) = (Vec::new(), Vec::new());
    let object = |rng: &mut Rng| pick(rng, &["X", "Y", "a", "b", "f(a)"]);
    let name = |rng: &mut Rng| pick(rng, &["X", "Y", "X", "Y", "Z", "`a", "`b", "`f(a)"]);
    for number in 0..PREDICATES {
        for _ in 0..rng.usize(1..3) {
            let mut body = vec!["true".to_owned()];
            if number > 0 && rng.bool() {
                body[0] = format!("p{}({}, {})", rng.usize(..number), object(rng), object(rng));
            }
            body.extend((has_cuts && rng.usize(..6) == 0).then(|| "!".to_owned()));
            clauses.push(format!("p{number}({}, {}) :- {}", object(rng), object(rng), body.join(", ")));
        }
        for _ in 0..if number == 0 { 0 } else { rng.usize(..3) } {
            let (head, mut body) = match rng.usize(..3) {
                0 => (format!("P @ [{}, {}]", name(rng), name(rng)), vec![format!("is(P, `p{number}, yes)")]),
                _ => (format!("`p{number} @ [{}, {}]", name(rng), name(rng)), Vec::new()),
            };
            for _ in 0..rng.usize(1..3) {
                let (callee, [x, y]) = (rng.usize(..number), [name(rng), name(rng)]);
                body.push(match rng.usize(..if has_cuts { 6 } else { 3 }) {
                    0 => format!("p{callee}(\\/{x}, \\/{y})"),
                    1 | 2 => format!("solve(`p{callee} @ [{x}, {y}])"),
                    3 => format!("theory_solve(`p{callee} @ [{x}, {y}])"),
                    4 => format!("theory_fact(`p{callee} @ [{x}, {y}])"),
                    _ => format!("dif({x}, {y})"),
                });
            }
            rules.push((head, body));
        }
    }
    if has_cycles {
        let guard = format!("is(P, `p{}, yes)", rng.usize(..PREDICATES));
        rules.push(("P @ [X, Y]".into(), vec![guard, "solve(P @ [Y, X])".into()]));
    }
    clauses.push("is(P, P, yes)".into());
    Program { clauses, rules }
}

impl Program {
    fn text(&self, module: &str, rule: impl Fn(&str, &[String]) -> String) -> String {
        let rules = self.rules.iter().map(|(head, body)| rule(head, body));
        let lines = self.clauses.iter().cloned().chain(rules).map(|clause| format!("{module}:({clause}).\n"));
        lines.collect()
    }
}

fn plain_rule(head: &str, body: &[String]) -> String {
    format!("solve({head}) :- {}", body.join(", "))
}

/// Asks each `left` module and its `right` twin the same goals, and gives the cases in which `relation` does not hold
/// between the lists of answers.
fn differences(mut text: String, relation: &str) -> Vec<String> {
    text += &format!(
        "same(X, X, X).
         found(Module, Goal, Answers) :-
             findall(Plain, ( Module:Goal, copy_term_nat(Goal, Plain), numbervars(Plain, 0, _) ), Answers).
         compared(Case, Left, Right) :-
             between(1, {CASES}, Case), atom_concat(left, Case, LeftModule), atom_concat(right, Case, RightModule),
             member(Goal, [p3(_, _), p2(a, _), p3(X, X), p1(_, b), solve(`p3(?_, a))]),
             found(LeftModule, Goal, Left), found(RightModule, Goal, Right).
         same_set(Left, Right) :- sort(Left, Set), sort(Right, Set).\n"
    );
    let goal = format!(
        "findall(_C, (compared(_C, _L, _R), \\+ {relation}(_L, _R)), Wrong),
         aggregate_all(count, compared(_, [_, _|_], _), _N), _N > {CASES}"
    );
    answers_in("tain", &text, &goal)
}

#[test]
fn specialising_a_solve_rule_changes_neither_its_answers_nor_their_order() {
    let (mut rng, mut text) = (Rng::with_seed(5), String::from(":- style_check(-discontiguous).\n"));
    // The compiler cannot see through `same/3`, so it matches and lowers every name at run time.
    let hidden = |head: &str, body: &[String]| {
        let hide = |(number, goal): (usize, &String)| match goal.split_once("(`p") {
            Some((how, name)) if how.contains('_') || how == "solve" => {
                format!("same(N{number}, _, `p{name}, {how}(N{number})")
            }
            _ => goal.clone(),
        };
        let body: Vec<_> = body.iter().enumerate().map(hide).collect();
        format!("solve(Name) :- same(Name, _, {head}), {}", body.join(", "))
    };
    for case in 1..=CASES {
        let program = program(&mut rng, case % 2 == 0, true);
        text += &format!(":- left{case}:principle(solve), right{case}:principle(solve).\n");
        text += &program.text(&format!("left{case}"), plain_rule);
        text += &program.text(&format!("right{case}"), hidden);
    }
    assert_eq!(differences(text, "=="), ["Wrong = []"]);
}

#[test]
fn d_and_u_as_a_principle_give_the_answers_of_solve_rules() {
    let (mut rng, mut left, mut right) = (Rng::with_seed(6), String::new(), String::new());
    for case in 1..=CASES {
        let program = program(&mut rng, false, false);
        left += &format!(":- left{case}:principle(solve).\n{}", program.text(&format!("left{case}"), plain_rule));
        right += &program.text(&format!("right{case}"), plain_rule);
    }
    let principles = include_str!("../../examples/principles/up_and_down.tn");
    assert_eq!(differences(format!("{left}{principles}{right}"), "same_set"), ["Wrong = []"]);
}

fn bytecode(name: &str, program: &str, predicate: &[&str]) -> String {
    let ran = Folder::with(&[(name, program)]).tain(&[&["disasm", name], predicate].concat());
    assert_eq!(ran.status, Some(0), "{}", ran.stderr);
    ran.stdout.replace(name, "")
}

#[test]
fn a_program_without_reflection_has_the_bytecode_of_plain_prolog() {
    let program = "
        solve(true).
        solve((A, B)) :- !, solve(A), solve(B).
        mask(A, B, C) :- C is (A /\\ B) \\/ 1.
        join([], L, L).
        join([H|T], L, [H|R]) :- join(T, L, R).
        evens(Xs, Es) :- findall(X, ( member(X, Xs), \\+ 1 is X mod 2 ), Es).
        word([C|Cs]) --> [C], ( word(Cs) -> [] ; { Cs = [] } ).
    ";
    let plain = bytecode("program.pl", program, &[]);
    assert!(plain.contains("join/3"));
    assert_eq!(plain, bytecode("program.tn", program, &[]));
}

#[test]
fn reflection_is_compiled_away_where_the_predicate_is_known() {
    let program = "
        :- principle(solve).
        solve(P @ [X, Y]) :- mutual(P), theory_solve(P @ [Y, X]).
        solve(P @ [X, Z]) :- chained(P), theory_fact(P @ [X, Y]), solve(P @ [Y, Z]).
        mutual(`knows).
        chained(`above).
        knows(a, b).
        above(a, b).
        other(a, b).
    ";
    let code = bytecode("program.tn", program, &[]);
    let of = |name: &str| code.split("\n\n").find(|part| part.starts_with(name)).unwrap_or_default();
    assert!(of("'$rules knows'").contains("'$theory knows'/2") && of("'$rules above'").contains("'$solve above'/3"));
    assert!(!code.contains("$rules other") && !code.contains("$1 other"));
    assert!(of("'$1 above'").contains("$enter_rules") && !of("'$1 knows'").contains("$enter_rules"));
    assert!(!of("'$rules").split_whitespace().any(|word| word == "up" || word == "down"));
}

#[test]
fn what_is_left_has_instructions_of_its_own() {
    let program = "
        p(T, N, G) :- q(/\\T, \\/N, `a, `f(b, [c, d], g(e))), \\/G, theory_fact(`q(?N, ?N, ?N, ?N)).
        q(_, _, _, _) :- r.
        r.
        :- principle(solve).
        solve(`r) :- theory_fact(`q(a, b, c, d)).
    ";
    let code = bytecode("program.tn", program, &[]);
    for instruction in ["up", "down", "quote", "call_name", "execute_clauses"] {
        assert!(code.split_whitespace().any(|word| word == instruction), "no {instruction} in\n{code}");
    }
}

#[test]
fn axioms_show_their_principle_and_clause() {
    let program = "twin(`(a(?X) :- ?_), `b(?X)).\n:- principle(twin).\na(1).\n";
    assert!(bytecode("program.tn", program, &["b/1"]).contains("axiom of twin for `(a(1):-true) at :3:1"));
}

#[test]
fn a_principle_that_never_ends_meets_the_time_limit() {
    let folder = Folder::with(&[("loop.tn", "never(_, _) :- repeat, fail.\n:- principle(never).\na.\n")]);
    folder.tain(&["build", "loop.tn", "-o", "loop.tbc", "--timeout", "0.2"]).expect(2, "").says("time limit");
    assert!(!folder.path("loop.tbc").exists());
}

#[test]
fn a_file_that_is_loaded_again_replaces_its_axioms_and_rules() {
    let theory = "
        twin(`(a(?X) :- ?_), `b(?X)).
        a(0).
        :- principle(twin).
        :- principle(solve).
        a(1).
        solve(`b(2)).
    ";
    let goal = "consult('theory.tn'), findall(_X, b(_X), Again), unload_file('theory.tn'), \\+ b(_)";
    Folder::with(&[("theory.tn", theory)]).tain(&["query", "theory.tn", "-g", goal]).expect(0, "Again = [1,2]\n");
}
