//! An exception as a sentence.
//!
//! Any term can be thrown, so nothing here trusts a ball's shape or size, and nothing here can fail.

use tain_vm::{Cell, Machine, View, atom};

use crate::diagnostic::{Diagnostic, Location};
use crate::state::State;
use crate::writer::{ARGUMENT, WriteOptions, to_string};

const MAX_DEPTH: usize = 12;
const MAX_LENGTH: usize = 240;

/// How a sentence names the types and domains whose own names do not read well.
const KINDS: &[(&str, &str)] = &[
    ("atom_name", "the name of a call of an object predicate"),
    ("atomic", "an atom or a number"),
    ("binding", "a pair (VariableName, ValueName)"),
    ("callable", "a goal"),
    ("clause_name", "the name of a clause"),
    ("compound", "a compound term"),
    ("evaluable", "an arithmetic function"),
    ("formula_name", "the name of a formula"),
    ("goal_name", "the name of a goal"),
    ("in_byte", "a byte or -1"),
    ("in_character", "a character or end_of_file"),
    ("io_mode", "read, write, append or update"),
    ("naming", "one of standard, identity, reflective and rprolog"),
    ("not_less_than_zero", "an integer of at least 0"),
    ("nonneg", "an integer of at least 0"),
    ("operator_priority", "a priority from 0 to 1200"),
    ("operator_specifier", "one of fx, fy, xfx, xfy, yfx, xf and yf"),
    ("order", "one of <, = and >"),
    ("output_sink", "one of atom(_), codes(_) and chars(_)"),
    ("pair", "a pair Key-Value"),
    ("predicate_indicator", "Name/Arity"),
    ("program_name", "the name of a program"),
    ("predicate_name", "the name of a predicate"),
    ("principle_option", "on_demand"),
    ("source_sink", "a file name"),
    ("symbol_name", "the name of a symbol"),
    ("term_name", "the name of a term"),
    ("text", "an atom, or a list of codes or characters"),
];

/// What an uncaught `ball` means. The caller adds where it was thrown.
pub fn describe(machine: &Machine, state: &State, ball: Cell) -> Diagnostic {
    let words = Words { machine, state };
    let Some([formal, context]) = machine.heap.unpack(ball, atom::ERROR) else {
        return Diagnostic::error(format!("uncaught exception: {}", words.term(ball)));
    };
    let Some((heading, detail)) = words.formal(formal) else {
        let shown = if context.is_var() { formal } else { ball };
        return Diagnostic::error(format!("uncaught error: {}", words.term(shown)));
    };
    let (mut culprit, mut remark, mut location) = (String::new(), String::new(), None);
    match words.parts(context) {
        ("context", parts) if let [predicate, message] = parts[..] => {
            if !predicate.is_var() && heading != "unknown predicate" {
                culprit = format!(" in {}", words.indicator(predicate));
            }
            if !message.is_var() {
                remark = format!(" ({})", words.plain(message));
            }
        }
        ("/" | ":", parts) if parts.len() == 2 && heading != "unknown predicate" => {
            culprit = format!(" in {}", words.indicator(context));
        }
        ("file" | "stream", parts) if let [source, line, column, _] = parts[..] => {
            let count = |cell: Cell| usize::try_from(cell.as_int()?).ok();
            location = count(line)
                .zip(count(column))
                .map(|(line, column)| Location::new(words.plain(source), line, column + 1));
        }
        _ => {}
    }
    let separator = if heading == "unknown predicate" { " " } else { ": " };
    Diagnostic::error(format!("{heading}{culprit}{separator}{detail}{remark}")).at(location)
}

struct Words<'e> {
    machine: &'e Machine,
    state: &'e State,
}

impl<'e> Words<'e> {
    /// The name and first arguments of an atom or a compound term.
    fn parts(&self, term: Cell) -> (&'e str, Vec<Cell>) {
        let (heap, atoms) = (&self.machine.heap, &self.machine.atoms);
        match heap.view(term) {
            View::Atom(name) => (atoms.text(name), Vec::new()),
            View::Compound(compound) => (atoms.text(compound.name), heap.args(compound).take(5).collect()),
            _ => ("", Vec::new()),
        }
    }

    fn term(&self, term: Cell) -> String {
        let mut options =
            WriteOptions { max_depth: MAX_DEPTH, max_length: MAX_LENGTH, priority: ARGUMENT, ..WriteOptions::quoted() };
        let variables = self.machine.heap.subterms(term).take(MAX_LENGTH).filter(|cell| cell.is_var());
        options.variable_names = variables.map(|variable| (variable, "_".to_owned())).collect();
        to_string(self.machine, &self.state.syntax, term, &options).unwrap_or_else(|_| "...".to_owned())
    }

    /// A message or a name: an atom is its own text.
    fn plain(&self, term: Cell) -> String {
        term.as_atom().map_or_else(|| self.term(term), |name| self.machine.atoms.text(name).to_owned())
    }

    /// A name such as `past_end_of_stream` as words.
    fn phrase(&self, term: Cell) -> String {
        if term.is_compound() { self.term(term) } else { self.plain(term).replace('_', " ") }
    }

