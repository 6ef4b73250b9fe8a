//! Addresses in linked code, and reading the instruction at one.

use super::PredId;
use super::dispatch::predicate_operand;
use crate::code::{Op, Role, linked};
use crate::term::Cell;
use crate::term::stack::WORD;

/// The address of a linked instruction.
///
/// One is made only by the linker, by stepping from another, or from a word in which the machine kept one; and code
/// is freed only when no such word is left. That is what makes reading through it sound.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug, Default)]
#[repr(transparent)]
pub(crate) struct Pc(pub(super) usize);

/// The words of an environment before its slots: the environment and the continuation to go back to.
pub(super) const FRAME_LINKS: usize = 2;

/// Where a slot is, counted in bytes from the end of its environment.
pub(super) const fn slot_offset(slot: u32) -> i32 {
    -((slot as i32 + FRAME_LINKS as i32 + 1) * WORD as i32)
}

pub(super) const fn slot_number(offset: i32) -> u32 {
    (-offset / WORD as i32 - FRAME_LINKS as i32 - 1) as u32
}

/// The flags of an instruction.
pub(super) const COMMITS: u8 = 1;
pub(super) const HAS_ENVIRONMENT: u8 = 2;

impl Pc {
    /// No instruction: the machine stops.
    pub const STOP: Pc = Pc(0);

    #[inline(always)]
    fn read<T: Copy>(self, offset: usize) -> T {
        debug_assert!(self != Pc::STOP);
        // SAFETY: the address is that of an instruction, and callers take the type and offset from its layout.
        unsafe { std::ptr::with_exposed_provenance::<T>(self.0 + offset).read() }
    }

    #[inline(always)]
    pub(super) fn op(self) -> Op {
        self.read(WORD)
    }

    /// Whether this is a `commit`, or one stood before it.
    pub(super) fn commits(self) -> bool {
        self.read::<u8>(WORD + 1) & COMMITS != 0
    }

    pub(super) fn has_environment(self) -> bool {
        self.read::<u8>(WORD + 1) & HAS_ENVIRONMENT != 0
    }

    /// Where the code that owns the environment `e` goes on, if this instruction runs with it and with `cp`.
    pub(super) fn owner(self, e: usize, cp: Pc) -> (usize, Pc) {
        (e, if self.has_environment() { self } else { cp })
    }

    /// The size of the environment that this instruction makes.
    pub(super) fn allocated_slots(self) -> Option<usize> {
        self.operands().next().filter(|_| self.op() == Op::Allocate).map(|(_, slots)| slots as usize)
    }

    /// The predicate that this instruction calls, if it is a `call`.
    pub(super) fn callee(self) -> Option<PredId> {
        (self.op() == Op::Call).then(|| predicate_operand(self.read(std::mem::offset_of!(linked::Call, callee))).id)
    }

    pub(super) fn next(self) -> Pc {
        Pc(self.0 + self.op().size())
    }

    /// Where a label of this instruction leads, unless it backtracks.
    #[inline(always)]
    pub(super) fn branch(self, label: i32) -> Option<Pc> {
        (label != 0).then_some(Pc(self.0.wrapping_add_signed(label as isize)))
    }

    /// The operands that are registers, slots, labels or numbers.
    pub(super) fn operands(self) -> impl Iterator<Item = (Role, i32)> {
        let operands = self.op().roles().iter().zip(self.op().offsets());
        operands.filter_map(move |(&role, &offset)| match role {
            Role::In | Role::Out | Role::Arity => Some((role, self.read::<u16>(offset).into())),
            Role::Slot | Role::NewSlot | Role::Label | Role::Number => Some((role, self.read(offset))),
            _ => None,
        })
    }

    #[inline(always)]
    pub(super) fn from_cell(cell: Cell) -> Pc {
        Pc(cell.0 as usize)
    }

    #[inline(always)]
    pub(super) fn to_cell(self) -> Cell {
        Cell(self.0 as u64)
    }
}
