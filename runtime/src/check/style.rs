//! Singleton variables and scattered clauses in an image. For a source, the loader has already reported them.

use tain_compiler::syntax::is_meant_alone;
use tain_compiler::term::decode;

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::program::Origin;

impl Checker<'_, '_> {
    pub(super) fn report_style(&mut self) {
        let (machine, program) = (&*self.loaded.machine, &self.loaded.state.program);
        let mut clauses = Vec::new();
        for (index, predicate) in self.outline.predicates.iter().enumerate() {
            let origins = machine.clauses(predicate.id).filter_map(|clause| Some((program.sources.origin(clause.tag)?, clause)));
            let saved = origins.filter(|(origin, _)| program.sources[origin.source].is_from_image);
            clauses.extend(saved.map(|(origin, clause)| (origin, index, clause)));
        }
        clauses.sort_by_key(|&(Origin { source, line, column }, ..)| (source.as_u32(), line, column));

        let mut last_source = vec![None; self.outline.predicates.len()];
        let mut previous: Option<(Origin, usize)> = None;
        for (origin, index, clause) in clauses {
            let predicate = &self.outline.predicates[index];
            let mut warn = |message| self.others.push(Diagnostic::warning(message).at(program.sources.location(origin)));
            // The clauses that one term expands to all have its place.
            if previous.is_some_and(|(place, _)| place == origin) {
                continue;
            }
            let is_resumed = last_source[index].replace(origin.source) == Some(origin.source)
                && previous.is_some_and(|(_, other)| other != index);
            previous = Some((origin, index));
            let known = &program[predicate.id];
            if is_resumed && !known.is_discontiguous && !known.is_multifile {
                warn(format!("the clauses of {} are not together", names[index]));
            }
        }
    }
}
