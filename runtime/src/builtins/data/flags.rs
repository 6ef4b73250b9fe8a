//! Reading and writing the flags that the engine itself consults. `library/flags.pl` checks names and values.

use tain_compiler::syntax::DoubleQuotes;
use tain_vm::{Cell, MAX_ARITY, Result};

use crate::call::{Builtin, Call, Outcome};
use crate::flags::Unknown;

pub const BUILTINS: &[Builtin] = &[("$engine_flag", 2, engine_flag), ("$set_engine_flag", 2, set_engine_flag)];

const UNKNOWN: [(&str, Unknown); 3] =
    [("error", Unknown::Error), ("fail", Unknown::Fail), ("warning", Unknown::Warning)];

fn atom_list(call: &mut Call, texts: &[String]) -> Result<Cell> {
    let atoms = texts.iter().map(|text| call.term(text.as_str())).collect::<Result<Vec<_>>>()?;
    call.term(atoms.as_slice())
}

fn engine_flag(call: &mut Call) -> Outcome {
    let (syntax, flags) = (&call.state.syntax, &call.state.flags);
    match call.atom_text(0)? {
        "max_arity" => call.unify(1, MAX_ARITY),
        "char_conversion" => call.unify(1, if syntax.convert_chars { "on" } else { "off" }),
        "double_quotes" => call.unify(1, syntax.double_quotes.name()),
        "iso" => call.unify(1, syntax.strict),
        "unknown" => call.unify(1, UNKNOWN.iter().find(|entry| entry.1 == flags.unknown).map_or("", |entry| entry.0)),
        "occurs_check" => call.unify(1, call.machine.heap.occurs_check),
        "prefer_integers" => call.unify(1, call.machine.evaluator.prefer_integers),
        "argv" => atom_list(call, &flags.argv.clone()).and_then(|list| call.unify(1, list)),
        "version" => {
            let parts = env!("CARGO_PKG_VERSION").split(['.', '-']).take(3);
            call.unify(1, parts.fold(0, |version, part| version * 100 + part.parse::<i64>().unwrap_or(0)))
        }
        _ => Ok(false),
    }
}

fn set_engine_flag(call: &mut Call) -> Outcome {
    let (name, value) = (call.atom_text(0)?.to_owned(), call.atom_text(1)?.to_owned());
    let (syntax, is_on) = (&mut call.state.syntax, value == "true" || value == "on");
    match name.as_str() {
        "char_conversion" => syntax.convert_chars = is_on,
        "double_quotes" => syntax.double_quotes = DoubleQuotes::from_name(&value).unwrap_or(DoubleQuotes::Atom),
        "iso" => syntax.strict = is_on,
        "unknown" => {
            call.state.flags.unknown = UNKNOWN.iter().find(|entry| entry.0 == value).map_or(Unknown::Error, |e| e.1);
        }
        "occurs_check" => call.machine.heap.occurs_check = is_on,
        "prefer_integers" => call.machine.evaluator.prefer_integers = is_on,
        _ => return Ok(false),
    }
    Ok(true)
}
