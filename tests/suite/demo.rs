//! Laws of `demo/2` on random programs. Each test writes one program with many cases, and asks for those that fail.

use crate::support::{Rng, answers_in};

const CASES: usize = 40;
const PREDICATES: usize = 4;

/// Compound terms are ground, so that no unification makes a cycle.
fn term(rng: &mut Rng) -> &'static str {
    ["X", "Y", "Z", "X", "Y", "a", "b", "1", "f(a)"][rng.usize(..9)]
}

fn atom(rng: &mut Rng, prefix: &str, predicate: usize) -> String {
    format!("{prefix}{predicate}({}, {})", term(rng), term(rng))
}

/// Clauses in which a predicate calls only those before it, so that every search ends.
fn program(rng: &mut Rng, prefix: &str) -> Vec<String> {
    let mut clauses = Vec::new();
    for predicate in 0..PREDICATES {
        for _ in 0..rng.usize(1..4) {
            let head = atom(rng, prefix, predicate);
            let length = rng.usize(..3);
            let goal = |_| match rng.usize(..6) {
                0 => format!("dif({}, {})", term(rng), term(rng)),
                _ if predicate == 0 => format!("{} = {}", term(rng), term(rng)),
                _ => {
                    let callee = rng.usize(..predicate);
                    atom(rng, prefix, callee)
                }
            };
            let body: Vec<_> = (0..length).map(goal).collect();
            clauses.push(if body.is_empty() {
                format!("({head})")
            } else {
                format!("({head} :- {})", body.join(", "))
            });
        }
    }
    clauses
}

#[test]
fn without_holes_demo_agrees_with_running_the_program() {
    let mut rng = Rng::with_seed(7);
    let mut text = String::from(
        "found(Goal, Proof, Answers) :- findall(Plain, (Proof, copy_term_nat(Goal, Plain)), Answers).
         way(Program, Goal, demo(Program, Name)) :- Name = /\\Goal.
         way(Program, Goal, demo(Program, Name, _)) :- Name = /\\Goal.
         differs(Case) :-
             case(Case, Goal, Programs), found(Goal, Goal, Wanted), member(Program, Programs),
             ( way(Program, Goal, Proof), found(Goal, Proof, Got), Got \\=@= Wanted
             ; found(Goal, fair_demo(Program, /\\Goal), Got), \\+ same_answers(Got, Wanted)
             ).
         same_answers(A, B) :- maplist(numbered, A, C), maplist(numbered, B, D), msort(C, E), msort(D, E).
         numbered(Term, Term) :- numbervars(Term, 0, _).
         :- discontiguous(case/3).\n",
    );
    for case in 0..CASES {
        let prefix = format!("p{case}_");
        let clauses = program(&mut rng, &prefix);
        let (first, second) = clauses.split_at(rng.usize(..clauses.len()));
        let (all, first, second) = (clauses.join(", "), first.join(", "), second.join(", "));
        text += &format!("{}.\n", clauses.join(".\n"));
        text += &format!(":- object_module(m{case}, `[{all}]), object_module(n{case}, `[{first}]).\n");
        let goal = format!("{prefix}{}(_, _)", PREDICATES - 1);
        text += &format!("case({case}, {goal}, [`m{case}, `[{all}], `(n{case} & [{second}])]).\n");
    }
    let goal = "findall(_C, differs(_C), Wrong), aggregate_all(count, (case(_, _G, _), once(_G)), _N), _N > 10";
    assert_eq!(answers_in("tain", &text, goal), ["Wrong = []"]);
}

