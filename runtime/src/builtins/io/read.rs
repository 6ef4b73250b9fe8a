//! Reading terms from streams and from texts.
//!
//! Reading takes a clause from its stream up to the period and no further, also when the clause has an error.

use bumpalo::Bump;
use tain_compiler::syntax::{self, ClauseScanner, Dialect, DoubleQuotes, ReadTerm, SyntaxError, Variable, chars};
use tain_vm::{Cell, ErrorKind, Result, atom};

use super::access::{Content, Handle};
use super::properties::position_term;
use super::settings::settings;
use super::text::text_of;
use crate::call::{Builtin, Call, Outcome};
use crate::convert::to_heap;
use crate::streams::{Position, Reader};
use crate::writer::{WriteOptions, to_string};

pub const TABLE: &[Builtin] = &[
    ("read", 1, read),
    ("read", 2, read),
    ("read_term", 2, read_term),
    ("read_term", 3, read_term),
    ("read_term_from_atom", 3, read_term_from_atom),
    ("atom_to_term", 3, atom_to_term),
    ("term_to_atom", 2, term_to_atom),
];

/// What an option asks to be told about the term.
#[derive(Clone, Copy)]
enum Request {
    Variables,
    Names,
    Singletons,
    Position,
}

#[derive(Default)]
struct ReadOptions {
    requests: Vec<(Request, Cell)>,
    double_quotes: Option<DoubleQuotes>,
    /// Whether a syntax error makes the call fail.
    fails: bool,
}

fn read_options(call: &Call, index: usize) -> Result<ReadOptions> {
    let mut options = ReadOptions::default();
    for setting in settings(call, index, "read_option")? {
        match call.text(setting.name) {
            "variables" => options.requests.push((Request::Variables, setting.value)),
            "variable_names" => options.requests.push((Request::Names, setting.value)),
            "singletons" => options.requests.push((Request::Singletons, setting.value)),
            "term_position" => options.requests.push((Request::Position, setting.value)),
            "double_quotes" => options.double_quotes = Some(setting.parse(call, DoubleQuotes::from_name)?),
            "syntax_errors" => {
                options.fails = setting.choice(call, &[("error", false), ("fail", true), ("quiet", true)])?;
            }
            // All modules share their operators.
            "module" => drop(setting.convert(Cell::as_atom)?),
            _ => return Err(setting.refusal()),
        }
    }
    Ok(options)
}

/// The text of the next clause, or `None` if only layout and comments were left.
fn take_clause(reader: &mut Reader, dialect: Dialect) -> Result<Option<String>> {
    let (mut text, mut scanner) = (String::new(), ClauseScanner::new(dialect, 0));
    while reader.read_through(&mut text, |character| matches!(character, '.' | '\n'))? {
        let may_end = text.ends_with('\n') || reader.peek_char()?.is_none_or(|c| c == '%' || chars::is_layout(c));
        if may_end && scanner.find_end(&text).is_some() {
            return Ok(Some(text));
        }
    }
    scanner.find_end(&text);
    reader.input.is_past_end = !scanner.has_started();
    Ok(scanner.has_started().then_some(text))
}

/// Where the byte `offset` of a text that starts at `position` lies.
fn position_in(text: &str, offset: u32, mut position: Position) -> Position {
    let before = &text[..text.floor_char_boundary(offset as usize)];
    before.chars().for_each(|character| position.advance(character));
    position.bytes += before.len() as u64;
    position
}

/// Parses a text that is one term, and unifies that with the argument at `index`.
fn parse(
    call: &mut Call,
    text: Option<&str>,
    (index, options): (usize, &ReadOptions),
    source: Option<(Handle, Position)>,
) -> Outcome {
    let arena = Bump::new();
    let (atoms, syntax) = (&mut call.machine.atoms, &mut call.state.syntax);
    let usual = syntax.double_quotes;
    syntax.double_quotes = options.double_quotes.unwrap_or(usual);
    let parsed = match text {
        Some(text) if source.is_some() => syntax::read(&arena, atoms, syntax, text, &mut 0),
        Some(text) => syntax::read_goal(&arena, atoms, syntax, text).map(Some),
        None => Ok(None),
    };
    syntax.double_quotes = usual;
    let (text, start) = (text.unwrap_or_default(), source.map(|(_, start)| start).unwrap_or_default());
    let mut cells = Vec::new();
    let (term, variables, offset) = match parsed {
        Ok(Some(ReadTerm { term, variables })) => (to_heap(call.heap(), term, &mut cells)?, variables, term.span.start),
        Ok(None) => (atom::END_OF_FILE.into(), &[][..], 0),
        Err(_) if options.fails => return Ok(false),
        Err(error) => {
            let Some((handle, _)) = source else { return Err(ErrorKind::Syntax(error.message).into()) };
            let position = position_in(text, error.span.start, start);
            return Err(ErrorKind::Ball(located_error(call, &error, handle, position)?).into());
        }
    };
    for &(request, result) in &options.requests {
        let value = match request {
            Request::Variables => call.term(&cells[..])?,
            Request::Names => named_variables(call, variables, &cells, |_| true)?,
            Request::Singletons => named_variables(call, variables, &cells, |variable| variable.occurrences == 1)?,
            Request::Position => position_term(call, position_in(text, offset, start))?,
        };
        if !call.heap().unify(result, value) {
            return Ok(false);
        }
    }
    call.unify(index, term)
}

