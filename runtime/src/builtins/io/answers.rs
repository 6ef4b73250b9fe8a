//! The library's ways in to the wording of answers and errors.

use tain_vm::{Cell, Error, Result, atom};

use crate::call::{Builtin, Call, Outcome};
use crate::messages::{Answer, describe, is_shown};

pub const TABLE: &[Builtin] =
    &[("$shown_values", 2, shown_values), ("$answer_texts", 4, answer_texts), ("$error_text", 2, error_text)];

/// The names and values in the first argument.
pub fn bindings(call: &Call) -> Result<Vec<(String, Cell)>> {
    let binding = |pair| {
        let [name, value] = call.machine.heap.unpack(pair, atom::EQUALS)?;
        Some((call.text(name.as_atom()?).to_owned(), value))
    };
    call.list(0)?.into_iter().map(|pair| binding(pair).ok_or_else(|| Error::expected("binding", pair))).collect()
}

/// `'$shown_values'(+Bindings, -Values)`: the values of the variables that an answer is about.
fn shown_values(call: &mut Call) -> Outcome {
    let values: Vec<Cell> = bindings(call)?.into_iter().filter(|(name, _)| is_shown(name)).map(|pair| pair.1).collect();
    call.unify(1, &values[..])
}

/// `'$answer_texts'(+Bindings, +Goals, -Equations, -Constraints)`: an answer with pending `Goals`, in words.
fn answer_texts(call: &mut Call) -> Outcome {
    let (bindings, goals) = (bindings(call)?, call.list(1)?);
    let answer = Answer::new(call.machine, &call.state.syntax, &bindings, &goals)?;
    let mut equations = Vec::new();
    for (name, value) in &answer.equations {
        let sides = [call.term(name.as_str())?, call.term(value.as_str())?];
        equations.push(call.heap().new_compound(atom::EQUALS, &sides)?);
    }
    let constraints = answer.constraints.iter().map(|text| call.term(text.as_str())).collect::<Result<Vec<_>>>()?;
    Ok(call.unify(2, &equations[..])? && call.unify(3, &constraints[..])?)
}

/// `'$error_text'(+Ball, -Text)`: an exception as a sentence.
fn error_text(call: &mut Call) -> Outcome {
    let diagnostic = describe(call.machine, call.state, call.arg(0));
    let place = diagnostic.location.map(|location| format!("{location}: ")).unwrap_or_default();
    call.unify(1, (place + &diagnostic.message).as_str())
}
