//! The intermediate form: the machine's instructions over any number of values, with labels and no environments.
//!
//! Every label leads forward. A value is defined once on each path, though paths that meet may each define it.

use rustc_hash::FxHashMap;
use tain_vm::code::{Constant, FAIL, Instr};
use tain_vm::{Atom, Cell, Functor};

/// Stands where an instruction has a register. The first values are the predicate's arguments.
pub type Value = u32;
pub type Label = u32;

#[derive(Clone, Copy, Debug)]
pub enum Argument {
    Value(Value),
    /// An atom or a small integer, by its position in the constants.
    Constant(u32),
}

#[derive(Clone, Debug)]
pub enum Node {
    Instr(Instr),
    /// An instruction that reads argument registers, and what they must hold.
    Call(Instr, Vec<Argument>),
    Label(Label),
    /// Instructions that were known only after those that follow.
    Patch(Vec<Instr>),
    /// The start of a clause's own code, which may make an environment.
    Clause(u32),
    /// The start of some tests that select among clauses, the first of which has this number.
    Selection(u32),
    /// Control does not come here.
    Unreachable,
}

pub struct Ir {
    pub nodes: Vec<Node>,
    pub constants: Vec<Constant>,
    pub arguments: u32,
    pub values: u32,
    pub labels: u32,
    positions: FxHashMap<Constant, u32>,
}

impl Ir {
    pub fn new(arguments: usize) -> Ir {
        let (nodes, constants, positions) = Default::default();
        Ir { nodes, constants, arguments: arguments as u32, values: arguments as u32, labels: 0, positions }
    }

    pub fn value(&mut self) -> Value {
        self.values += 1;
        self.values - 1
    }

    pub fn label(&mut self) -> Label {
        self.labels += 1;
        self.labels - 1
    }

    pub fn push(&mut self, instr: Instr) {
        self.nodes.push(Node::Instr(instr));
    }

    /// Adds the instruction that `define` makes for a new value.
    pub fn define(&mut self, define: impl FnOnce(Value) -> Instr) -> Value {
        let value = self.value();
        self.push(define(value));
        value
    }

    pub fn call(&mut self, instr: Instr, arguments: Vec<Argument>) {
        self.nodes.push(Node::Call(instr, arguments));
    }

    pub fn place(&mut self, label: Label) {
        self.nodes.push(Node::Label(label));
    }

    pub fn jump(&mut self, target: Label) {
        self.push(if target == FAIL { Instr::Fail {} } else { Instr::Jump { target } });
    }

    pub fn constant(&mut self, constant: Constant) -> u32 {
        *self.positions.entry(constant).or_insert_with_key(|constant| {
            self.constants.push(constant.clone());
            self.constants.len() as u32 - 1
        })
    }

    pub fn cell(&mut self, cell: Cell) -> u32 {
        self.constant(Constant::Cell(cell))
    }

    pub fn functor(&mut self, functor: Functor) -> u32 {
        self.constant(Constant::Functor(functor))
    }

    pub fn predicate(&mut self, module: Atom, functor: Functor) -> u32 {
        self.constant(Constant::Predicate(module, functor))
    }

    /// Reads the words of `term` that `fields` lists in order, each into its value.
    pub fn load(&mut self, term: Value, mut fields: &[(u32, Value)]) {
        while let &[(word, a), ..] = fields {
            let (instr, count) = match fields[1..] {
                [(_, b), (last, c), ..] if last == word + 2 => (Instr::Load3 { a, b, c, term, word }, 3),
                [(last, c), ..] if last == word + 2 => (Instr::Load3 { a, b: self.value(), c, term, word }, 2),
                [(last, b), ..] if last == word + 1 => (Instr::Load2 { a, b, term, word }, 2),
                _ => (Instr::Load { a, term, word }, 1),
            };
            self.push(instr);
            fields = &fields[count..];
        }
    }

    /// Puts each patch's instructions in its place.
    pub fn apply_patches(&mut self) {
        for node in std::mem::take(&mut self.nodes) {
            match node {
                Node::Patch(instructions) => instructions.into_iter().for_each(|instr| self.push(instr)),
                node => self.nodes.push(node),
            }
        }
    }
}

/// The word of a compound term that holds its first argument.
pub fn first_word(functor: Functor) -> u32 {
    u32::from(functor != Functor::LIST)
}
