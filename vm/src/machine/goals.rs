//! Calling a term, and the ways in which a built-in can go on other than by returning.

use super::dispatch::Flow;
use super::frames::level;
use super::pc::Pc;
use super::predicates::Predicate;
use super::{Code, Definition, Exit, Machine, PredId};
use crate::term::error::{Error, Result};
use crate::term::stack::WORD;
use crate::term::{Atom, Cell, Functor, atom};

/// The predicates that `call/N` has found lately, by the module, the closure's atom or functor, and `N`.
pub(super) struct Closures([(Cell, Cell, u16, usize); Closures::SIZE]);

impl Default for Closures {
    fn default() -> Closures {
        Closures([(Cell::NIL, Cell::NIL, 0, 0); Closures::SIZE])
    }
}

impl Closures {
    const SIZE: usize = 128;

    #[inline(always)]
    fn row(symbol: Cell, arity: u16) -> usize {
        ((symbol.0 >> 32) as usize * 3 + (symbol.0 >> 4) as usize + usize::from(arity)) % Closures::SIZE
    }

    /// The address of the predicate.
    #[inline(always)]
    pub fn find(&self, module: Cell, symbol: Cell, arity: u16) -> Option<usize> {
        let row = &self.0[Closures::row(symbol, arity)];
        (row.1 == symbol && row.0 == module && row.2 == arity).then_some(row.3)
    }

    fn remember(&mut self, module: Cell, symbol: Cell, arity: u16, predicate: &Predicate) {
        self.0[Closures::row(symbol, arity)] =
            (module, symbol, arity, std::ptr::from_ref(predicate).expose_provenance());
    }
}

impl Machine {
    /// Takes the instruction at `pc` as the last call, unless it is the machine's own.
    #[inline(always)]
    pub(super) fn note_site(&mut self, pc: Pc) {
        if !self.stubs.contains(pc) {
            self.site = pc;
        }
    }

    /// The innermost module of a goal or a closure, what it qualifies, and the functor of that.
    #[inline(always)]
    pub(super) fn split_goal(&self, mut module: Cell, mut goal: Cell) -> Result<(Atom, Cell, Functor)> {
        for _ in 0..=self.heap.used() {
            let functor = match self.heap.as_compound(goal) {
                Some(compound) if compound.is(atom::COLON, 2) => {
                    (module, goal) = (self.heap.arg(compound, 0), self.heap.arg(compound, 1));
                    continue;
                }
                Some(compound) => compound.functor(),
                None => Functor::new(goal.as_atom().ok_or_else(|| Error::expected("callable", goal))?, 0),
            };
            return Ok((module.as_atom().ok_or_else(|| Error::expected("module", module))?, goal, functor));
        }
        Err(Error::cyclic())
    }

    /// Calls the closure in the first of `arity` registers, with the others as further arguments.
    #[inline]
    pub(super) fn call_term(&mut self, module: Cell, arity: usize) -> Result<Flow> {
        // The goals that run after an exception or a failure has unwound, handlers and cleanups, all start here.
        if self.heap.has_switched {
            return Ok(self.stop_to_switch());
        }
        self.note_site(self.pc);
        let (module, goal, functor) = self.split_goal(module, self.argument(0))?;
        let (own, extra) = (functor.arity as usize, arity - 1);
        let callee = self.predicate(module, Functor::new(functor.name, own + extra))?;
        let symbol = if own == 0 { goal } else { Cell::header(functor) };
        self.closures.remember(module.into(), symbol, arity as u16, &self.predicates[callee]);
        let registers = self.x.slice_mut(self.x.base(), own + arity);
        match own {
            0 => (0..extra).for_each(|index| registers[index] = registers[index + 1]),
            1 => {}
            _ => (0..extra).rev().for_each(|index| registers[own + index] = registers[index + 1]),
        }
        if own > 0 {
            let arguments = self.heap.cells.slice(self.heap.open(goal).arguments, own);
            registers.iter_mut().zip(arguments).for_each(|(register, &argument)| *register = argument);
        }
        let entry = self.predicates[callee].entry;
        if self.heap.cells.top >= self.signals.limit() { self.trap(own + extra, entry) } else { Ok(Flow::Goto(entry)) }
    }

