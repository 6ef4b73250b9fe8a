//! The macro that turns the table of instructions into everything that depends on it.

/// What an operand means. Passes that know nothing of an instruction work from its operands' roles.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    /// A register that is read. An instruction reads all its inputs before it writes an output.
    In,
    /// A register that is written, unless the instruction branches.
    Out,
    /// The number of argument registers that are read, from the first.
    Arity,
    /// A slot of the environment that is read.
    Slot,
    /// A slot of the environment that is written.
    NewSlot,
    /// A later instruction, or [`FAIL`](super::FAIL).
    Label,
    Number,
    /// The number of `case` instructions that follow.
    Cases,
    /// A constant: an atom, a small integer or an unboxed name.
    Value,
    /// A constant: a functor.
    Header,
    /// A constant: a value or a functor.
    Key,
    /// A constant: a predicate.
    Predicate,
    /// A constant: a whole term.
    Term,
}

/// How an instruction takes part in control.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Class {
    /// It goes on to the next one, and does the same whether or not woken goals have run.
    Passive,
    /// It goes on to the next one, and woken goals must run first.
    Active,
    /// It calls, and the callee returns to the next one.
    Call,
    /// It never goes on to the next one.
    End,
    /// Backtracking arrives here.
    Alternative,
    /// Only the machine makes these.
    Internal,
}

#[inline(always)]
pub(super) fn padded<const N: usize, const SIZE: usize>(words: [u32; N]) -> [u32; SIZE] {
    const { assert!(N <= SIZE) };
    let mut all = [0; SIZE];
    all[..N].copy_from_slice(&words);
    all
}

/// The type that an operand has in linked code.
macro_rules! linked_type {
    (In) => {
        u16
    };
    (Out) => {
        u16
    };
    (Arity) => {
        u16
    };
    (Slot) => {
        i32
    };
    (NewSlot) => {
        i32
    };
    (Label) => {
        i32
    };
    (Number) => {
        u32
    };
    (Value) => {
        crate::term::Cell
    };
    (Header) => {
        crate::term::Cell
    };
    (Key) => {
        crate::term::Cell
    };
    ($address:ident) => {
        usize
    };
}

macro_rules! instructions {
    ($($(#[doc = $doc:literal])* $op:ident $name:literal $class:ident { $($field:ident: $role:ident),* })*) => {
        #[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
        #[repr(u8)]
        pub enum Op { $($op),* }

        /// An instruction as the compiler makes it. An operand that is a constant is a position in the constants.
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum Instr { $($(#[doc = $doc])* $op { $($field: u32),* }),* }

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$op),*];

            pub const fn name(self) -> &'static str {
                match self { $(Op::$op => $name),* }
            }

            /// What the instruction does, in a sentence or two.
            pub const fn description(self) -> &'static str {
                match self { $(Op::$op => concat!($($doc),*)),* }
            }

            pub const fn class(self) -> Class {
                match self { $(Op::$op => Class::$class),* }
            }

            pub const fn roles(self) -> &'static [Role] {
                match self { $(Op::$op => &[$(Role::$role),*]),* }
            }

            pub const fn operand_names(self) -> &'static [&'static str] {
                match self { $(Op::$op => &[$(stringify!($field)),*]),* }
            }

            /// The size in bytes in linked code.
            pub(crate) const fn size(self) -> usize {
                match self { $(Op::$op => size_of::<linked::$op>()),* }
            }

            /// Where each operand is in linked code.
            pub(crate) const fn offsets(self) -> &'static [usize] {
                match self { $(Op::$op => const { &[$(std::mem::offset_of!(linked::$op, $field)),*] }),* }
            }
        }

        impl Instr {
            pub const fn op(self) -> Op {
                match self { $(Instr::$op { .. } => Op::$op),* }
            }

            /// The instruction with these operands, if they are enough.
            pub fn new(op: Op, operands: &mut impl Iterator<Item = u32>) -> Option<Instr> {
                Some(match op { $(Op::$op => Instr::$op { $($field: operands.next()?),* }),* })
            }

            /// The operands, and then zeroes.
            #[inline]
            pub(super) fn words(self) -> [u32; 5] {
                match self { $(Instr::$op { $($field),* } => super::table::padded([$($field),*])),* }
            }

            /// Shows `visit` each operand in turn.
            pub fn each_operand(&mut self, visit: &mut dyn FnMut(Role, &mut u32)) {
                match self { $(Instr::$op { $($field),* } => { $(visit(Role::$role, $field);)* })* }
            }
        }

        /// The instructions as they lie in memory: a handler's address, the opcode, flags, and the operands.
        pub(crate) mod linked {
            $(
                #[repr(C)]
                pub struct $op { handler: usize, op: u8, flags: u8, $(pub $field: linked_type!($role)),* }
            )*
        }

        /// Calls a macro with the name of every instruction.
        macro_rules! with_every_op {
            ($consumer:ident) => { $consumer!($($op)*) };
        }
        pub(crate) use with_every_op;
    };
}
