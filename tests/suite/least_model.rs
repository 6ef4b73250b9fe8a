//! Tabling and complete search against the least model of random function-free programs, computed from the bottom up.
//!
//! With solve rules this is RCL's least reflective model: the least fixed point of definition 31 over the program and
//! its axioms by the principles D and U. A constant and its name are one number here, as naming is one to one.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::support::{Folder, Rng};

const PREDICATES: usize = 3;
const CONSTANTS: usize = 4;
/// The first variable stands for a predicate, and the others for constants.
const VARIABLES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Term {
    Constant(usize),
    Variable(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// `p(X, Y)`.
    Object,
    /// `solve(P @ [X, Y])`.
    Meta,
}

/// A predicate and its two arguments.
#[derive(Clone, Copy)]
struct Literal(Level, [Term; 3]);

#[derive(Clone)]
struct Clause {
    head: Literal,
    body: Vec<Literal>,
    /// The predicates that the first variable may stand for, in a solve rule that has it.
    range: Vec<usize>,
}

type Model = BTreeSet<(Level, [usize; 3])>;

fn random_clause(rng: &mut Rng, level: Level) -> Clause {
    let is_general = level == Level::Meta && rng.bool();
    let predicate = |rng: &mut Rng, level| match is_general && level == Level::Meta && rng.u8(..4) > 0 {
        true => Term::Variable(0),
        false => Term::Constant(rng.usize(..PREDICATES)),
    };
    let argument = |rng: &mut Rng| match rng.u8(..6) {
        0 => Term::Constant(rng.usize(..CONSTANTS)),
        _ => Term::Variable(rng.usize(1..VARIABLES)),
    };
    let literal = |rng: &mut Rng| {
        let level = if rng.u8(..3) == 0 { Level::Object } else { level };
        Literal(level, [predicate(rng, level), argument(rng), argument(rng)])
    };
    let body: Vec<_> = (0..rng.usize(level as usize..3)).map(|_| literal(rng)).collect();
    // The head takes its variables from the body, so that every answer is ground.
    let known: Vec<Term> = body.iter().flat_map(|literal| [literal.1[1], literal.1[2]]).collect();
    let known = |rng: &mut Rng| rng.choice(&known).copied().unwrap_or(Term::Constant(rng.usize(..CONSTANTS)));
    let head = Literal(level, [predicate(rng, level), known(rng), known(rng)]);
    Clause { head, body, range: (0..PREDICATES).filter(|_| !is_general || rng.u8(..3) > 0).collect() }
}

/// Some clauses, among them a fact of each predicate, in the order of their predicates.
fn random_program(rng: &mut Rng, solve_rules: usize) -> Vec<Clause> {
    let mut program: Vec<_> = (0..rng.usize(4..12)).map(|_| random_clause(rng, Level::Object)).collect();
    program.extend((0..solve_rules).map(|_| random_clause(rng, Level::Meta)));
    for predicate in 0..PREDICATES {
        let head = [predicate, rng.usize(..CONSTANTS), rng.usize(..CONSTANTS)].map(Term::Constant);
        program.push(Clause { head: Literal(Level::Object, head), body: Vec::new(), range: vec![0] });
    }
    program.sort_by_key(|clause| match clause.head {
        Literal(Level::Object, [Term::Constant(predicate), ..]) => predicate,
        _ => PREDICATES,
    });
    program
}

/// The axiom of a clause: by D the object's version of a solve rule, and by U the solve version of an object clause.
fn axiom(clause: &Clause) -> Clause {
    let level = if clause.head.0 == Level::Meta { Level::Object } else { Level::Meta };
    Clause { head: Literal(level, clause.head.1), ..clause.clone() }
}

fn consequences(clause: &Clause, model: &Model) -> Model {
    let assignments = (0..CONSTANTS.pow(VARIABLES as u32 - 1)).flat_map(|code| {
        let constant = move |index: u32| code / CONSTANTS.pow(index) % CONSTANTS;
        clause.range.iter().map(move |&predicate| [predicate, constant(0), constant(1), constant(2)])
    });
    let ground = |Literal(level, terms), values: [usize; VARIABLES]| {
        let value = |term| match term {
            Term::Constant(constant) => constant,
            Term::Variable(number) => values[number],
        };
        (level, terms.map(value))
    };
    let holds = |&values: &_| clause.body.iter().all(|&literal| model.contains(&ground(literal, values)));
    assignments.filter(holds).map(|values| ground(clause.head, values)).collect()
}

fn least_model(program: &[Clause]) -> Model {
    let clauses: Vec<_> = program.iter().cloned().chain(program.iter().map(axiom)).collect();
    let mut model = Model::new();
    loop {
        let next: Model = clauses.iter().flat_map(|clause| consequences(clause, &model)).collect();
        if next == model {
            return model;
        }
        model = next;
    }
}

/// The text of a literal in a clause of the level `home`. The variables of a solve rule hold names.
fn literal_text(Literal(level, [predicate, left, right]): Literal, home: Level) -> String {
    let quote = if level == Level::Meta { "`" } else { "" };
    let text = |prefix, term| match term {
        Term::Constant(number) => format!("{quote}{prefix}{number}"),
        Term::Variable(number) if level == home => format!("_V{number}"),
        Term::Variable(number) => format!("\\/_V{number}"),
    };
    let (predicate, left, right) = (text("p", predicate), text("c", left), text("c", right));
    match level {
        Level::Object => format!("{predicate}({left}, {right})"),
        Level::Meta => format!("solve({predicate} @ [{left}, {right}])"),
    }
}

/// `guard` goes before each goal of a body, and takes it as an argument.
fn program_text(program: &[Clause], guard: &str) -> String {
    let mut text = String::new();
    for Clause { head, body, range } in program {
        let mut goals: Vec<_> =
            body.iter().map(|&literal| format!("{guard}({})", literal_text(literal, head.0))).collect();
        if body.iter().chain([head]).any(|literal| literal.1[0] == Term::Variable(0)) {
            let names: Vec<_> = range.iter().map(|predicate| format!("`p{predicate}")).collect();
            goals.insert(0, format!("member(_V0, [{}])", names.join(", ")));
        } else if range.is_empty() {
            goals.push("fail".into());
        }
        let body = if goals.is_empty() { "true".into() } else { goals.join(", ") };
        writeln!(text, "{} :- {body}.", literal_text(*head, head.0)).unwrap();
    }
    text
}

/// Asks goals with some arguments bound, one after another so that they share tables, and compares all the answers.
fn check(seed: u64, solve_rules: usize, directive: &str, guard: &str, options: &[&str]) {
    let mut rng = Rng::with_seed(seed);
    let program = random_program(&mut rng, solve_rules);
    let (model, mut expected) = (least_model(&program), Vec::new());
    let text = format!("{directive}\n{}", program_text(&program, guard));
    let mut questions = Vec::new();
    for number in 0..8 {
        let predicate = rng.usize(..PREDICATES);
        let given = [(); 2].map(|()| Some(rng.usize(..2 * CONSTANTS)).filter(|&constant| constant < CONSTANTS));
        let [left, right] = given.map(|given| given.map_or("_".into(), |constant| format!("c{constant}")));
        questions.push(format!("{number}-p{predicate}({left}, {right})"));
        for &(level, [found, x, y]) in &model {
            if level == Level::Object && [found, x, y] == [predicate, given[0].unwrap_or(x), given[1].unwrap_or(y)] {
                expected.push(format!("N = {number}, G = p{predicate}(c{x},c{y})"));
            }
        }
    }
    let ask = if guard.is_empty() { "call" } else { "asked" };
    let goal = format!("member(N-G, [{}]), {ask}(G)", questions.join(", "));
    let ran = Folder::with(&[("random.tn", &text)]).tain(&[&["query", "random.tn", "-g", &goal], options].concat());
    let mut found: Vec<_> = ran.stdout.lines().filter(|&line| line != "false").collect();
    found.sort_unstable();
    assert!(
        ran.status < Some(2) && found == expected,
        "seed {seed}: {goal}\n{text}{found:#?}{expected:#?}{}",
        ran.stderr
    );
}

#[test]
fn tabling_gives_the_least_model() {
    (0..100).for_each(|seed| check(seed, 0, ":- table p0/2, p1/2, p2/2.", "", &[]));
}

/// Now and then a goal of a body throws as it exits, and whichever goal catches that starts again.
#[test]
fn exceptions_leave_no_table_half_filled() {
    let prelude = ":- table p0/2, p1/2, p2/2.
        asked(Goal) :- catch(Goal, again, asked(Goal)).
        risky(Goal) :- asked(Goal), flag(exits, N, N + 1), ( N < 60, N mod 5 =:= 3 -> throw(again) ; true ).";
    (150..250).for_each(|seed| check(seed, 0, prelude, "risky", &[]));
}

#[test]
fn complete_search_gives_the_least_model() {
    (100..150).for_each(|seed| check(seed, 0, "", "", &["--complete"]));
}

#[test]
fn complete_search_gives_the_least_reflective_model() {
    (0..200).for_each(|seed| check(seed, 1 + seed as usize % 3, ":- principle(solve).", "", &["--complete"]));
}
