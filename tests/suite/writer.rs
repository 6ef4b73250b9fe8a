//! Properties of the writer and of `format/2`, on random input. `TAIN_FUZZ_ROUNDS` makes the runs longer.

use tain_runtime::{BigInteger, Engine, Error, Value};

use crate::support::{Rng, rounds};

const PROGRAM: &str = "
    misreads(Term, Writer, Text) :-
        member(Writer, [writeq, write_canonical, portray_clause, spaced]),
        with_output_to(atom(Text), call(Writer, t(Term))),
        \\+ catch(( term_to_atom(Back, Text), Back =@= t(Term) ), _, fail).
    misreads(Term, bare, Text) :-
        with_output_to(atom(Text), write_term(Term, [quoted(true), fullstop(true)])),
        \\+ catch(( term_to_atom(Back, Text), Back =@= Term ), _, fail).
    misreads(Term, rule, Text) :-
        Term \\== true,
        with_output_to(atom(Text), portray_clause((h :- Term))),
        \\+ catch(( term_to_atom(Back, Text), Back =@= (h :- Term) ), _, fail).
    spaced(Term) :- write_term(Term, [quoted(true), spacing(next_argument)]).
";

const OPERATORS: &str = "
    op(200, yf, !), op(200, xf, post), op(200, fy, pre), op(500, fy, 'p q'), op(500, xfy, e), op(700, xfx, ''),
    op(500, yf, #), op(1200, fy, top), op(200, yfx, x), op(9, fx, &), op(9, xfy, &)
";

#[rustfmt::skip]
const ATOMS: &[&str] = &[
    "a", "e", "x", "b1", "A", "_", "", " ", "é", "É", "日本", "∀", "it's", "\"", "`", "\\", "\n", "\0", "\u{a0}", "\u{2019}",
    "[]", "{}", "!", ";", ",", "|", ".", "..", "/*", "%", "(", "-", "-", "+", "*", "^", "**", "=", ":-", "-->", "->", "*->",
    "\\+", ":", "mod", "is", "dynamic", "?-", "post", "pre", "p q", "#", "top", "&", "@", "?", "/\\", "\\/", "<-", "←", "↑",
    "<", ">", "$", "0", "end_of_file",
];

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn term(rng: &mut Rng, depth: usize) -> Value {
    match rng.usize(..if depth == 0 { 8 } else { 24 }) {
        0..3 => pick(rng, ATOMS).into(),
        3 => Value::Variable(rng.usize(..3)),
        4 | 5 => pick(rng, &[0, 1, -1, 16, i64::MIN, i64::MAX]).into(),
        6 => {
            let any = Some(f64::from_bits(rng.u64(..))).filter(|any| any.is_finite()).unwrap_or(0.1);
            pick(rng, &[any, 1.0, -0.0, 1e22, -1.5e-7]).into()
        }
        7 => format!("{}{}", pick(rng, &["-", ""]), "9".repeat(30)).parse::<BigInteger>().unwrap().into(),
        8 => Value::compound(".", [term(rng, depth - 1), term(rng, depth - 1)]),
        9 => Value::compound(".", [term(rng, depth - 1), "[]".into()]),
        _ => Value::compound(pick(rng, ATOMS), (0..pick(rng, &[1, 1, 2, 2, 2, 3])).map(|_| term(rng, depth - 1))),
    }
}

fn engine(dialect: &str) -> Engine {
    let mut engine = Engine::with_memory_limit(64 << 20).unwrap();
    engine.load_text("first", &format!(":- dialect({dialect}).")).unwrap();
    engine.load_text("properties.pl", PROGRAM).unwrap();
    engine
}

/// Asserts that every writer's text for `Term` reads back, once `setup` has made that from a random `Random`.
fn assert_reads_back(engine: &mut Engine, setup: &str, count: u64) {
    for seed in 0..rounds(count) {
        let goal = format!("{setup}, misreads(_Term, Writer, Text)");
        let random = term(&mut Rng::with_seed(seed), 1 + seed as usize % 4);
        let wrong = engine.query_with(&goal, &[("_Random", random)]).unwrap().next().transpose().unwrap();
        assert_eq!(wrong.map(|answer| answer.to_string()), None, "seed {seed}");
    }
}

#[test]
fn a_written_term_reads_back() {
    for dialect in ["iso", "tain", "reflective", "rprolog", "demo"] {
        assert_reads_back(&mut engine(dialect), "_Term = _Random", 400);
    }
}

#[test]
fn a_written_term_reads_back_under_awkward_operators_and_strict_syntax() {
    let mut engine = engine("iso");
    engine.once(OPERATORS).unwrap().unwrap();
    assert_reads_back(&mut engine, "_Term = _Random", 1000);
    engine.once("set_prolog_flag(iso, true)").unwrap().unwrap();
    assert_reads_back(&mut engine, "_Term = _Random", 1000);
}

#[test]
fn a_written_name_reads_back() {
    for dialect in ["tain", "demo"] {
        let mut engine = engine(dialect);
        assert_reads_back(
            &mut engine,
            "ground_name(_Random, _Name), ground_name(g(_Name), _Twice), _Term = _Name - _Twice",
            400,
        );
        assert_reads_back(&mut engine, "_Raised = ↑ _Random, copy_term(_Raised, _Term, _)", 400);
    }
}

#[test]
fn format_gives_a_text_or_an_error_term_for_any_template() {
    const COUNTS: &[&str] =
        &["", "", "", "0", "1", "7", "36", "2000", "*", "`é", "`\n", ":", "3:", "99999999999999999999"];
    let letters: Vec<char> = "wqkpWascdDIrRefgi~nNtt||++\n\té`".chars().collect();
    let mut engine = engine("iso");
    let mut texts = 0;
    for seed in 0..rounds(4000) {
        let rng = &mut Rng::with_seed(seed);
        let piece = |rng: &mut Rng| match rng.usize(..5) {
            0 => pick(rng, &letters).to_string(),
            _ => format!("~{}{}", pick(rng, COUNTS), pick(rng, &letters)),
        };
        let template: String = (0..rng.usize(1..5)).map(|_| piece(rng)).collect();
        let arguments: Vec<Value> = (0..3).map(|_| term(rng, seed as usize % 2)).collect();
        let given = [("_Template", template.as_str().into()), ("_All", Value::compound("all", arguments))];
        let goal = "_All =.. [_|_List], append(_Some, _, _List), \
                    catch(( format(atom(_), _Template, _Some), Outcome = text ), error(_, _), Outcome = error)";
        let answers: Result<Vec<_>, Error> = engine.query_with(goal, &given).unwrap().collect();
        let answers = answers.unwrap_or_else(|error| panic!("seed {seed}, {template:?}: {error}"));
        assert_eq!(answers.len(), 4, "seed {seed}, {template:?}");
        texts += answers.iter().filter(|answer| answer["Outcome"].as_atom() == Some("text")).count() as u64;
    }
    assert!(texts > rounds(4000) / 10, "only {texts} templates gave a text");
}