#[test]
fn an_invented_program_once_closed_proves_its_query() {
    let mut rng = Rng::with_seed(8);
    let mut text = String::from(
        "verdict(Case, Verdict) :-
             case(Case, Program, Query), limit(15, fair_demo(Program, Query)),
             (   close_constraints(Program), ground(Program), \\+ \\+ fair_demo(Program, Query)
             ->  Verdict = proved
             ;   Verdict = wrong
             ).\n",
    );
    for case in 0..CASES {
        let mut clauses = program(&mut rng, "p");
        clauses.retain(|_| rng.bool());
        let holed = ["?_", "p1(?_, X)", "?_(a, ?_)", "(p3(X, Y) :- ?_)", "(p2(X, ?T) :- ?_(?T, X))"];
        clauses.push(holed[case % holed.len()].to_owned());
        rng.shuffle(&mut clauses);
        let query = format!("({}, {})", atom(&mut rng, "p", 3), atom(&mut rng, "p", 2));
        text += &format!("case({case}, `[{} | ?_], `{query}).\n", clauses.join(", "));
    }
    let goal = "findall(_C-_V, verdict(_C, _V), _All), length(_All, N), findall(_C, member(_C-wrong, _All), Wrong)";
    assert_eq!(answers_in("tain", &text, goal), [format!("N = {}, Wrong = []", 15 * CASES)]);
}

#[test]
fn fair_demo_finds_answers_behind_left_recursion_nearest_first() {
    let mut rng = Rng::with_seed(9);
    let mut nodes: Vec<usize> = (0..12).collect();
    rng.shuffle(&mut nodes);
    let mut edges: Vec<_> = nodes.windows(2).map(|pair| format!("edge({}, {})", pair[0], pair[1])).collect();
    rng.shuffle(&mut edges);
    let rules = "(path(X, Z) :- path(X, Y), edge(Y, Z)), (path(X, Y) :- edge(X, Y))";
    let text = format!(":- object_module(graph, `[{rules}, {}]).", edges.join(", "));
    let goal = format!("limit({}, fair_demo(`graph, /\\path({}, X)))", edges.len(), nodes[0]);
    let wanted: Vec<_> = nodes[1..].iter().map(|node| format!("X = {node}")).collect();
    assert_eq!(answers_in("tain", &text, &goal), wanted);
}

#[test]
fn minimal_explanations_are_the_minimal_consistent_sets_that_prove_the_observation() {
    let mut rng = Rng::with_seed(10);
    let mut text = String::from(
        "part([], []).
         part([X|Xs], Ys) :- ( Ys = [X|Zs] ; Ys = Zs ), part(Xs, Zs).
         explains(Module, Denial, Set) :-
             part([h0, h1, h2, h3, h4], Set), Program = /\\ (Module & Set),
             \\+ \\+ demo(Program, `p3), \\+ demo(Program, Denial).
         differs(Module) :-
             case(Module, Denial), findall(Set, explains(Module, Denial, Set), Sets),
             findall(Set, ( member(Set, Sets), \\+ ( member(Less, Sets), Less \\== Set, ord_subset(Less, Set) ) ),
                     Wanted),
             findall(Set, ( abduce_minimal(/\\Module, `p3, Name), msort(\\/Name, Set) ), Got),
             \\+ ( msort(Wanted, Sorted), msort(Got, Sorted) ).
         :- discontiguous(case/2).\n",
    );
    for case in 0..CASES {
        let mut clauses = Vec::new();
        for predicate in (0..PREDICATES).flat_map(|predicate| [predicate; 2]) {
            let mut goal = || match rng.usize(..5 + 2 * predicate) {
                choice @ 0..5 => format!("h{choice}"),
                choice => format!("p{}", (choice - 5) / 2),
            };
            clauses.push(format!("(p{predicate} :- {}, {})", goal(), goal()));
        }
        let denial = format!("`(h{}, p{})", rng.usize(..5), rng.usize(..2));
        text += &format!(":- object_module(m{case}, `[{}]).\n", clauses.join(", "));
        text += &format!(":- abducible(m{case}, [h0/0, h1/0, h2/0, h3/0, h4/0]).\n");
        text += &format!(":- integrity_constraint(m{case}, {denial}).\ncase(m{case}, {denial}).\n");
    }
    assert_eq!(answers_in("tain", &text, "findall(_M, differs(_M), Wrong)"), ["Wrong = []"]);
}
