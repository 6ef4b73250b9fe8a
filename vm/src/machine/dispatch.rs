//! Running linked code: the registers that live in processor registers, and the handlers that pass them on.
//!
//! Each instruction is written once, as a [`Step`]. An optimised build for a known processor *threads* the steps:
//! every handler ends by calling the next in tail position, which the optimiser turns into a jump. It does so only if
//! no local's address escapes, so a fast path is all inlined and a general path is a function of its own. Any other
//! build runs the same handlers from a loop.
//!
//! [`Registers`] reads and writes memory unchecked. That is sound for verified code from the compiler, which is all
//! that the steps are given; debug builds check every access.

use super::pc::Pc;
use super::predicates::Predicate;
use super::{Machine, frames::Choice};
use crate::code::{Op, linked, with_every_op};
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, Record, tag};

pub(super) const THREADED: bool = cfg!(all(threaded, not(debug_assertions)));

/// Where control goes after an instruction.
#[derive(Clone, Copy)]
pub(super) enum Flow {
    Next,
    /// To a label of the instruction.
    Branch(i32),
    Goto(Pc),
    Fail,
    /// From a fast path that has changed nothing: the general path must do the work.
    General,
    /// From a fast path that has met floats or two compound terms: it must run again, in a handler of its own.
    Deep,
    /// From a fast path: the machine's `exit` says why it stops.
    Stop,
}

impl Flow {
    #[inline(always)]
    pub fn test(holds: bool, otherwise: i32) -> Flow {
        if holds { Flow::Next } else { Flow::Branch(otherwise) }
    }

    #[inline(always)]
    pub fn require(holds: bool) -> Flow {
        if holds { Flow::Next } else { Flow::Fail }
    }
}

/// What an instruction does.
pub(super) trait Step: Sized {
    /// The common cases. It calls nothing that is not inlined, and binds no attributed variable.
    #[inline(always)]
    fn fast(&self, _: &mut Registers) -> Flow {
        Flow::General
    }

    /// The cases that the fast path leaves. The machine's `pc` is at the instruction.
    fn general(&self, _: &mut Machine) -> Result<Flow> {
        unreachable!("the fast path covers every case")
    }
}

/// The state that goes from handler to handler. The machine's own heap top is out of date meanwhile.
pub(super) struct Registers {
    pub pc: Pc,
    machine: *mut Machine,
    x: *mut Cell,
    /// The top of the heap.
    pub h: usize,
    /// A constant in each handler: whether this is the second run after [`Flow::Deep`].
    pub is_deep: bool,
}

impl Registers {
    #[inline(always)]
    pub fn m(&mut self) -> &mut Machine {
        // SAFETY: `Machine::enter` lends the machine for as long as handlers run.
        unsafe { &mut *self.machine }
    }

    #[inline(always)]
    pub fn x(&self, register: u16) -> Cell {
        // SAFETY: there is a register for every `u16`.
        unsafe { *self.x.add(register.into()) }
    }

    #[inline(always)]
    pub fn set(&mut self, register: u16, cell: Cell) -> Flow {
        // SAFETY: there is a register for every `u16`.
        unsafe { *self.x.add(register.into()) = cell };
        Flow::Next
    }

    /// Like [`Registers::set`], in a short loop that the optimiser must not make a call or a wide move of.
    #[inline(always)]
    pub fn set_alone(&mut self, register: u16, cell: Cell) {
        // SAFETY: there is a register for every `u16`.
        unsafe { self.x.add(register.into()).write_volatile(cell) };
    }

    /// The address of the first register.
    #[inline(always)]
    pub fn first_register(&self) -> usize {
        self.x.expose_provenance()
    }

    /// A word of one of the stacks.
    #[inline(always)]
    pub fn read(&mut self, address: usize) -> Cell {
        debug_assert!(self.m().owns(address));
        // SAFETY: cells and frames hold addresses only of words in the stacks.
        unsafe { *std::ptr::with_exposed_provenance(address) }
    }

    #[inline(always)]
    pub fn write(&mut self, address: usize, cell: Cell) {
        debug_assert!(self.m().owns(address));
        // SAFETY: as for `read`; and each stack has room past its limit for what is pushed between two tests.
        unsafe { *std::ptr::with_exposed_provenance_mut(address) = cell }
    }

