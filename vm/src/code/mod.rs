//! Bytecode: the portable form of compiled code, as the compiler makes it and an image holds it.

#[macro_use]
mod table;
mod disassemble;
mod instructions;
pub mod types;
mod verify;

use crate::term::{Atom, Cell, Functor, Record};
pub use instructions::{Instr, Op};
pub(crate) use instructions::{linked, with_every_op};
pub use table::{Class, Role};
pub use verify::{Fault, Verified};

/// The label that backtracks.
pub const FAIL: u32 = u32::MAX;
/// Marks the number of a clause as that of the first among those that some tests select from.
pub const SELECTION: u32 = 1 << 31;
/// The number of registers.
pub const REGISTERS: usize = 1 << 16;
/// The most instructions that may run between two tests of the heap.
pub const MAX_UNCHECKED_RUN: usize = 1 << 17;

/// Raise this when bytecode changes its meaning but the table of instructions stays as it is.
const REVISION: u64 = 1;

/// Differs between any two instruction sets. Bytecode with another fingerprint must be compiled again.
pub const FINGERPRINT: u64 = {
    const fn mix(mut hash: u64, mut bytes: &[u8]) -> u64 {
        while let [byte, rest @ ..] = bytes {
            (hash, bytes) = ((hash ^ *byte as u64).wrapping_mul(0x100_0000_01b3), rest);
        }
        hash
    }
    let (mut hash, mut ops) = (REVISION, Op::ALL);
    while let [op, rest @ ..] = ops {
        (hash, ops) = (mix(hash, op.name().as_bytes()), rest);
        let mut roles = op.roles();
        while let [role, rest @ ..] = roles {
            (hash, roles) = (mix(hash, &[*role as u8]), rest);
        }
    }
    mix(hash, include_bytes!("../arith/function.rs"))
};

#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Constant {
    /// An atom, a small integer or an unboxed name.
    Cell(Cell),
    Functor(Functor),
    /// A predicate, by its module and functor.
    Predicate(Atom, Functor),
    /// A term, as the one root of a record.
    Term(Record),
}

/// The code of one predicate, or of one clause of a dynamic predicate.
#[derive(Clone, PartialEq, Eq, Default, Debug)]
pub struct Bytecode {
    /// For each instruction its opcode, then one word for each operand. A label counts instructions.
    pub words: Vec<u32>,
    pub constants: Vec<Constant>,
    /// The instruction at which each piece of code starts, in order, and the number of its clause. A piece is one
    /// version of the clause, entered only at its start, unless the number has the bit [`SELECTION`].
    pub clauses: Vec<(u32, u32)>,
}

impl Bytecode {
    pub fn push(&mut self, instr: Instr) {
        self.words.push(instr.op() as u32);
        self.words.extend(instr.operands().map(|(_, word)| word));
    }

    /// The instructions, unless the words are no such thing.
    pub fn instructions(&self) -> Option<Vec<Instr>> {
        let (mut words, mut instructions) = (self.words.iter().copied(), Vec::new());
        while let Some(opcode) = words.next() {
            instructions.push(Instr::new(*Op::ALL.get(opcode as usize)?, &mut words)?);
        }
        Some(instructions)
    }
}

impl Instr {
    /// Each operand with its role.
    #[inline]
    pub fn operands(self) -> impl Iterator<Item = (Role, u32)> + Clone {
        self.op().roles().iter().copied().zip(self.words())
    }

    /// The operands that have `role`.
    pub fn with_role(self, role: Role) -> impl Iterator<Item = u32> {
        self.operands().filter_map(move |(found, word)| (found == role).then_some(word))
    }

    /// The labels that the instruction may branch to.
    pub fn targets(self) -> impl Iterator<Item = u32> {
        self.with_role(Role::Label).filter(|&label| label != FAIL)
    }
}