/// `error(syntax_error(Message), file(Name, Line, Column, Characters))`, with `stream/4` if there is no file.
fn located_error(call: &mut Call, error: &SyntaxError, handle: Handle, position: Position) -> Result<Cell> {
    let (kind, source) = match handle.stream(call).file_name.clone() {
        Some(name) => ("file", call.term(name.as_str())?),
        None => ("stream", handle.term(call)?),
    };
    let [line, column, count] = [position.line, position.column, position.chars].map(|count| Cell::int(count as i64));
    let message = call.term(error.message.as_str())?;
    let parts = [call.structure("syntax_error", &[message])?, call.structure(kind, &[source, line, column, count])?];
    call.structure("error", &parts)
}

fn named_variables(
    call: &mut Call,
    variables: &[Variable],
    cells: &[Cell],
    keep: fn(&Variable) -> bool,
) -> Result<Cell> {
    let mut pairs = Vec::new();
    for (variable, &cell) in
        variables.iter().zip(cells).filter(|(variable, _)| !variable.is_anonymous() && keep(variable))
    {
        let name = call.term(variable.name)?;
        pairs.push(call.heap().new_compound(atom::EQUALS, &[name, cell])?);
    }
    call.term(&pairs[..])
}

/// Reads the argument that is `others` from the end.
fn read_from_stream(call: &mut Call, others: usize, options: &ReadOptions) -> Outcome {
    let (handle, dialect) = (Handle::input(call, others, Content::Text)?, call.state.syntax.dialect);
    let mut reader = handle.reader(call)?;
    reader.detect_encoding()?;
    let start = reader.input.position;
    let text = take_clause(&mut reader, dialect)?;
    parse(call, text.as_deref(), (call.arity - others, options), Some((handle, start)))
}

/// `read(?Term)`: reads a term that ends in a period, or `end_of_file`.
/// `read(+Stream, ?Term)`: reads a term from a stream.
fn read(call: &mut Call) -> Outcome {
    read_from_stream(call, 1, &ReadOptions::default())
}

/// `read_term(?Term, +Options)`: reads a term, with options.
/// `read_term(+Stream, ?Term, +Options)`: reads a term from a stream, with options.
fn read_term(call: &mut Call) -> Outcome {
    if call.arity == 3 {
        call.bound(0)?;
    }
    let options = read_options(call, call.arity - 1)?;
    read_from_stream(call, 2, &options)
}

/// Reads the argument at `index` from the text at `source`.
fn read_from_text(call: &mut Call, source: usize, index: usize, options: &ReadOptions) -> Outcome {
    let text = if call.arg(source) == Cell::NIL { "[]".to_owned() } else { text_of(call, call.arg(source))? };
    parse(call, Some(&text), (index, options), None)
}

/// `read_term_from_atom(+Text, ?Term, +Options)`: reads a text as one term, whose period is optional.
fn read_term_from_atom(call: &mut Call) -> Outcome {
    let options = read_options(call, 2)?;
    read_from_text(call, 0, 1, &options)
}

/// `atom_to_term(+Text, ?Term, ?Bindings)`: reads a text as one term, with its variables as `Name = Var`.
fn atom_to_term(call: &mut Call) -> Outcome {
    let options = ReadOptions { requests: vec![(Request::Names, call.arg(2))], ..ReadOptions::default() };
    read_from_text(call, 0, 1, &options)
}

/// `term_to_atom(?Term, ?Atom)`: reads the atom if it is bound, and else writes the term as `writeq/1` does.
fn term_to_atom(call: &mut Call) -> Outcome {
    if !call.arg(1).is_var() {
        return read_from_text(call, 1, 0, &ReadOptions::default());
    }
    let text = to_string(call.machine, &call.state.syntax, call.arg(0), &WriteOptions::quoted())?;
    call.unify(1, text.as_str())
}