    /// Copies at least `count` words, one at a time: wider moves would stall on the stores just before them.
    #[inline(always)]
    pub fn copy_words(&mut self, from: usize, to: usize, count: usize) {
        let from = std::ptr::with_exposed_provenance::<Cell>(from);
        let to = std::ptr::with_exposed_provenance_mut::<Cell>(to);
        // SAFETY: both ranges are in the registers or the choicepoints, which have spare words after them.
        let copy = |index: usize| unsafe { to.add(index).write_volatile(from.add(index).read_volatile()) };
        (0..4).for_each(copy);
        let mut done = 4;
        while done < count {
            (done..done + 2).for_each(copy);
            done += 2;
        }
    }

    /// The field of the newest choicepoint.
    #[inline(always)]
    pub fn choice(&mut self, field: Choice) -> usize {
        let b = self.m().b;
        self.read(field.at(b)).0 as usize
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Cell) {
        self.write(self.h, cell);
        self.h += WORD;
    }

    #[inline(always)]
    pub fn push_var(&mut self) -> Cell {
        let var = Cell::pointer(self.h, tag::REF);
        self.push(var);
        var
    }

    /// Follows a cell to a term that is not a bound variable.
    #[inline(always)]
    pub fn deref(&mut self, mut cell: Cell) -> Cell {
        while cell.is_var() {
            let next = self.read(cell.address());
            if next == cell {
                break;
            }
            cell = next;
        }
        cell
    }

    /// Dereferences a register in place.
    #[inline(always)]
    pub fn look(&mut self, register: u16) -> Cell {
        let mut cell = self.x(register);
        if cell.is_var() {
            cell = self.deref(cell);
            self.set(register, cell);
        }
        cell
    }

    /// Binds an unbound variable without attributes.
    #[inline(always)]
    pub fn bind(&mut self, var: Cell, value: Cell) {
        debug_assert!(var.tag() == tag::REF);
        let address = var.0 as usize;
        self.write(address, value);
        if address < self.m().heap.boundary {
            let top = self.m().heap.trail.top;
            self.write(top, var);
            self.m().heap.trail.top = top + WORD;
        }
    }

    /// Unifies two compound terms in a function of its own, whose locals do not keep the handler from its tail call.
    #[inline(always)]
    pub fn unify_deeply(&mut self, a: Cell, b: Cell) -> Flow {
        unify_apart(self.machine, self.h, a, b).map_or(Flow::General, Flow::require)
    }

    /// Whether the heap has reached its limit, or anything else asks for the machine's attention.
    #[inline(always)]
    pub fn must_trap(&mut self) -> bool {
        self.h >= self.m().signals.limit()
    }
}

/// What an operand points to: a predicate, which is never freed, or something that the instruction's unit owns.
#[inline(always)]
fn pointee<'c, T>(address: usize) -> &'c T {
    // SAFETY: the linker wrote the address of a `T` that outlives the instruction.
    unsafe { &*std::ptr::with_exposed_provenance(address) }
}

#[inline(always)]
pub(super) fn predicate_operand<'c>(address: usize) -> &'c Predicate {
    pointee(address)
}

#[inline(always)]
pub(super) fn term_operand<'c>(address: usize) -> &'c Record {
    pointee(address)
}

#[inline(always)]
pub(super) fn cases_operand<'c>(address: usize) -> &'c super::cases::Cases {
    pointee(address)
}

/// Runs the instruction at the address, and perhaps more. It gives the address at which to go on.
pub(super) type Handler = fn(Pc, *mut Machine, *mut Cell, usize) -> Pc;

/// Instructions that follow each other and share a handler, as a list: `(First, (Second, ()))`.
pub(super) trait Sequence {
    fn run<const THREAD: bool>(registers: Registers) -> Pc;
}

impl Sequence for () {
    #[inline(always)]
    fn run<const THREAD: bool>(mut r: Registers) -> Pc {
        if THREAD {
            return pointee::<Handler>(r.pc.0)(r.pc, r.machine, r.x, r.h);
        }
        r.m().heap.cells.top = r.h;
        r.pc
    }
}

