//! Raising an exception, and unwinding to the `catch/3` that takes it.

use super::frames::Choice;
use super::interrupts::Hook;
use super::pc::Pc;
use super::{Exit, Machine, Signal, Site};
use crate::code::{Class, Op};
use crate::term::error::{Error, ErrorKind, Result};
use crate::term::stack::WORD;
use crate::term::{Atom, Bag, Cell, Functor, Record, atom};

/// Enough of the heap's slack for an error term.
const RESERVE: usize = 1 << 20;

#[derive(Default)]
pub(super) struct Thrown {
    /// Where the last exception was raised, innermost first.
    trace: Vec<Pc>,
    /// The same for the last one that had to wait for a cleanup.
    waiting: Vec<Pc>,
}

/// The predicate that an instruction is the inline code of.
fn inlined_predicate(op: Op) -> Option<(&'static str, usize)> {
    Some(match op {
        Op::IfLess | Op::IfLessInt => ("<", 2),
        Op::IfAtMost | Op::IfAtMostInt => ("=<", 2),
        Op::IfGreaterInt => (">", 2),
        Op::IfAtLeastInt => (">=", 2),
        Op::IfEqual | Op::IfEqualInt => ("=:=", 2),
        Op::IfUnequal | Op::IfUnequalInt => ("=\\=", 2),
        Op::CheckOrder => ("compare", 3),
        Op::Arg => ("arg", 3),
        Op::Functor | Op::FunctorOf => ("functor", 3),
        Op::OpenBag | Op::AddToBag | Op::CloseBag => ("findall", 3),
        Op::CallTerm | Op::ExecuteTerm => ("call", 1),
        _ if (Op::Evaluate..=Op::Binary).contains(&op) => ("is", 2),
        _ => return None,
    })
}

impl Machine {
    /// Raises `error` from the running built-in.
    pub fn raise(&mut self, error: Error) {
        let functor = self.key(self.running).1;
        let is_public = matches!(self.exit, Exit::Builtin { .. }) && !self.atoms.text(functor.name).starts_with('$');
        self.thrown.trace = self.trace(self.site, (self.e, self.cp));
        let pc = self.throw(error, is_public.then_some(functor));
        self.pc = pc;
    }

    /// Raises again, from the running built-in, the ball that has waited for a cleanup.
    pub fn raise_again(&mut self, ball: Cell) {
        self.thrown.trace = self.thrown.waiting.clone();
        self.pc = self.throw(ErrorKind::Ball(ball).into(), None);
    }

    /// Raises `error` from the instruction at the machine's `pc`, and gives the address at which to go on.
    #[cold]
    pub(super) fn raise_here(&mut self, error: Error) -> Pc {
        let (pc, op) = (self.pc, self.pc.op());
        let site = if op.class() == Class::Internal || self.stubs.contains(pc) { self.site } else { pc };
        self.thrown.trace = self.trace(site, if pc.has_environment() { self.links(self.e) } else { (self.e, self.cp) });
        let culprit = inlined_predicate(op).map(|(name, arity)| Functor::new(self.atoms.intern_static(name), arity));
        self.throw(error, culprit)
    }

    /// Raises `error` from a state whose environments cannot be followed.
    pub(super) fn unwind(&mut self, error: Error) -> Pc {
        self.thrown.trace = vec![self.site];
        self.throw(error, None)
    }

    /// Where the last exception was raised, innermost first.
    pub fn thrown_from(&self) -> Vec<Site> {
        self.thrown.trace.iter().filter_map(|&pc| self.site_at(pc)).collect()
    }

    fn throw(&mut self, error: Error, culprit: Option<Functor>) -> Pc {
        self.heap.woken.clear();
        let exit = match *error.0 {
            ErrorKind::Halt(status) => Exit::Halt(status),
            ErrorKind::Signal => Exit::Signal(self.signals.take().unwrap_or(Signal::Interrupt)),
            kind => {
                if let ErrorKind::Resource(_) = kind {
                    // Unwinding frees the stacks, but the memory may have gone on atoms.
                    self.request_atom_collection();
                    self.request_collection();
                }
                let ball = self.record_ball(kind, culprit).or_else(|_| self.record_ball(*Error::memory().0, None));
                match self.find_catcher(ball.expect("the heap's slack has room for a resource error")) {
                    Ok(pc) => return pc,
                    Err(ball) => Exit::Uncaught(ball),
                }
            }
        };
        self.stop(exit, self.stubs.fail);
        Pc::STOP
    }

    /// Lets `work` use the heap's slack if the heap is full.
    fn with_reserve<T>(&mut self, work: impl FnOnce(&mut Machine) -> T) -> T {
        let ceiling = self.heap.ceiling;
        self.heap.ceiling = ceiling.max(self.heap.cells.top + RESERVE).min(self.heap.cells.end());
        let result = work(self);
        self.heap.ceiling = ceiling;
        result
    }

