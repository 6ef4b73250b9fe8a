//! Random programs do the same things in the same order compiled, asserted, and on a naive interpreter.
//!
//! `TAIN_SEEDS=1000..5000 cargo test --test suite random_programs` tries other programs. A failure is shrunk.

mod arithmetic;
mod generate;
mod interpreter;
mod term;

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::time::Duration;

use tain_runtime::{Engine, Error, Value};

use self::generate::Generator;
use self::interpreter::Stop;
use self::term::{Term, app, atom};

const SEEDS: Range<u64> = 0..120;
const QUERIES: usize = 12;

#[derive(Clone, Copy, PartialEq, Debug)]
enum Form {
    Compiled,
    Asserted,
    FromImage,
    CollectingAtEveryCall,
}

/// What a query notes, and then the exception that ends it, if one does.
type Trace = Vec<String>;

fn expected(clauses: &[Term], query: &Term) -> Option<Trace> {
    let (notes, stop) = interpreter::run(clauses, query);
    let end = match stop {
        Stop::Unsuitable => return None,
        Stop::Thrown(ball) => Some(thrown(&ball)),
        Stop::Failed | Stop::Cut(_) => None,
    };
    Some(notes.iter().map(Term::to_string).chain(end).collect())
}

fn thrown(ball: &Term) -> String {
    match ball.parts() {
        ("error", [formal, _]) => format!("raises {}", formal.parts().0),
        _ => format!("throws {}", ball.normalized().0),
    }
}

fn text(clauses: &[Term]) -> String {
    clauses.iter().map(|clause| format!("{clause}.\n")).collect()
}

/// The trace of each query on one engine.
fn actual(clauses: &[Term], queries: &[Term], form: Form) -> Result<Vec<Trace>, Error> {
    let new_engine = || Engine::with_memory_limit(64 << 20);
    let mut engine = new_engine()?;
    engine.set_time_limit(Some(Duration::from_secs(60)));
    let (sender, notes) = mpsc::channel();
    engine.register("note", move |[value]: [Value; 1]| {
        sender.send(Term::from(&value).normalized().0.to_string()).unwrap();
        Ok([[value]])
    })?;
    match form {
        Form::Asserted => clauses.iter().try_for_each(|clause| engine.once(&format!("assertz({clause})")).map(drop))?,
        Form::FromImage => {
            let mut builder = new_engine()?;
            builder.load_text("random.pl", &text(clauses))?;
            engine.load_image(builder.save(None, &mut |_, _| {})?)?;
        }
        _ => engine.load_text("random.pl", &text(clauses))?,
    }
    engine.collect_always(form == Form::CollectingAtEveryCall);
    let trace = |query: &Term| {
        let end = match engine.once(&format!("retractall(fact(_, _)), call({query})")) {
            Ok(answer) => answer.map(|_| "succeeds".into()),
            Err(Error::Exception(exception)) => {
                Some(thrown(&exception.ball.as_ref().map_or(atom("cyclic"), Term::from)))
            }
            Err(error) => Some(error.to_string()),
        };
        notes.try_iter().chain(end).collect()
    };
    Ok(queries.iter().map(trace).collect())
}

/// Those of `queries` that the interpreter can judge, and its trace of each.
fn judged(clauses: &[Term], queries: &[Term]) -> (Vec<Term>, Vec<Trace>) {
    queries.iter().filter_map(|query| Some((query.clone(), expected(clauses, query)?))).unzip()
}

/// How Tain differs from the interpreter, if it does.
fn disagreement(clauses: &[Term], (queries, wanted): &(Vec<Term>, Vec<Trace>), form: Form) -> Option<String> {
    if queries.is_empty() {
        return None;
    }
    match catch_unwind(AssertUnwindSafe(|| actual(clauses, queries, form))) {
        Ok(Ok(got)) => (got != *wanted).then(|| format!("wanted {wanted:?}\ngot    {got:?}")),
        Ok(Err(error)) => Some(error.to_string()),
        Err(_) => Some("a panic".into()),
    }
}

/// Every term that is `term` with one part made smaller.
fn simpler(term: &Term, is_goal: bool) -> Vec<Term> {
    let (name, arguments) = term.parts();
    let holds_goal = |index| match name {
        ":-" | ":" | "findall" | "freeze" => index == 1,
        "catch" => index != 1,
        "call" => arguments.len() == 1,
        _ => [",", ";", "->", "*->", "\\+", "not", "once", "ignore", "forall"].contains(&name),
    };
    let mut results = Vec::new();
    match (is_goal, name) {
        (_, ":-" | "true") => {}
        (true, _) => results.push(atom("true")),
        (false, _) if name.starts_with('p') || name == "fact" || arguments.is_empty() => {}
        (false, _) => results.push(Term::Int(0)),
    }
    for (index, argument) in arguments.iter().enumerate() {
        if name != ":-" && !name.starts_with('p') && name != "fact" && holds_goal(index) == is_goal {
            results.push(argument.clone());
        }
        results.extend(
            simpler(argument, holds_goal(index)).into_iter().map(|part| app(name, with(arguments, index, part))),
        );
    }
    results
}

fn with(terms: &[Term], index: usize, term: Term) -> Vec<Term> {
    [&terms[..index], &[term], &terms[index + 1..]].concat()
}

/// Drops and simplifies the members of `terms` for as long as they still show the fault.
fn shrink(terms: &mut Vec<Term>, are_goals: bool, is_faulty: impl Fn(&[Term]) -> bool) {
    for index in (0..terms.len()).rev() {
        let fewer = [&terms[..index], &terms[index + 1..]].concat();
        if is_faulty(&fewer) {
            *terms = fewer;
            continue;
        }
        while let Some(smaller) = (simpler(&terms[index], are_goals).into_iter())
            .map(|term| with(terms, index, term))
            .find(|terms| is_faulty(terms))
        {
            *terms = smaller;
        }
    }
}

/// Checks one program, and gives the number of its queries that could be judged.
fn check(seed: u64) -> usize {
    let mut generator = Generator::new(seed);
    let mut clauses = generator.program();
    let mut queries: Vec<Term> = (0..QUERIES).map(|_| generator.query()).collect();
    let cases = judged(&clauses, &queries);
    for form in [Form::Compiled, Form::Asserted, Form::FromImage, Form::CollectingAtEveryCall] {
        if disagreement(&clauses, &cases, form).is_some() {
            let fault = |clauses: &[Term], queries: &[Term]| disagreement(clauses, &judged(clauses, queries), form);
            for _ in 0..3 {
                shrink(&mut queries, true, |queries| fault(&clauses, queries).is_some());
                shrink(&mut clauses, false, |clauses| fault(clauses, &queries).is_some());
            }
            let fault = fault(&clauses, &queries).unwrap_or_default();
            panic!("seed {seed}, {form:?}:\n{}?- {}{fault}", text(&clauses), text(&queries));
        }
    }
    cases.0.len()
}

#[test]
fn agree_with_a_naive_interpreter() {
    let seeds = std::env::var("TAIN_SEEDS").map_or(SEEDS, |text| {
        let (first, end) = text.split_once("..").expect("TAIN_SEEDS is FIRST..END");
        first.parse().unwrap()..end.parse().unwrap()
    });
    let all = seeds.clone().count() * QUERIES;
    // The interpreter keeps its continuations on the stack.
    let worker = std::thread::Builder::new().stack_size(256 << 20).spawn(|| seeds.map(check).sum::<usize>());
    let judged = worker.unwrap().join().expect("a program disagrees");
    assert!(2 * judged >= all, "only {judged} of {all} queries could be judged");
}