impl<First: Step, Rest: Sequence> Sequence for (First, Rest) {
    #[inline(always)]
    fn run<const THREAD: bool>(mut r: Registers) -> Pc {
        match pointee::<First>(r.pc.0).fast(&mut r) {
            Flow::Next => Rest::run::<THREAD>(Registers { pc: Pc(r.pc.0 + size_of::<First>()), ..r }),
            Flow::Goto(pc) => <()>::run::<THREAD>(Registers { pc, ..r }),
            Flow::Branch(label) if let Some(pc) = r.pc.branch(label) => <()>::run::<THREAD>(Registers { pc, ..r }),
            Flow::Branch(_) | Flow::Fail => {
                <()>::run::<THREAD>(Registers { pc: Pc(r.choice(Choice::Alternative)), ..r })
            }
            Flow::General => general_handler::<First, THREAD>(r.pc, r.machine, r.x, r.h),
            Flow::Deep => deep_handler::<First, THREAD>(r.pc, r.machine, r.x, r.h),
            Flow::Stop => <()>::run::<false>(Registers { pc: Pc::STOP, ..r }),
        }
    }
}

pub(super) fn handler<S: Sequence, const THREAD: bool>(pc: Pc, machine: *mut Machine, x: *mut Cell, h: usize) -> Pc {
    S::run::<THREAD>(Registers { pc, machine, x, h, is_deep: false })
}

#[inline(never)]
fn deep_handler<S: Step, const THREAD: bool>(pc: Pc, machine: *mut Machine, x: *mut Cell, h: usize) -> Pc {
    <(S, ())>::run::<THREAD>(Registers { pc, machine, x, h, is_deep: true })
}

#[inline(never)]
fn unify_apart(machine: *mut Machine, h: usize, a: Cell, b: Cell) -> Option<bool> {
    match (Registers { pc: Pc::STOP, machine, x: std::ptr::null_mut(), h, is_deep: true }).unify_compounds(a, b) {
        Flow::Next => Some(true),
        Flow::Fail => Some(false),
        _ => None,
    }
}

#[inline(never)]
fn general_handler<S: Step, const THREAD: bool>(pc: Pc, machine: *mut Machine, x: *mut Cell, h: usize) -> Pc {
    let mut r = Registers { pc, machine, x, h, is_deep: false };
    r.m().heap.cells.top = h;
    r.pc = general_step::<S>(r.m(), pc);
    r.h = r.m().heap.cells.top;
    // Woken goals and errors are seen to outside the handlers.
    if r.pc == Pc::STOP || !r.m().heap.woken.is_empty() { r.pc } else { <()>::run::<THREAD>(r) }
}

#[inline(never)]
fn general_step<S: Step>(m: &mut Machine, pc: Pc) -> Pc {
    m.pc = pc;
    match pointee::<S>(pc.0).general(m) {
        Ok(Flow::Next) => Pc(pc.0 + size_of::<S>()),
        Ok(Flow::Goto(target)) => target,
        Ok(Flow::Branch(label)) if let Some(target) = pc.branch(label) => target,
        Ok(Flow::Branch(_) | Flow::Fail) => m.alternative(),
        Ok(Flow::General | Flow::Deep | Flow::Stop) => Pc::STOP,
        Err(error) => m.raise_here(error),
    }
}

macro_rules! single_handlers {
    ($($op:ident)*) => {
        [$([handler::<(linked::$op, ()), THREADED>, handler::<(linked::$op, ()), false>]),*]
    };
}

/// For each opcode, the handler that linked code holds, and one that stops after the instruction.
static HANDLERS: [[Handler; 2]; Op::ALL.len()] = with_every_op!(single_handlers);

pub(super) fn handler_of(op: Op) -> Handler {
    HANDLERS[op as usize][0]
}

impl Machine {
    #[inline(always)]
    fn enter(&mut self, handler: Handler, pc: Pc) -> Pc {
        let (x, h) = (std::ptr::with_exposed_provenance_mut(self.x.base()), self.heap.cells.top);
        handler(pc, self, x, h)
    }

    /// Runs from `pc` until the machine stops or has goals to wake, or, unless it is threaded, for a moment.
    #[inline(always)]
    pub(super) fn run_from(&mut self, pc: Pc) -> Pc {
        self.enter(*pointee(pc.0), pc)
    }

    /// Runs the one instruction at `pc`.
    pub(super) fn step(&mut self, pc: Pc) -> Pc {
        if self.profiler.is_on() {
            self.profile_step(pc);
        }
        self.enter(HANDLERS[pc.op() as usize][1], pc)
    }
}
