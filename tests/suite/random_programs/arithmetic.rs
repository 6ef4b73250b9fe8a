//! Evaluation and comparison for the naive interpreter, on terms whose bindings are filled in.

use std::cmp::Ordering;

use super::term::Term;

/// The name of an error, or `None` where the standard allows several outcomes or the numbers outgrow this code.
pub type Fault = Option<&'static str>;

/// The functions that are known here, the commoner ones more than once.
#[rustfmt::skip]
pub const FUNCTIONS: [(&str, usize); 24] = [
    ("+", 2), ("+", 2), ("+", 2), ("+", 2), ("-", 2), ("-", 2), ("-", 2), ("*", 2), ("*", 2), ("//", 2), ("mod", 2),
    ("rem", 2), ("div", 2), ("min", 2), ("max", 2), (">>", 2), ("<<", 2), ("/\\", 2), ("\\/", 2), ("xor", 2),
    ("-", 1), ("abs", 1), ("sign", 1), ("\\", 1),
];

pub fn evaluate(term: &Term) -> Result<Term, Fault> {
    let (name, operands) = match term {
        Term::Var(_) => return Err(Some("instantiation_error")),
        Term::App(name, arguments) => (&**name, evaluate_all(arguments)),
        number => return Ok(number.clone()),
    };
    if !FUNCTIONS.contains(&(name, term.parts().1.len())) {
        let is_settled = name != "." && matches!(operands, Ok(_) | Err(Some("type_error")));
        return Err(is_settled.then_some("type_error"));
    }
    match (name, &operands?[..]) {
        ("//" | "mod" | "rem" | "div", [Term::Int(_), Term::Int(0)]) => Err(Some("evaluation_error")),
        (_, &[Term::Int(x)]) => on_integer(name, x).map(Term::Int).ok_or(None),
        (_, &[Term::Int(x), Term::Int(y)]) => on_integers(name, x, y).map(Term::Int).ok_or(None),
        (_, operands) => on_floats(name, operands),
    }
}

fn on_integer(name: &str, x: i128) -> Option<i128> {
    match name {
        "-" => x.checked_neg(),
        "abs" => x.checked_abs(),
        "sign" => Some(x.signum()),
        _ => Some(!x),
    }
}

fn on_integers(name: &str, x: i128, y: i128) -> Option<i128> {
    let modulus = || x.checked_rem(y).map(|rest| if rest != 0 && (rest < 0) != (y < 0) { rest + y } else { rest });
    let distance = || u32::try_from(y).ok().filter(|&distance| distance < 127);
    match name {
        "+" => x.checked_add(y),
        "-" => x.checked_sub(y),
        "*" => x.checked_mul(y),
        "//" => x.checked_div(y),
        "rem" => x.checked_rem(y),
        "mod" => modulus(),
        "div" => x.checked_sub(modulus()?)?.checked_div(y),
        "min" => Some(x.min(y)),
        "max" => Some(x.max(y)),
        ">>" => Some(x >> distance()?),
        "<<" => x.checked_mul(1 << distance()?),
        "/\\" => Some(x & y),
        "\\/" => Some(x | y),
        _ => Some(x ^ y),
    }
}

/// At least one of `operands` is a float.
fn on_floats(name: &str, operands: &[Term]) -> Result<Term, Fault> {
    let values = operands.iter().map(float).collect::<Result<Vec<_>, _>>()?;
    let result = match (name, &values[..]) {
        ("+", [x, y]) => x + y,
        ("-", [x, y]) => x - y,
        ("*", [x, y]) => x * y,
        ("-", [x]) => -x,
        ("abs", [x]) => x.abs(),
        ("min" | "max" | "sign", _) | (_, [_, 0.0]) => return Err(None),
        _ => return Err(Some("type_error")),
    };
    // The two zeros are equal here, and two terms in Prolog.
    if result.is_normal() { Ok(Term::Float(result)) } else { Err(None) }
}

/// Operands may be evaluated in any order, so two different errors leave the outcome open.
fn evaluate_all(terms: &[Term]) -> Result<Vec<Term>, Fault> {
    let results: Vec<_> = terms.iter().map(evaluate).collect();
    let faults: Vec<_> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    if faults.windows(2).any(|pair| pair[0] != pair[1]) { Err(None) } else { results.into_iter().collect() }
}

fn float(number: &Term) -> Result<f64, Fault> {
    match number {
        Term::Int(value) if value.unsigned_abs() < 1 << 50 => Ok(*value as f64),
        Term::Float(value) => Ok(*value),
        _ => Err(None),
    }
}

pub fn compare_values(sides: &[Term]) -> Result<Ordering, Fault> {
    match &evaluate_all(sides)?[..] {
        [Term::Int(x), Term::Int(y)] => Ok(x.cmp(y)),
        values => float(&values[0])?.partial_cmp(&float(&values[1])?).ok_or(None),
    }
}

/// The standard order, unless it rests on the ages of variables or on how a float ranks against an integer.
pub fn compare_terms(left: &Term, right: &Term) -> Option<Ordering> {
    let rank = |term: &Term| match term {
        Term::Var(_) => 0,
        Term::App(..) => 2,
        _ => 1,
    };
    match (left, right) {
        _ if left == right => Some(Ordering::Equal),
        (Term::Int(x), Term::Int(y)) => Some(x.cmp(y)),
        (Term::App(f, xs), Term::App(g, ys)) if (xs.len(), f) != (ys.len(), g) => {
            Some((xs.len(), f).cmp(&(ys.len(), g)))
        }
        (Term::App(_, xs), Term::App(_, ys)) => {
            xs.iter().zip(ys.iter()).find(|(x, y)| x != y).and_then(|(x, y)| compare_terms(x, y))
        }
        _ => Some(rank(left).cmp(&rank(right))).filter(|order| order.is_ne()),
    }
}

pub fn satisfies(relation: &str, order: Ordering) -> bool {
    match relation.trim_start_matches('@') {
        "<" => order.is_lt(),
        ">" => order.is_gt(),
        "=<" => order.is_le(),
        ">=" => order.is_ge(),
        "=:=" => order.is_eq(),
        _ => order.is_ne(),
    }
}