    /// A predicate, without a module that goes without saying, and without brackets round an operator.
    fn indicator(&self, mut term: Cell) -> String {
        let heap = &self.machine.heap;
        if let Some([module, inner]) = heap.unpack(term, atom::COLON)
            && matches!(module.as_atom(), Some(atom::USER | atom::LIBRARY))
        {
            term = inner;
        }
        match heap.unpack(term, atom::SLASH) {
            Some([name, arity]) if name.as_atom().is_some() => format!("{}/{}", self.term(name), self.term(arity)),
            _ => self.term(term),
        }
    }

    /// "expected a list, but found foo"
    fn mismatch(&self, kind: Cell, culprit: Cell) -> String {
        let name = self.plain(kind);
        let expected = match KINDS.iter().find(|(known, _)| *known == name) {
            Some((_, words)) => (*words).to_owned(),
            None if name.starts_with(['a', 'e', 'i', 'o', 'u']) => format!("an {}", self.phrase(kind)),
            None => format!("a {}", self.phrase(kind)),
        };
        format!("expected {expected}, but found {}", self.term(culprit))
    }

    /// The kind of a known error, and what went wrong.
    fn formal(&self, formal: Cell) -> Option<(&'static str, String)> {
        let (name, parts) = self.parts(formal);
        Some(match (name, &parts[..]) {
            ("instantiation_error", []) => {
                ("instantiation error", "a variable is unbound where a value is needed".into())
            }
            ("uninstantiation_error", &[culprit]) => {
                ("uninstantiation error", format!("expected an unbound variable, but found {}", self.term(culprit)))
            }
            ("type_error", &[kind, culprit]) if self.plain(kind) == "evaluable" => {
                ("type error", format!("{} is not an arithmetic function", self.indicator(culprit)))
            }
            ("type_error", &[kind, culprit]) => ("type error", self.mismatch(kind, culprit)),
            ("domain_error", &[kind, culprit]) => ("domain error", self.mismatch(kind, culprit)),
            ("existence_error", &[kind, culprit, ..]) => match self.phrase(kind).as_str() {
                "procedure" => ("unknown predicate", self.indicator(culprit)),
                "source sink" => ("existence error", format!("there is no file {}", self.term(culprit))),
                "stream" => ("existence error", format!("{} is not an open stream", self.term(culprit))),
                kind => ("existence error", format!("there is no {kind} {}", self.term(culprit))),
            },
            ("permission_error", &[action, kind, culprit]) => ("permission error", self.refusal(action, kind, culprit)),
            ("representation_error", &[limit]) => ("representation error", self.limit(limit)),
            ("evaluation_error", &[fault]) => match self.phrase(fault).as_str() {
                "zero divisor" => ("evaluation error", "division by zero".into()),
                "undefined" => ("evaluation error", "the result is undefined".into()),
                "float overflow" => ("evaluation error", "the result is too large for a float".into()),
                fault => ("evaluation error", fault.into()),
            },
            ("resource_error", &[resource]) => match self.phrase(resource).as_str() {
                "memory" => ("resource error", "the memory limit was reached".into()),
                resource => ("resource error", format!("not enough {resource}")),
            },
            ("principle_error", &[principle, clause, ball]) => {
                let cause = self.machine.heap.unpack(ball, atom::ERROR).map(|[formal, _]| formal);
                let cause = cause.filter(|&formal| self.parts(formal).0 != name).and_then(|formal| self.formal(formal));
                let cause = cause.map_or_else(
                    || format!("it threw {}", self.term(ball)),
                    |(kind, detail)| format!("{kind}: {detail}"),
                );
                ("principle error", format!("{} went wrong on {}: {cause}", self.term(principle), self.term(clause)))
            }
            ("syntax_error", &[message]) => ("syntax error", self.plain(message)),
            ("system_error", []) => ("system error", "the operating system refused".into()),
            ("system_error", &[message]) => ("system error", self.plain(message)),
            ("image_error", &[message]) => ("image error", self.plain(message)),
            ("format", &[message]) => ("format error", self.plain(message)),
            _ => return None,
        })
    }

    fn refusal(&self, action: Cell, kind: Cell, culprit: Cell) -> String {
        let (action, kind, object) = (self.phrase(action), self.phrase(kind), self.indicator(culprit));
        match (action.as_str(), kind.as_str()) {
            ("input" | "output", "stream") => format!("{object} is not an {action} stream"),
            ("input" | "output", "binary stream") => format!("{object} is a binary stream, which has no characters"),
            ("input" | "output", "text stream") => format!("{object} is a text stream, which has no bytes"),
            ("input", "past end of stream") => format!("the end of {object} has been read already"),
            ("open", "source sink") => format!("cannot open {object}"),
            ("modify", "static procedure") => format!("cannot change {object}, which is not dynamic"),
            ("access", "private procedure") => format!("cannot read the clauses of {object}"),
            ("access", "incomplete table") => {
                format!("the table of {object} is not complete: it depends on a negation, cut or findall of itself")
            }
            _ => format!("cannot {action} the {kind} {object}"),
        }
    }

    fn limit(&self, limit: Cell) -> String {
        match self.plain(limit).as_str() {
            "acyclic_term" => "a cyclic term cannot be used here".into(),
            "character" | "character_code" | "in_character_code" => "there is no such character".into(),
            "encoding" => "the stream's encoding lacks a character of the text".into(),
            limit => format!("the limit {limit} was exceeded"),
        }
    }
}