    fn record_ball(&mut self, kind: ErrorKind, culprit: Option<Functor>) -> Result<Record> {
        self.with_reserve(|m| m.ball(kind, culprit).and_then(|ball| m.heap.capture(&[ball], true)))
    }

    /// The term for an error of the predicate `culprit`. A halt or a signal has none, and gives a system error.
    pub fn ball(&mut self, kind: ErrorKind, culprit: Option<Functor>) -> Result<Cell> {
        let mut word = |text: &'static str| Cell::from(self.atoms.intern_static(text));
        let (name, arguments): (_, &[Cell]) = match kind {
            ErrorKind::Ball(ball) => return Ok(ball),
            ErrorKind::Formal(formal) => return self.error_term(formal, culprit, None),
            ErrorKind::System(text) => {
                let (formal, text) = (word("system_error"), self.atoms.transient(&text));
                return self.error_term(formal, culprit, Some(text));
            }
            ErrorKind::Halt(_) | ErrorKind::Signal => ("system_error", &[]),
            ErrorKind::Instantiation => ("instantiation_error", &[]),
            ErrorKind::Uninstantiation(term) => ("uninstantiation_error", &[term]),
            ErrorKind::Type(kind, term) => ("type_error", &[word(kind), term]),
            ErrorKind::Domain(domain, term) => ("domain_error", &[word(domain), term]),
            ErrorKind::Existence(kind, term) => ("existence_error", &[word(kind), term]),
            ErrorKind::Permission(action, kind, term) => ("permission_error", &[word(action), word(kind), term]),
            ErrorKind::Representation(limit) => ("representation_error", &[word(limit)]),
            ErrorKind::Evaluation(fault) => ("evaluation_error", &[word(fault)]),
            ErrorKind::Resource(resource) => ("resource_error", &[word(resource)]),
            ErrorKind::Syntax(text) => ("syntax_error", &[self.atoms.transient(&text).into()]),
        };
        let formal = self.heap.new_compound(self.atoms.intern_static(name), arguments)?;
        self.error_term(formal, culprit, None)
    }

    fn error_term(&mut self, formal: Cell, culprit: Option<Functor>, message: Option<Atom>) -> Result<Cell> {
        let heap = &mut self.heap;
        let culprit = if let Some(functor) = culprit { heap.new_indicator(functor)? } else { heap.new_var()? };
        let message = if let Some(text) = message { text.into() } else { heap.new_var()? };
        let context = heap.new_compound(atom::CONTEXT, &[culprit, message])?;
        heap.new_compound(atom::ERROR, &[formal, context])
    }

    /// The choicepoint of the next `catch/3`, cleanup or query that an exception must stop at.
    ///
    /// Going back to a cleanup undoes the bindings that tell which `catch/3` had exited. So those are all emptied
    /// first, as far as a catcher that is running.
    fn next_handler(&mut self) -> usize {
        let mut b = self.b;
        loop {
            let alternative = self.alternative_of(b);
            if alternative == self.stubs.catch && !self.heap.deref(self.saved(b)[0]).is_var() {
                self.set_choice(b, Choice::Alternative, self.stubs.discard.0);
            } else if alternative == self.stubs.cleanup {
                self.set_choice(b, Choice::Alternative, self.stubs.doomed.0);
            } else if [self.stubs.catch, self.stubs.doomed, self.stubs.exhausted].contains(&alternative) {
                return b.max(self.cleanup);
            }
            b = self.choice(b, Choice::Previous);
        }
    }

    /// Unwinds, and gives the code that handles the ball, or else the ball on the heap.
    fn find_catcher(&mut self, mut record: Record) -> std::result::Result<Pc, Cell> {
        loop {
            let b = self.next_handler();
            self.cut_to(b);
            self.restore_choice();
            self.drop_bags(b);
            self.reconsider_memory();
            let Ok(ball) = self.with_reserve(|m| m.heap.paste_term(&record)) else {
                record = self.record_ball(*Error::memory().0, None).expect("the heap's slack has room for it");
                continue;
            };
            if b == self.cleanup {
                self.thrown.waiting = self.thrown.trace.clone();
                let goal = self.pop_cleanup();
                return Ok(self.call_hook(Hook::CleanupAndThrow, &[goal, ball]));
            } else if self.alternative_of(b) == self.stubs.exhausted {
                return Err(ball);
            } else if self.heap.unify(self.get(1), ball) {
                self.pop_choice();
                self.continue_with(self.get(2));
                return Ok(self.pc);
            }
            self.heap.woken.clear();
            self.restore_choice();
            self.pop_choice();
        }
    }

    pub(super) fn pop_bag(&mut self) -> Bag {
        let (bag, _) = self.bags.pop().expect("the compiler opens a bag before it closes one");
        self.release(size_of::<(Bag, usize)>() + bag.cells().len() * WORD);
        bag
    }

    /// Ends every `findall/3` that began after the choicepoint at `b`.
    pub(super) fn drop_bags(&mut self, b: usize) {
        while self.bags.last().is_some_and(|&(_, opened_at)| opened_at >= b) {
            self.pop_bag();
        }
    }
}
