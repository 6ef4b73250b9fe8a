//! Diagnostics on standard error, with an excerpt of the source, in colour on a terminal unless `NO_COLOR` is set.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use tain_runtime::{Diagnostic, Engine, Location};

/// The characters of a long line that are shown on either side of the place in it.
const CONTEXT: usize = 60;

pub fn diagnostic(diagnostic: &Diagnostic) {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let mut group = Group::with_title(level.primary_title(diagnostic.message.as_str()));
    if let Some(location) = &diagnostic.location {
        group = locate(group, location);
    }
    show(group.elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note.as_str()))));
}

/// Shows the warnings that have gathered, and the errors of loads that the program itself asked for.
pub fn gathered(engine: &mut Engine) {
    engine.take_diagnostics().iter().for_each(diagnostic);
}

pub fn error(message: &str) {
    show(Group::with_title(Level::ERROR.primary_title(message)));
}

fn locate<'a>(group: Group<'a>, location: &'a Location) -> Group<'a> {
    let text = location.text.as_str();
    let offset = |chars: usize| text.char_indices().nth(chars).map_or(text.len(), |(offset, _)| offset);
    let start = location.column.saturating_sub(1);
    if text.is_empty() || start > text.chars().count() {
        let origin = Origin::path(location.file.as_str()).line(location.line);
        return group.element(if location.column > 0 { origin.char_column(location.column) } else { origin });
    }
    let end = start + location.length.min(CONTEXT);
    let snippet = Snippet::source(&text[..offset(end + 2 * CONTEXT)]).line_start(location.line);
    let annotation = AnnotationKind::Primary.span(offset(start)..offset(end));
    group.element(snippet.path(location.file.as_str()).annotation(annotation))
}

fn show(group: Group) {
    // When standard error itself fails, there is nowhere left to say so.
    let _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[group]));
}
