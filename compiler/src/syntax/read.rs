//! The ways in to the reader: a clause, a goal, a number.

use super::chars::line_end;
use super::dialect::Syntax;
use super::error::{SyntaxError, error, incomplete, span};
use super::lexer::{Lexer, TokenKind, skip_layout};
use super::literal;
use super::parser::Parser;
use super::scanner::ClauseScanner;
use super::variables::Variable;
use crate::term::{Kind, Span, Term};
use bumpalo::Bump;
use tain_vm::{Atoms, Number};

/// A term, and its variables by their numbers, which is in order of first occurrence.
#[derive(Clone, Copy, Debug)]
pub struct ReadTerm<'a> {
    pub term: Term<'a>,
    pub variables: &'a [Variable<'a>],
}

type Read<'a> = Result<Option<ReadTerm<'a>>, SyntaxError>;

/// Reads the clause at `offset`, or gives `None` at the end of the text. Its atoms are transient.
///
/// `offset` moves to just after the clause's period, also if the clause has an error.
pub fn read<'a>(arena: &'a Bump, atoms: &mut Atoms, syntax: &Syntax, text: &str, offset: &mut usize) -> Read<'a> {
    if *offset == 0 && text.starts_with("#!") {
        *offset = line_end(text, 0);
    }
    read_clause(arena, atoms, syntax, text, offset, true)
}

/// Reads a text that is one term, with or without a period.
pub fn read_goal<'a>(
    arena: &'a Bump,
    atoms: &mut Atoms,
    syntax: &Syntax,
    text: &str,
) -> Result<ReadTerm<'a>, SyntaxError> {
    let mut offset = 0;
    let goal = read_clause(arena, atoms, syntax, text, &mut offset, false)?;
    let goal = goal.ok_or_else(|| *incomplete("expected a term, but the text is empty", span(offset, offset)))?;
    match skip_layout(text, offset).map_err(|error| *error)? {
        end if end == text.len() => Ok(goal),
        more => Err(*error("nothing may follow the period; join goals with a comma", span(more, line_end(text, more)))),
    }
}

/// The number that is all of `text`, but for layout before it, as `number_codes/2` reads it.
pub fn parse_number(text: &str) -> Result<Number, SyntaxError> {
    let refusal = || *error("this text is not a number", span(0, text.len()));
    let mut start = skip_layout(text, 0).map_err(|error| *error)?;
    let sign = text.as_bytes().get(start).copied();
    if matches!(sign, Some(b'-' | b'+')) {
        start += 1;
    }
    if !text[start..].starts_with(|c: char| c.is_ascii_digit()) {
        return Err(refusal());
    }
    match literal::number(text, start, false, |_| false).map_err(|error| *error)? {
        (_, end) if end < text.len() => Err(refusal()),
        (number, _) if sign == Some(b'-') => Ok(literal::negate(number)),
        (number, _) => Ok(number),
    }
}

fn read_clause<'a>(
    arena: &'a Bump,
    atoms: &mut Atoms,
    syntax: &Syntax,
    text: &str,
    offset: &mut usize,
    needs_period: bool,
) -> Read<'a> {
    if u32::try_from(text.len()).is_err() && *offset < text.len() {
        *offset = text.len();
        return Err(*error("a text of 4 GB or more cannot be read; split it", Span::default()));
    }
    if !syntax.convert_chars || syntax.char_conversions.is_empty() {
        return parse(arena, atoms, syntax, text, offset, needs_period);
    }
    let (converted, origins) = convert(syntax, text, *offset);
    let restore = |span: Span| Span { start: origins[span.start as usize], end: origins[span.end as usize] };
    let mut end = 0;
    let result = parse(arena, atoms, syntax, &converted, &mut end, needs_period);
    *offset = origins[end] as usize;
    let result = result.map_err(|error| SyntaxError { span: restore(error.span), ..error })?;
    Ok(result.map(|ReadTerm { term, variables }| ReadTerm {
        term: term.fold(|term, arguments| match term.kind {
            Kind::Compound(name, _) => Term::compound(arena, name, arguments).at(restore(term.span)),
            _ => term.at(restore(term.span)),
        }),
        variables: arena.alloc_slice_fill_iter(variables.iter().map(|&v| Variable { span: restore(v.span), ..v })),
    }))
}

/// The clause at `start` with its unquoted characters converted, and for each of its offsets the one in `text`.
fn convert(syntax: &Syntax, text: &str, start: usize) -> (String, Vec<u32>) {
    let mut protected = Vec::new();
    let end = ClauseScanner::new(syntax.dialect, start).scan(text, |range| protected.push(range)).unwrap_or(text.len());
    let mut protected = protected.into_iter().peekable();
    let (mut converted, mut origins) = (String::new(), Vec::new());
    for (at, c) in text[start..end].char_indices().map(|(at, c)| (start + at, c)) {
        while protected.next_if(|range| range.end <= at).is_some() {}
        let is_quoted = protected.peek().is_some_and(|range| range.contains(&at));
        converted.push(*syntax.char_conversions.get(&c).filter(|_| !is_quoted).unwrap_or(&c));
        origins.resize(converted.len(), at as u32);
    }
    origins.push(end as u32);
    (converted, origins)
}

fn parse<'a>(
    arena: &'a Bump,
    atoms: &mut Atoms,
    syntax: &Syntax,
    text: &str,
    offset: &mut usize,
    needs_period: bool,
) -> Read<'a> {
    let mut parser = Parser::new(arena, Lexer::new(text, *offset, atoms, syntax));
    match parser.clause(needs_period) {
        Ok(term) => {
            *offset = parser.lexer.at;
            Ok(term.map(|term| ReadTerm { term, variables: parser.variables.finish(arena) }))
        }
        Err(error) => {
            let reached = parser.token.span.end as usize;
            let at_period = parser.token.kind == TokenKind::End && reached > *offset;
            *offset = if at_period { reached } else { recover(syntax, text, *offset, reached) };
            Err(*parser.blame_dialect(parser.blame_pasting(error)))
        }
    }
}

/// The end of the bad clause that starts at `start` and was read as far as `reached`.
fn recover(syntax: &Syntax, text: &str, start: usize, reached: usize) -> usize {
    let mut scanner = ClauseScanner::new(syntax.dialect, start);
    std::iter::from_fn(|| scanner.find_end(text)).find(|&end| end >= reached).unwrap_or(text.len())
}
