//! Follows every goal of a program, and infers its meta-moding on the way.
//!
//! The moding is that of Apt and Ben-Eliyahu: an argument is in a predicate's mode if the predicate may call it. The
//! arguments of a goal wait with its predicate until they enter its mode, so each subterm is visited at most once, and
//! the time is linear in the program.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::grammar::translate_body;
use tain_compiler::term::{Kind, Term, Var};
use tain_vm::{Atom, Functor, Result, atom};

use super::outline::{Argument, Callee, Loaded, Outline};

/// An argument that a closure is given by the predicate that calls it.
const GIVEN: Term = Term::var(Var(u32::MAX));

/// An argument of one of the program's predicates: the index of that, and the position from 0.
pub type Slot = (usize, usize);

/// A term in a place from which it may be called.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    /// The index of its clause.
    pub clause: usize,
    pub term: Term<'a>,
    module: Atom,
    /// How many arguments it is given when it is called.
    extra: usize,
    /// The innermost argument of a program's predicate that holds it.
    pub through: Option<Slot>,
    /// The built-in that calls it, if that is more than a control construct.
    pub caller: Option<Functor>,
    /// Whether only an inferred mode, or an `assert`, says that it is a goal.
    pub is_inferred: bool,
    /// Whether it is in a clause that the program asserts, whose variables may be bound by then.
    is_asserted: bool,
}

/// Why an argument is in a mode.
#[derive(Clone, Copy)]
pub enum Reason<'a> {
    Declared,
    /// It is the variable at `site`, which in the end is called at `last`.
    Called {
        site: Site<'a>,
        last: Site<'a>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fault {
    /// A meta-variable that is not an argument of the head.
    Unguarded,
    /// A meta-variable that is this argument of the head, which the declared mode lacks.
    Undeclared(usize),
    /// A closure that is not written where it is called.
    Closure,
    /// A goal that is an argument which a closure is given.
    Given,
    /// A goal or a clause that is put together as the program runs.
    Computed,
    NotCallable,
}

