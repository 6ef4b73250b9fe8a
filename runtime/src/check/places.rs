//! Where the parts of a clause stand in its source.
//!
//! The program keeps only where each clause starts. If the text is at hand the clause is read again, and lends its
//! spans to the stored one as far as the two agree. A part without a span is shown at the start of its clause.

use bumpalo::Bump;
use smallvec::smallvec;
use tain_compiler::grammar::translate_rule;
use tain_compiler::reflect::{Node, rebuild, split_clause, unfold};
use tain_compiler::syntax::{LineIndex, Syntax, read};
use tain_compiler::term::{Kind, Span, Term};
use tain_vm::atom;

use super::outline::{Clause, Loaded};
use crate::diagnostic::Location;
use crate::program::{Origin, Sources};

const QUERY: &str = "<goal>";

pub struct Places<'q> {
    syntax: Syntax,
    query: &'q str,
    /// The last place that was looked for, and its offset. Going on from there keeps a long line from being counted
    /// once for each of its clauses.
    cursor: Option<(Origin, usize)>,
}

impl<'q> Places<'q> {
    pub fn new(syntax: Syntax, query: &'q str) -> Places<'q> {
        Places { syntax, query, cursor: None }
    }

    fn offset(&mut self, sources: &Sources, origin: Origin) -> Option<usize> {
        let source = &sources[origin.source];
        let (column, start) = match self.cursor {
            Some((last, offset))
                if Origin { column: origin.column, ..last } == origin && last.column <= origin.column =>
            {
                (last.column, offset)
            }
            _ => (1, source.line_start(origin.line)?),
        };
        let offset = start + source.text()?[start..].char_indices().nth(origin.column.checked_sub(column)? as usize)?.0;
        self.cursor = Some((origin, offset));
        Some(offset)
    }

    /// Gives the body of `clause` the spans that it has in its source.
    pub fn reread<'a>(&mut self, loaded: &mut Loaded<'a>, clause: &mut Clause<'a>) {
        if let Some(written) = self.written_body(loaded, clause) {
            clause.body = align(loaded.arena, clause.body, written);
        }
    }

    fn written_body<'a>(&mut self, loaded: &mut Loaded<'a>, clause: &Clause) -> Option<Term<'a>> {
        let sources = &loaded.state.program.sources;
        let origin = sources.origin(clause.tag)?;
        let (source, mut offset) = (&sources[origin.source], self.offset(sources, origin)?);
        (self.syntax.dialect, self.syntax.naming) = (source.dialect, source.naming);
        let read = read(loaded.arena, &mut loaded.machine.atoms, &self.syntax, source.text()?, &mut offset).ok()??;
        let whole = match read.term.as_callable()? {
            (atom::NECK | atom::QUERY, [directive]) => return directive.as_callable()?.1.first().copied(),
            (atom::GRAMMAR, &[head, body]) => {
                translate_rule(loaded.arena, head, body, &mut (read.variables.len() as u32)).ok()?
            }
            _ => read.term,
        };
        Some(split_clause(whole).1)
    }

    /// Where `span` of `clause` is, if the clause has a source.
    pub fn locate(&mut self, sources: &Sources, clause: &Clause, span: Span) -> Option<Location> {
        let (start, end) = (span.start as usize, span.end as usize);
        let length = |text: &str| text[start..end].chars().take_while(|&c| c != '\n').take(200).count();
        if clause.is_query {
            let (line, column) = LineIndex::new(self.query).position(self.query, span.start);
            let text = self.query.lines().nth(line as usize - 1).unwrap_or_default().into();
            return Some(Location {
                text,
                length: length(self.query),
                ..Location::new(QUERY, line as usize, column as usize)
            });
        }
        let origin = sources.origin(clause.tag)?;
        let source = &sources[origin.source];
        let Some(text) = source.text().filter(|_| start < end) else { return Some(sources.location(origin)) };
        let line = source.line_of(span.start)?;
        let (column, from) = match self.cursor {
            Some((last, offset)) if (last.source, last.line) == (origin.source, line) && offset <= start => {
                (last.column, offset)
            }
            _ => (1, source.line_start(line)?),
        };
        let place = Origin { line, column: column + text[from..start].chars().count() as u32, ..origin };
        self.cursor = Some((place, start));
        Some(Location { length: length(text), ..sources.location(place) })
    }

    /// `file:line` for `span` of `clause`.
    pub fn line(&self, sources: &Sources, clause: &Clause, span: Span) -> Option<String> {
        let origin = sources.origin(clause.tag)?;
        let source = &sources[origin.source];
        let line = source.line_of(span.start).filter(|_| span.start < span.end).unwrap_or(origin.line);
        Some(format!("{}:{line}", source.name))
    }
}

/// `stored`, with the spans of those parts of `written` that stand in the same places.
fn align<'a>(arena: &'a Bump, stored: Term<'a>, written: Term<'a>) -> Term<'a> {
    let open = |(): &mut (), (term, written): (Term<'a>, Term<'a>)| match (term.kind, written.kind) {
        (Kind::Compound(_, own), Kind::Compound(_, models)) if term.functor() == written.functor() => {
            Node::Open(term.at(written.span), own.iter().copied().zip(models.iter().copied()).collect())
        }
        // Loading wraps a variable that is a goal, and qualifies a goal that runs in another module.
        (Kind::Compound(atom::CALL, &[goal]), Kind::Var(_)) => Node::Done(goal.at(written.span)),
        (Kind::Compound(atom::COLON, &[module, goal]), _) => {
            Node::Open(term.at(written.span), smallvec![(module, module), (goal, written)])
        }
        (Kind::Var(_), Kind::Var(_)) => Node::Done(term.at(written.span)),
        (Kind::Immediate(own), Kind::Immediate(model)) if own == model => Node::Done(term.at(written.span)),
        _ => Node::Done(term),
    };
    unfold(&mut (), (stored, written), open, |(), term, arguments| rebuild(arena, term, arguments))
}
