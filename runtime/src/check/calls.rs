//! Calls of predicates that nothing defines, and solve rules that are about no predicate.

use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::term::Term;
use tain_vm::names::{Naming, named_atom};
use tain_vm::{Atom, Functor, Result, atom};

use super::Checker;
use super::modes::Analysis;
use super::outline::Callee;
use crate::diagnostic::Diagnostic;
use crate::flags::Unknown;

/// Looking for near names takes time in the size of the program, so only this many predicates get suggestions.
const SUGGESTED: usize = 20;

/// How a clause is prepared for a predicate to be missing.
#[derive(Default)]
struct Guards {
    catches: bool,
    /// The names of the predicates that it asks about.
    asked: FxHashSet<Atom>,
}

/// The goals that the head of a solve rule can match.
struct Pattern {
    clause: usize,
    module: Atom,
    symbol: Option<Atom>,
    arities: RangeInclusive<u32>,
}

/// The arities under each module and symbol. Those under no symbol are of all symbols.
type Arities = FxHashMap<(Atom, Option<Atom>), FxHashSet<RangeInclusive<u32>>>;

impl<'a> Checker<'a, '_> {
    pub(super) fn report_calls(&mut self, analysis: &Analysis<'a>) -> Result<()> {
        let patterns: Vec<_> = (0..self.outline.clauses.len()).filter_map(|clause| self.pattern(clause)).collect();
        let named = if patterns.is_empty() { FxHashSet::default() } else { self.named_symbols() };
        self.report_undefined(analysis, &patterns, &named);
        self.report_idle_rules(analysis, &patterns, &named)
    }

    /// What the clause with this index can match, if it is a solve rule.
    fn pattern(&self, index: usize) -> Option<Pattern> {
        let clause = &self.outline.clauses[index];
        let naming = self.loaded.solve_rule_naming(clause.module, clause.head.functor()?)?;
        let (name, atoms) = (clause.head.as_callable()?.1[0], &self.loaded.machine.atoms);
        let is_lone = |term: Term| {
            let name = term.as_var().and_then(|var| clause.names.get(var.0 as usize));
            name.is_some_and(|&name| atoms.text(name).starts_with('$'))
        };
        let symbol = |term: Term| term.as_immediate().and_then(named_atom);
        let spelled = name.unpack(atom::UP).map(|[goal]| goal).or((naming == Naming::Identity).then_some(name));
        let (symbol, arities) = match (spelled.and_then(Term::functor), name.unpack(atom::AT)) {
            (Some(goal), _) if !goal.name.is_reserved() => (Some(goal.name), goal.arity..=goal.arity),
            _ if !matches!(naming, Naming::Standard | Naming::Reflective) => (None, 0..=u32::MAX),
            (_, Some([first, list])) => match list.list_items() {
                (items, _) if matches!(items[..], [only] if is_lone(only)) => (symbol(first), 1..=u32::MAX),
                (items, end) if end.as_var().is_some() => (symbol(first), items.len() as u32..=u32::MAX),
                (items, _) => (symbol(first), items.len() as u32..=items.len() as u32),
            },
            _ if symbol(name).is_some() => (symbol(name), 0..=0),
            // What is neither a name nor open to be one is taken for its own symbol, of which no arity will do.
            _ if let Some(plain) = name.functor().filter(|plain| !plain.name.is_reserved()) => {
                (Some(plain.name), u32::MAX..=u32::MAX)
            }
            _ => (None, 0..=u32::MAX),
        };
        Some(Pattern { clause: index, module: clause.module, symbol, arities })
    }

    /// The symbols whose names the program mentions outside its solve rules.
    fn named_symbols(&self) -> FxHashSet<Atom> {
        let predicates = self.outline.predicates.iter();
        let others = predicates.filter(|it| self.loaded.solve_rule_naming(it.module, it.functor).is_none());
        let clauses = others.flat_map(|predicate| self.loaded.machine.clauses(predicate.id));
        let records = clauses.map(|clause| self.loaded.state.program.written(clause));
        records.flat_map(|record| record.cells().iter().filter_map(|&cell| named_atom(cell))).collect()
    }

    fn report_undefined(&mut self, analysis: &Analysis<'a>, patterns: &[Pattern], named: &FxHashSet<Atom>) {
        let mut solved = Arities::default();
        for pattern in patterns {
            solved.entry((pattern.module, pattern.symbol)).or_default().insert(pattern.arities.clone());
        }
        let (mut suggestions, mut guarded) = (FxHashMap::default(), FxHashMap::default());
        for &(module, functor, site) in &analysis.unknown {
            let guards = guarded.entry(site.clause).or_insert_with(|| self.guards(site.clause));
            let homes = [module, atom::USER];
            let is_solved = |symbol| {
                let mut arities = homes.iter().filter_map(|&home| solved.get(&(home, symbol))).flatten();
                arities.any(|arities| arities.contains(&functor.arity))
            };
            if homes.iter().any(|&home| analysis.asserted.contains(&(home, functor)))
                || site.through.is_some_and(|slot| analysis.ambiguous.contains(&slot))
                || guards.asked.contains(&functor.name)
                || is_solved(Some(functor.name))
                || is_solved(None) && named.contains(&functor.name)
                || self.loaded.state.reflection.is_everywhere(functor)
            {
                continue;
            }
            let mut diagnostic = Diagnostic::error(format!("{} is not defined", self.indicator(module, functor)));
            if suggestions.len() < SUGGESTED {
                let suggest = || self.loaded.state.program.suggest(self.loaded.machine, module, functor);
                suggestions.entry((module, functor)).or_insert_with(suggest);
            }
            diagnostic.notes = self.chain(analysis, site);
            diagnostic.notes.extend(suggestions.get(&(module, functor)).into_iter().flatten().cloned());
            diagnostic.notes.extend(is_solved(None).then(|| "only a solve rule could prove it".to_owned()));
            let is_certain =
                !(site.is_inferred || is_solved(None) || guards.catches || self.may_be_missing(analysis, module));
            self.add(site, is_certain && !self.options.is_about_modes, diagnostic);
        }
    }

    /// Whether a predicate that `module` lacks now may yet come, or its call just fails.
    fn may_be_missing(&self, analysis: &Analysis, module: Atom) -> bool {
        let state = &*self.loaded.state;
        analysis.is_open
            || self.options.is_incomplete
            || state.reflection.has_principle_on_demand()
            || state.program.find_module(module).is_some_and(|module| module.unknown_fails)
            || state.flags.unknown != Unknown::Error
    }

    fn guards(&self, clause: usize) -> Guards {
        let mut guards = Guards::default();
        for (name, arguments) in self.outline.clauses[clause].body.subterms().filter_map(Term::as_callable) {
            match (self.loaded.machine.atoms.text(name), arguments) {
                ("catch", [_, _, _]) => guards.catches = true,
                ("current_predicate", [asked] | [_, asked]) | ("predicate_property", [asked, _]) => {
                    guards.asked.extend(asked.subterms().filter_map(Term::functor).map(|functor| functor.name));
                }
                _ => {}
            }
        }
        guards
    }

    fn report_idle_rules(
        &mut self,
        analysis: &Analysis<'a>,
        patterns: &[Pattern],
        named: &FxHashSet<Atom>,
    ) -> Result<()> {
        if patterns.is_empty() {
            return Ok(());
        }
        let defined = self.outline.predicates.iter().map(|predicate| (predicate.module, predicate.functor));
        let called = analysis.unknown.iter().map(|&(module, functor, _)| (module, functor));
        let mut known = FxHashMap::<_, FxHashSet<u32>>::default();
        for (module, functor) in defined.chain(called).chain(analysis.asserted.iter().copied()) {
            if self.loaded.solve_rule_naming(module, functor).is_none() {
                for symbol in [Some(functor.name), None] {
                    known.entry((module, symbol)).or_default().insert(functor.arity);
                }
            }
        }
        for &Pattern { clause, module, symbol, ref arities } in patterns {
            let (found, arity) = (known.get(&(module, symbol)), *arities.start());
            let note = match (found, symbol) {
                (Some(found), _) if found.iter().any(|arity| arities.contains(arity)) => continue,
                _ if arity == u32::MAX => "its argument is not a name; quote it".to_owned(),
                (None, Some(name)) if named.contains(&name) => continue,
                (_, Some(name)) => {
                    let functor = Functor { name, arity };
                    match self.loaded.resolve(&self.outline, module, functor)? {
                        Callee::System(_) => {
                            format!("{} is built in, and never reflected", self.indicator(atom::USER, functor))
                        }
                        _ => format!("the program neither defines nor calls {}", self.indicator(module, functor)),
                    }
                }
                (_, None) => "no predicate has as many arguments as its head asks for".to_owned(),
            };
            let diagnostic = Diagnostic::warning("this solve rule matches no predicate").note(note);
            self.findings.push(super::Finding { clause, span: Default::default(), diagnostic });
        }
        Ok(())
    }
}
