//! Writing terms and clauses to streams.

use tain_compiler::syntax::{MAX_PRIORITY, chars};
use tain_vm::{Cell, Error, ListEnd, Result, atom};

use super::access::{Content, Handle};
use super::settings::{Setting, settings};
use crate::call::{Builtin, Call, Outcome};
use crate::writer::{WriteOptions, clause_to_string, to_string};

pub const TABLE: &[Builtin] = &[
    ("write", 1, write),
    ("write", 2, write),
    ("writeln", 1, writeln),
    ("writeln", 2, writeln),
    ("writeq", 1, writeq),
    ("writeq", 2, writeq),
    ("write_canonical", 1, write_canonical),
    ("write_canonical", 2, write_canonical),
    ("write_term", 2, write_term),
    ("write_term", 3, write_term),
    ("$write_portrayed", 3, write_portrayed),
    ("portray_clause", 1, portray_clause),
    ("portray_clause", 2, portray_clause),
    ("portray_clause", 3, portray_clause),
];

/// The options of `write_term/3`.
#[derive(Default)]
struct Style {
    term: WriteOptions,
    has_period: bool,
    ends_line: bool,
}

fn style_at(call: &Call, index: usize, term: WriteOptions) -> Result<Style> {
    let mut style = Style { term, ..Style::default() };
    for setting in settings(call, index, "write_option")? {
        match call.text(setting.name) {
            "quoted" => style.term.quoted = setting.truth(call)?,
            "ignore_ops" => style.term.ignore_ops = setting.truth(call)?,
            "numbervars" => style.term.numbervars = setting.truth(call)?,
            "variable_names" => name_variables(call, setting, &mut style.term)?,
            "portray" | "portrayed" => style.term.portrayed = setting.truth(call)?,
            "max_depth" => style.term.max_depth = setting.count(usize::MAX)?,
            "priority" => style.term.priority = setting.count(MAX_PRIORITY.into())? as u16,
            "spacing" => style.term.spaced = setting.choice(call, &[("standard", false), ("next_argument", true)])?,
            "fullstop" => style.has_period = setting.truth(call)?,
            "nl" => style.ends_line = setting.truth(call)?,
            // Cycles are always shown as such, and all modules share their operators.
            "cycles" => drop(setting.truth(call)?),
            "module" => drop(setting.convert(Cell::as_atom)?),
            _ => return Err(setting.refusal()),
        }
    }
    Ok(style)
}

fn name_variables(call: &Call, setting: Setting, options: &mut WriteOptions) -> Result<()> {
    let heap = &call.machine.heap;
    if let (_, ListEnd::Other(_)) = heap.skip_list(setting.value) {
        return Err(setting.refusal());
    }
    options.variable_names.clear();
    for pair in heap.list_items(setting.value)? {
        let [name, value] = heap.unpack(pair, atom::EQUALS).unwrap_or([pair, Cell::NIL]);
        match name.as_atom() {
            _ if name.is_var() => return Err(Error::instantiation()),
            Some(name) if pair.is_compound() && value.is_var() => {
                options.variable_names.entry(value).or_insert_with(|| call.text(name).to_owned());
            }
            Some(_) if pair.is_compound() => {}
            _ => return Err(setting.refusal()),
        }
    }
    Ok(())
}

fn write_styled(call: &mut Call, handle: Handle, term: Cell, style: &Style) -> Outcome {
    let mut text = to_string(call.machine, &call.state.syntax, term, &style.term)?;
    if style.has_period {
        let would_join = text.ends_with(|last| chars::is_symbol_char(last, call.state.syntax.dialect));
        text.push_str(if would_join { " ." } else { "." });
    }
    if style.has_period || style.ends_line {
        text.push(if style.ends_line { '\n' } else { ' ' });
    }
    handle.write(call, &text)
}

fn write_last(call: &mut Call, term: WriteOptions, ends_line: bool) -> Outcome {
    let handle = Handle::output(call, 1, Content::Text)?;
    write_styled(call, handle, call.arg(call.arity - 1), &Style { term, has_period: false, ends_line })
}

/// `write(@Term)`: writes a term for people, without quotes.
/// `write(+Stream, @Term)`: writes a term to a stream, without quotes.
fn write(call: &mut Call) -> Outcome {
    write_last(call, WriteOptions::plain(), false)
}

/// `writeln(@Term)`: writes a term and ends the line.
/// `writeln(+Stream, @Term)`: writes a term to a stream and ends the line.
fn writeln(call: &mut Call) -> Outcome {
    write_last(call, WriteOptions::plain(), true)
}

/// `writeq(@Term)`: writes a term so that it reads back.
/// `writeq(+Stream, @Term)`: writes a term to a stream so that it reads back.
fn writeq(call: &mut Call) -> Outcome {
    write_last(call, WriteOptions::quoted(), false)
}

/// `write_canonical(@Term)`: writes a term so that it reads back whatever the operators are.
/// `write_canonical(+Stream, @Term)`: writes a term to a stream, with quotes and without operators.
fn write_canonical(call: &mut Call) -> Outcome {
    write_last(call, WriteOptions::canonical(), false)
}

/// `write_term(@Term, +Options)`: writes a term, with options.
/// `write_term(+Stream, @Term, +Options)`: writes a term to a stream, with options.
fn write_term(call: &mut Call) -> Outcome {
    if call.arity == 3 {
        call.bound(0)?;
    }
    let style = style_at(call, call.arity - 1, WriteOptions::default())?;
    let (handle, term) = (Handle::output(call, 2, Content::Text)?, call.arg(call.arity - 2));
    if !style.term.portrayed {
        return write_styled(call, handle, term, &style);
    }
    let arguments = [handle.term(call)?, term, call.arg(call.arity - 1)];
    let goal = call.structure("$portray_term", &arguments)?;
    call.continue_with(goal)
}

/// `'$write_portrayed'(+Stream, @Term, +Options)`: writes a term in which `portray/1` has had its say.
fn write_portrayed(call: &mut Call) -> Outcome {
    let (style, handle) = (style_at(call, 2, WriteOptions::default())?, Handle::output(call, 2, Content::Text)?);
    write_styled(call, handle, call.arg(1), &style)
}

/// `portray_clause(@Clause)`: writes a clause as source, one goal on each line.
/// `portray_clause(+Stream, @Clause)`: writes a clause as source to a stream.
/// `portray_clause(+Stream, @Clause, +Options)`: writes a clause as source, with the options of `write_term/3`.
fn portray_clause(call: &mut Call) -> Outcome {
    let usual = WriteOptions { spaced: true, ..WriteOptions::quoted() };
    let options = if call.arity == 3 { style_at(call, 2, usual)?.term } else { usual };
    let handle = Handle::output(call, 1, Content::Text)?;
    let text = clause_to_string(call.machine, &call.state.syntax, call.arg(usize::from(call.arity > 1)), options)?;
    handle.write(call, &text)
}
