//! Finding mistakes in a loaded program, without running it.
//!
//! [`outline`] gathers the rules, [`modes`] follows their goals, and the rest words what that finds. The time is
//! linear in the program, apart from sorting.

mod calls;
mod meta;
mod modes;
mod outline;
mod places;
mod style;

use bumpalo::Bump;
use tain_compiler::syntax::ReadTerm;
use tain_compiler::term::Span;
use tain_vm::{Atom, Functor, Machine, Result, atom};

use crate::diagnostic::{Diagnostic, Severity};
use crate::state::State;
use crate::writer::{WriteOptions, to_string};
use modes::{Analysis, Site};
use outline::{Loaded, Outline};
use places::Places;

/// What a check is for.
#[derive(Clone, Copy)]
pub struct Options {
    /// Whether the question is the meta-moding, so that its faults are the errors and all else is a warning.
    pub is_about_modes: bool,
    /// Whether part of the program could not be loaded, and may hold what seems to be missing.
    pub is_incomplete: bool,
}

/// What a check found.
pub struct Report {
    /// The errors and warnings.
    pub findings: Vec<Diagnostic>,
    /// Each predicate whose mode is not empty, with its positions from 1; `None` if there is no good meta-moding.
    pub modes: Option<Vec<(String, Vec<usize>)>>,
}

/// A finding about a part of a clause, whose line and column are worked out once all are in order.
struct Finding {
    clause: usize,
    span: Span,
    diagnostic: Diagnostic,
}

struct Checker<'a, 'q> {
    loaded: Loaded<'a>,
    outline: Outline<'a>,
    places: Places<'q>,
    options: Options,
    findings: Vec<Finding>,
    /// The findings that are about no clause of the outline.
    others: Vec<Diagnostic>,
}

/// Checks the program, and `query`, which is a goal with its text.
pub fn check<'a>(
    arena: &'a Bump,
    machine: &'a mut Machine,
    state: &'a mut State,
    query: Option<(ReadTerm<'a>, &str)>,
    options: Options,
) -> Result<Report> {
    let mut places = Places::new(state.syntax.clone(), query.map_or("", |(_, text)| text));
    let mut loaded = Loaded::new(arena, machine, state);
    let outline = Outline::new(&mut loaded, &mut places, query.map(|(goal, _)| goal))?;
    let mut checker = Checker { loaded, outline, places, options, findings: Vec::new(), others: Vec::new() };
    checker.declare_modes();
    let analysis = modes::analyse(&mut checker.loaded, &checker.outline)?;
    let modes = checker.report_modes(&analysis).then(|| checker.moding(&analysis));
    checker.report_calls(&analysis)?;
    checker.report_style();
    Ok(Report { findings: checker.finish(), modes })
}

impl<'a> Checker<'a, '_> {
    fn add(&mut self, site: Site, is_error: bool, diagnostic: Diagnostic) {
        let severity = if is_error { Severity::Error } else { Severity::Warning };
        let diagnostic = Diagnostic { severity, ..diagnostic };
        self.findings.push(Finding { clause: site.clause, span: site.term.span, diagnostic });
    }

    fn moding(&self, analysis: &Analysis<'a>) -> Vec<(String, Vec<usize>)> {
        let mut slots: Vec<_> = analysis.modes.keys().copied().collect();
        slots.sort_unstable();
        let show = |slots: &[modes::Slot]| (self.name(slots[0].0), slots.iter().map(|slot| slot.1 + 1).collect());
        slots.chunk_by(|a, b| a.0 == b.0).map(show).collect()
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        self.findings.sort_by_key(|finding| (finding.clause, finding.span.start));
        // A closure's missing arguments all have its place.
        self.findings.dedup_by(|a, b| (a.clause, a.span, &a.diagnostic) == (b.clause, b.span, &b.diagnostic));
        for Finding { clause, span, diagnostic } in self.findings {
            let sources = &self.loaded.state.program.sources;
            self.others.push(diagnostic.at(self.places.locate(sources, &self.outline.clauses[clause], span)));
        }
        self.others
    }

    /// The indicator of the program's predicate at `index`.
    fn name(&self, index: usize) -> String {
        let predicate = &self.outline.predicates[index];
        self.indicator(predicate.module, predicate.functor)
    }

    fn indicator(&self, module: Atom, functor: Functor) -> String {
        let (machine, syntax) = (&*self.loaded.machine, &self.loaded.state.syntax);
        let text = |atom: Atom| {
            let written = to_string(machine, syntax, atom.into(), &WriteOptions::quoted());
            let written = written.unwrap_or_else(|_| machine.atoms.text(atom).to_owned());
            if syntax.is_operator(atom) { format!("({written})") } else { written }
        };
        let qualifier = if matches!(module, atom::USER | atom::LIBRARY) { String::new() } else { text(module) + ":" };
        format!("{qualifier}{}/{}", text(functor.name), functor.arity)
    }
}
