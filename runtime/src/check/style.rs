//! Singleton variables and scattered clauses in an image. For a source, the loader has already reported them.

use bumpalo::Bump;
use tain_compiler::syntax::{Dialect, Variable};
use tain_compiler::term::{Span, decode};
use tain_vm::Clause;

use super::Checker;
use crate::diagnostic::Diagnostic;
use crate::loader::singleton_warning;
use crate::program::{Kind, Origin};

impl Checker<'_, '_> {
    pub(super) fn report_style(&mut self) {
        let (machine, program) = (&*self.loaded.machine, &self.loaded.state.program);
        let mut clauses = Vec::new();
        for (index, predicate) in self.outline.predicates.iter().enumerate() {
            let placed =
                machine.clauses(predicate.id).filter_map(|it| Some((program.sources.origin(it.tag)?, index, it)));
            clauses.extend(placed.filter(|(origin, ..)| program.sources[origin.source].is_from_image));
        }
        clauses.sort_by_key(|&(Origin { source, line, column }, ..)| (source.as_u32(), line, column));

        let (mut last_source, mut previous) = (vec![None; self.outline.predicates.len()], None);
        // The clauses that one term expands to all have its place, and are not as their user wrote them.
        for run in clauses.chunk_by(|a, b| a.0 == b.0) {
            let &[(origin, index, clause)] = run else { continue };
            let known = &program[self.outline.predicates[index].id];
            let is_resumed = last_source[index].replace(origin.source) == Some(origin.source);
            let is_scattered = previous.replace(index) != Some(index)
                && is_resumed
                && !(known.is_discontiguous || known.is_multifile || known.kind == Kind::Dynamic)
                && !matches!(program.sources[origin.source].dialect, Dialect::Reflective | Dialect::RProlog);
            let scattering = is_scattered
                .then(|| Diagnostic::warning(format!("the clauses of {} are not together", self.name(index))));
            let warnings = self.singletons(index, clause).into_iter().chain(scattering);
            self.others.extend(warnings.map(|warning| warning.at(program.sources.location(origin))));
        }
    }

    fn singletons(&self, index: usize, clause: &Clause) -> Option<Diagnostic> {
        let (program, atoms) = (&self.loaded.state.program, &self.loaded.machine.atoms);
        let names = Some(program.sources.variable_names(clause.tag)).filter(|names| !names.is_empty())?;
        let unseen = |&name| Variable { name: atoms.text(name), occurrences: 0, span: Span::default() };
        let (mut variables, arena): (Vec<_>, _) = (names.iter().map(unseen).collect(), Bump::new());
        let roots =
            decode(&arena, program.written(clause), self.outline.predicates[index].functor.arity as usize + 1).0;
        for var in roots.iter().flat_map(|root| root.variables()) {
            variables.get_mut(var.0 as usize)?.occurrences += 1;
        }
        singleton_warning(&variables).map(|(warning, _)| warning)
    }
}