pub struct Analysis<'a> {
    pub modes: FxHashMap<Slot, Reason<'a>>,
    pub faults: Vec<(Fault, Site<'a>)>,
    /// The calls of predicates that the program does not define, each with its module.
    pub unknown: Vec<(Atom, Functor, Site<'a>)>,
    /// The predicates that the program asserts clauses for, each with its module.
    pub asserted: FxHashSet<(Atom, Functor)>,
    /// The arguments that are not always called with the same number of arguments more.
    pub ambiguous: FxHashSet<Slot>,
    /// Whether it may add clauses for any other predicate as it runs.
    pub is_open: bool,
}

struct Walk<'a, 'o> {
    loaded: &'o mut Loaded<'a>,
    outline: &'o Outline<'a>,
    found: Analysis<'a>,
    pending: Vec<Site<'a>>,
    /// The terms that are goals if their argument enters a mode.
    waiting: FxHashMap<Slot, Vec<Site<'a>>>,
    /// The meta-variables that are several arguments of their head. They wait, since one of those may enter the mode
    /// for another reason.
    undecided: VecDeque<Site<'a>>,
    /// For a clause and a variable, the arguments of the head that it is.
    positions: FxHashMap<(usize, Var), Vec<usize>>,
    indexed: FxHashSet<usize>,
}

pub fn analyse<'a>(loaded: &mut Loaded<'a>, outline: &Outline<'a>) -> Result<Analysis<'a>> {
    let declared = outline.predicates.iter().enumerate().flat_map(|(index, predicate)| {
        predicate.declared_mode.iter().flatten().map(move |&position| ((index, position), Reason::Declared))
    });
    let (faults, unknown, asserted, ambiguous) = Default::default();
    let found = Analysis { modes: declared.collect(), faults, unknown, asserted, ambiguous, is_open: false };
    let (pending, waiting, undecided, positions, indexed) = Default::default();
    let mut walk = Walk { loaded, outline, found, pending, waiting, undecided, positions, indexed };
    for (index, clause) in outline.clauses.iter().enumerate() {
        walk.pending.push(Site {
            clause: index,
            term: clause.body,
            module: clause.module,
            extra: 0,
            through: None,
            caller: None,
            is_inferred: false,
            is_asserted: false,
        });
        walk.drain()?;
    }
    while let Some(site) = walk.undecided.pop_front() {
        walk.demand(site, true);
        walk.drain()?;
    }
    Ok(walk.found)
}

impl<'a> Walk<'a, '_> {
    fn drain(&mut self) -> Result<()> {
        while let Some(site) = self.pending.pop() {
            match site.term.as_callable() {
                None if site.term.as_var().is_some() => self.variable(site),
                None | Some((atom::AT, [_, _])) => self.fault(Fault::NotCallable, site),
                Some((atom::DOWN | atom::UP, [_])) => self.fault(Fault::Computed, site),
                Some((atom::COLON, &[module, term])) => match module.as_atom() {
                    Some(module) => self.pending.push(Site { term, module, ..site }),
                    None => self.fault(Fault::Computed, site),
                },
                Some(_) if site.extra > 0 => {
                    let term = self.extend(site.term, &vec![GIVEN; site.extra]);
                    self.pending.push(Site { term, extra: 0, ..site });
                }
                Some((name, arguments)) => self.goal(site, Functor::new(name, arguments.len()), arguments)?,
            }
        }
        Ok(())
    }

    fn fault(&mut self, fault: Fault, site: Site<'a>) {
        if fault != Fault::NotCallable || !site.is_inferred {
            self.found.faults.push((fault, site));
        }
    }

    /// A callable `closure` with `more` arguments. Those that stand for none in the source get its place.
    fn extend(&self, closure: Term<'a>, more: &[Term<'a>]) -> Term<'a> {
        let Some((name, own)) = closure.as_callable() else { return closure };
        let placed = more.iter().map(|&term| if is_given(term) { term.at(closure.span) } else { term });
        Term::compound(self.loaded.arena, name, &own.iter().copied().chain(placed).collect::<Vec<_>>()).at(closure.span)
    }

    fn goal(&mut self, site: Site<'a>, functor: Functor, arguments: &'a [Term<'a>]) -> Result<()> {
        let inner = Site { caller: Some(functor), ..site };
        match (functor.name, arguments) {
            (atom::COMMA | atom::SEMICOLON | atom::BAR | atom::ARROW | atom::SOFT_ARROW, [_, _]) | (atom::NOT, [_]) => {
                self.pending.extend(arguments.iter().rev().map(|&term| Site { term, ..site }));
            }
            (atom::CALL, [closure, more @ ..]) => self.call(Site { term: *closure, ..inner }, more),
            _ => match (self.loaded.resolve(self.outline, site.module, functor)?, arguments) {
                (Callee::Program(index), _) => self.program_goal(site, index, arguments),
                (_, &[_, term]) if functor.name == atom::CARET => self.pending.push(Site { term, ..site }),
                (Callee::System(_), &[parameters, term, ref more @ ..]) if self.loaded.is_lambda(functor) => {
                    let list = parameters.unpack(atom::SLASH).map_or(parameters, |[_, list]| list);
                    match list.list_items() {
                        (_, end) if end.as_var().is_some() => self.fault(Fault::Computed, Site { term: end, ..site }),
                        (taken, _) => self.call(Site { term, ..inner }, more.get(taken.len()..).unwrap_or_default()),
                    }
                }
                (Callee::System(kinds), _) => {
                    kinds
                        .iter()
                        .zip(arguments)
                        .rev()
                        .for_each(|(&kind, &term)| self.argument(kind, Site { term, ..inner }));
                }
                (Callee::Reflective, _) => self.fault(Fault::Computed, site),
                (Callee::Unknown, _) => self.found.unknown.push((site.module, functor, site)),
            },
        }
        Ok(())
    }

    /// Follows `call(Closure, More...)`.
    fn call(&mut self, mut site: Site<'a>, more: &[Term<'a>]) {
        while let Some([module, term]) = site.term.unpack(atom::COLON)
            && let Some(module) = module.as_atom()
        {
            site = Site { term, module, ..site };
        }
        self.pending.push(match site.term.as_callable() {
            Some((atom::COLON, [_, _]) | (atom::DOWN, [_])) | None => Site { extra: more.len(), ..site },
            Some(_) => Site { term: self.extend(site.term, more), ..site },
        });
    }

    /// Follows an argument of a built-in.
    fn argument(&mut self, kind: Argument, site: Site<'a>) {
        match kind {
            Argument::Data => {}
            Argument::Closure(extra) => self.pending.push(Site { extra, ..site }),
            Argument::GrammarBody if matches!(site.term.kind, Kind::Var(_) | Kind::Compound(atom::DOWN, [_])) => {
                self.pending.push(Site { extra: 2, ..site });
            }
            Argument::GrammarBody => {
                // The lists between the parts are given too, so their numbers only have to differ from the clause's.
                let given = GIVEN.at(site.term.span);
                match translate_body(self.loaded.arena, site.term, given, given, &mut (u32::MAX / 2)) {
                    Ok(term) => self.pending.push(Site { term, ..site }),
                    Err(error) if error.culprit().as_var().is_some() => {}
                    Err(error) => self.fault(Fault::NotCallable, Site { term: error.culprit(), ..site }),
                }
            }
            Argument::Clause => self.asserted(site),
            Argument::Computed => self.fault(Fault::Computed, site),
            Argument::File => {
                self.found.is_open = true;
                self.fault(Fault::Computed, site);
            }
        }
    }

    fn asserted(&mut self, site: Site<'a>) {
        let (mut head, mut module) = (site.term, site.module);
        loop {
            match head.as_callable() {
                Some((atom::COLON, &[prefix, rest])) if let Some(prefix) = prefix.as_atom() => {
                    (head, module) = (rest, prefix)
                }
                Some((atom::NECK, &[rest, term])) => {
                    self.pending.push(Site { term, module, is_inferred: true, is_asserted: true, ..site });
                    head = rest;
                }
                None | Some((atom::COLON, [_, _]) | (atom::DOWN, [_])) => return self.argument(Argument::File, site),
                Some((name, arguments)) => {
                    self.found.asserted.insert((module, Functor::new(name, arguments.len())));
                    return;
                }
            }
        }
    }

    fn program_goal(&mut self, site: Site<'a>, index: usize, arguments: &'a [Term<'a>]) {
        let predicate = &self.outline.predicates[index];
        for (position, &term) in arguments.iter().enumerate().rev() {
            let (slot, kind) = ((index, position), predicate.arguments.get(position));
            let mut site = Site { term, through: Some(slot), caller: None, ..site };
            if !matches!(kind, Some(Argument::Closure(_) | Argument::GrammarBody)) {
                (site.module, site.is_inferred) = (predicate.module, true);
            }
            match self.found.modes.get(&slot) {
                Some(reason) => self.pending.push(Site { extra: reason.extra(), ..site }),
                // An argument can enter a mode only through a clause with a body.
                None if predicate.has_rules => self.waiting.entry(slot).or_default().push(site),
                None => {}
            }
        }
    }

    fn variable(&mut self, site: Site<'a>) {
        if is_given(site.term) {
            return self.fault(Fault::Given, site);
        }
        if site.is_asserted {
            return self.fault(Fault::Computed, site);
        }
        if self.indexed.insert(site.clause) {
            let arguments = self.outline.clauses[site.clause].head.as_callable().map_or(&[][..], |head| head.1);
            for (position, var) in arguments.iter().enumerate().filter_map(|(at, term)| Some((at, term.as_var()?))) {
                self.positions.entry((site.clause, var)).or_default().push(position);
            }
        }
        if site.extra > 0 && site.caller.is_some() {
            self.fault(Fault::Closure, site);
        }
        self.demand(site, false);
    }

    /// Sees to it that the meta-variable at `site` is an argument in the mode of its clause's head.
    fn demand(&mut self, site: Site<'a>, may_choose: bool) {
        let positions = site.term.as_var().and_then(|var| self.positions.get(&(site.clause, var)));
        let (Some(index), Some(positions)) = (self.outline.clauses[site.clause].predicate, positions) else {
            return match (site.extra, site.caller) {
                (0, _) => self.fault(Fault::Unguarded, site),
                (_, None) => self.fault(Fault::Closure, site),
                _ => {}
            };
        };
        let slot = (index, positions[0]);
        let mut slots = positions.iter().map(|&position| (index, position));
        if let Some(slot) = slots.find(|slot| self.found.modes.contains_key(slot)) {
            if self.found.modes[&slot].extra() != site.extra {
                self.found.ambiguous.insert(slot);
            }
            return;
        }
        if self.outline.predicates[index].declared_mode.is_some() {
            return self.fault(Fault::Undeclared(slot.1), site);
        }
        if positions.len() > 1 && !may_choose {
            return self.undecided.push_back(site);
        }
        let last = match site.through.map(|slot| self.found.modes[&slot]) {
            Some(Reason::Called { last, .. }) => last,
            _ => site,
        };
        self.found.modes.insert(slot, Reason::Called { site, last });
        let woken = self.waiting.remove(&slot).into_iter().flatten();
        self.pending.extend(woken.rev().map(|waiter| Site { extra: site.extra, ..waiter }));
    }
}

impl Reason<'_> {
    /// How many arguments the predicate gives to what it calls.
    fn extra(&self) -> usize {
        match self {
            Reason::Declared => 0,
            Reason::Called { site, .. } => site.extra,
        }
    }
}

fn is_given(term: Term) -> bool {
    term.as_var().is_some_and(|var| var.0 >= u32::MAX / 2)
}