    /// Calls `goal` once the goals that have been woken have run.
    pub(super) fn call_later(&mut self, module: Cell, goal: Cell) -> Result<Flow> {
        let goal = self.heap.new_compound(atom::COLON, &[module, goal])?;
        self.set(0, goal);
        Ok(Flow::Goto(self.stubs.call))
    }

    /// Enters a predicate whose definition is [`Definition::Qualified`].
    pub(super) fn qualify(&mut self, id: PredId) -> Result<Flow> {
        let Definition::Qualified { target, mut arguments } = self.definition(id) else {
            return Ok(Flow::Goto(self.predicates[id].entry));
        };
        let module = self.predicates[id].module.into();
        while arguments != 0 {
            let index = arguments.trailing_zeros() as usize;
            arguments &= arguments - 1;
            let argument = self.argument(index);
            if !self.heap.as_compound(argument).is_some_and(|compound| compound.is(atom::COLON, 2)) {
                let qualified = self.heap.new_compound(atom::COLON, &[module, argument])?;
                self.set(index, qualified);
            }
        }
        Ok(Flow::Goto(self.predicates[target].entry))
    }

    /// Makes the running built-in end in a call of `goal`, in the library's module unless it says otherwise.
    #[inline]
    pub fn continue_with(&mut self, goal: Cell) {
        self.set(0, goal);
        self.pc = self.stubs.call;
    }

    /// Makes the running built-in end in a call of a predicate.
    pub fn continue_with_predicate(&mut self, id: PredId, arguments: &[Cell]) {
        self.x.slice_mut(self.x.base(), arguments.len()).copy_from_slice(arguments);
        self.pc = self.predicates[id].entry;
    }

    /// Goes on from [`Exit::Resolve`] with the predicate's new definition.
    pub fn repeat_call(&mut self, id: PredId) {
        self.pc = self.predicates[id].entry;
    }

    /// Makes the running built-in, which has bound nothing, end in a call of `code`.
    pub fn continue_with_code(&mut self, code: &Code, arguments: &[Cell]) {
        arguments.iter().enumerate().for_each(|(register, &cell)| self.set(register, cell));
        self.pc = code.0;
    }

    /// A number for the choicepoints that there are now.
    pub fn choice_depth(&self) -> usize {
        self.b - self.choices.base()
    }

    /// Makes the running built-in end in a cut of the query's choicepoints beyond `depth`.
    pub fn continue_with_cut(&mut self, depth: usize) {
        let stays = |&b: &usize| b - self.choices.base() <= depth || self.alternative_of(b) == self.stubs.exhausted;
        let b = self.choicepoints().find(stays).unwrap_or(self.b);
        self.set(0, level(b));
        self.pc = self.stubs.cut;
    }

    /// Makes backtracking call the running built-in again, with `state` in the registers after its arguments.
    #[inline]
    pub fn push_redo(&mut self, arity: usize, state: &[Cell]) -> Result<()> {
        let Exit::Builtin { index, .. } = self.exit else { unreachable!("a built-in is running") };
        let call = [index.into(), self.running.as_u32().into(), self.site.0 as i64].map(Cell::int);
        self.push_choice_of(self.stubs.redo, arity, [state, &call])
    }

    /// The arguments and the state that each built-in with more answers has saved.
    pub fn redo_registers(&self) -> impl Iterator<Item = &[Cell]> {
        let redos = self.choicepoints().filter(|&b| self.alternative_of(b) == self.stubs.redo);
        redos.filter_map(|b| Some(self.saved(b).split_last_chunk::<3>()?.0))
    }

    pub(super) fn redo(&mut self) -> Result<Flow> {
        self.restore_choice();
        let end = self.x.base() + self.saved(self.b).len() * WORD;
        let [index, running, site] = [3, 2, 1].map(|back| self.x.get(end - back * WORD).0 >> 3);
        self.pop_choice();
        (self.running, self.site.0) = (PredId::from_u32(running as u32), site as usize);
        let (module, functor) = self.key(self.running);
        let exit = Exit::Builtin { index: index as u32, module, arity: functor.arity as u16, is_redo: true };
        Ok(self.stop(exit, self.stubs.proceed))
    }
}
