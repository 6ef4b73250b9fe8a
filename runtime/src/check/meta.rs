//! Meta-modes in words: the declarations, each variable to blame with the chain of calls behind it, and what is not
//! proved.

use tain_compiler::term::{Term, decode};
use tain_vm::{Functor, atom};

use super::Checker;
use super::modes::{Analysis, Fault, Reason, Site};
use crate::diagnostic::Diagnostic;

/// A longer chain is shown without its middle, or the report of a long program would be quadratic.
const LINKS_SHOWN: usize = 8;

impl<'a> Checker<'a, '_> {
    /// Gives the predicates the modes that `meta_mode/1` has noted.
    pub(super) fn declare_modes(&mut self) {
        let name = self.loaded.machine.atoms.intern_static("$meta_mode");
        let machine = &*self.loaded.machine;
        let Some(store) = machine.find_predicate(atom::LIBRARY, Functor::new(name, 4)) else { return };
        let parse = |parts: &[Term]| {
            let functor = Functor::new(parts[1].as_atom()?, usize::try_from(parts[2].as_int()?).ok()?);
            let position = |item: Term| usize::try_from(item.as_int()? - 1).ok();
            let positions: Option<Vec<_>> = parts[3].list_items().0.into_iter().map(position).collect();
            Some((parts[0].as_atom()?, functor, positions?))
        };
        let declarations =
            machine.clauses(store).filter_map(|clause| parse(decode(self.loaded.arena, &clause.record, 4).0));
        for (module, functor, positions) in declarations {
            match machine.find_predicate(module, functor).and_then(|id| self.outline.index_of(id)) {
                Some(index) => self.outline.predicates[index].declared_mode = Some(positions),
                None => {
                    let name = self.indicator(module, functor);
                    self.others.push(Diagnostic::warning(format!("meta_mode declares {name}, which is not defined")));
                }
            }
        }
    }

    /// Reports the faults of the moding, and says whether the program, less the query, is well-meta-moded.
    pub(super) fn report_modes(&mut self, analysis: &Analysis<'a>) -> bool {
        let (mut is_good, is_asked) = (true, self.options.is_about_modes);
        for &(fault, site) in &analysis.faults {
            let (clause, variable) = (&self.outline.clauses[site.clause], self.variable(site));
            let (message, advice) = match (fault, clause.predicate) {
                (Fault::Unguarded, None) => (format!("the goal may call {variable} while it is unbound"), None),
                (Fault::Unguarded, Some(index)) => {
                    (format!("{variable} is called, but is not an argument of the head of {}", self.name(index)), None)
                }
                (Fault::Undeclared(position), index) => {
                    let name = index.map(|index| self.name(index)).unwrap_or_default();
                    let advice = format!("add {} to its meta_mode declaration", position + 1);
                    (format!("{variable} is called, but is not in the declared mode of {name}"), Some(advice))
                }
                (Fault::Closure, _) => {
                    (format!("not proved: the closure {variable} is not written where it is called"), None)
                }
                (Fault::Given, _) => ("not proved: this closure calls an argument that it is given".into(), None),
                (Fault::Computed, _) if is_asked => {
                    ("not proved: what this runs is known only at run time".into(), None)
                }
                (Fault::Computed, _) => continue,
                (Fault::NotCallable, _) => {
                    self.add(site, !is_asked, Diagnostic::error("this is called, but is not a goal"));
                    continue;
                }
            };
            let is_broken = matches!(fault, Fault::Unguarded | Fault::Undeclared(_));
            is_good &= !is_broken || clause.is_query;
            let notes = self.chain(analysis, site).into_iter().chain(advice).collect();
            self.add(site, is_broken && is_asked, Diagnostic { notes, ..Diagnostic::error(message) });
        }
        is_good
    }

    fn variable(&self, site: Site) -> &str {
        let name = site.term.as_var().and_then(|var| self.outline.clauses[site.clause].names.get(var.0 as usize));
        name.map_or("a variable", |&name| self.loaded.machine.atoms.text(name))
    }

    /// The calls by which the term at `site` comes to be called.
    pub(super) fn chain(&self, analysis: &Analysis<'a>, site: Site<'a>) -> Vec<String> {
        let (mut notes, mut link) = (Vec::new(), site);
        while let Some(slot @ (index, position)) = link.through {
            let argument = format!("argument {} of {}", position + 1, self.name(index));
            let Reason::Called { site: next, last } = analysis.modes[&slot] else {
                notes.push(format!("it is in {argument}, which meta_mode declares to be called"));
                return notes;
            };
            let is_cut = notes.len() == LINKS_SHOWN && next.through.is_some();
            link = if is_cut { last } else { next };
            let place = self.places.line(
                &self.loaded.state.program.sources,
                &self.outline.clauses[link.clause],
                link.term.span,
            );
            let (variable, place) =
                (self.variable(link), place.map(|place| format!(" at {place}")).unwrap_or_default());
            notes.push(match link.through {
                _ if is_cut => format!("it is in {argument}, which after more calls is {variable}{place}"),
                Some(_) => format!("it is in {argument}, which passes it on as {variable}{place}"),
                None => format!("it is in {argument}, which calls it as {variable}{place}"),
            });
        }
        let caller = link.caller.filter(|&caller| caller != Functor::new(atom::CALL, 1));
        notes.extend(caller.map(|caller| format!("{} calls it", self.indicator(atom::LIBRARY, caller))));
        notes
    }
}
