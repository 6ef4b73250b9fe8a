//! The verifier, which all bytecode passes before it is linked. In verified code:
//!
//! - every opcode is a public one, every register exists, and every constant is there and of the right kind;
//! - every label leads forward, so code loops only through calls, which test for signals and limits;
//! - control never runs off the end, into a `case`, or into an alternative except by backtracking;
//! - all paths to an instruction agree on the environment, which holds every slot used; a call has one, and a last
//!   call or a return has none;
//! - a call passes as many arguments as its predicate takes.
//!
//! It does not prove that a register holds what an instruction takes for granted, as `load` does: an image has to
//! be trusted as an executable is.

use super::{Bytecode, Class, Constant, FAIL, Instr, Op, REGISTERS, Role};
use crate::arith::{Binary, Unary};

/// What is wrong with some bytecode.
#[derive(Debug, thiserror::Error)]
#[error("invalid bytecode at instruction {position}: {reason}")]
pub struct Fault {
    pub position: usize,
    pub reason: &'static str,
}

/// An instruction that has passed.
#[derive(Clone, Copy, Debug)]
pub struct Verified {
    pub instr: Instr,
    /// Whether the code before it has made an environment and not left it.
    pub has_environment: bool,
}

/// The number of slots in the environment, if the code has made one.
type Frame = Option<u32>;

fn require(holds: bool, reason: &'static str) -> Result<(), &'static str> {
    if holds { Ok(()) } else { Err(reason) }
}

impl Bytecode {
    /// The instructions, if they pass.
    pub fn verify(&self) -> Result<Vec<Verified>, Fault> {
        let code = self.instructions().filter(|code| !code.is_empty());
        let code = code.ok_or(Fault { position: 0, reason: "the words are not instructions" })?;
        let mut frames = vec![None; code.len()];
        frames[0] = Some(None);
        for position in 0..code.len() {
            let frame = frames[position].unwrap_or_default();
            self.check_operands(code[position], frame)
                .and_then(|()| check_flow(&code, position, frame, &mut frames))
                .map_err(|reason| Fault { position, reason })?;
        }
        let has_environment = frames.into_iter().map(|frame| frame.flatten().is_some());
        Ok(code
            .into_iter()
            .zip(has_environment)
            .map(|(instr, has_environment)| Verified { instr, has_environment })
            .collect())
    }

    fn check_operands(&self, instr: Instr, frame: Frame) -> Result<(), &'static str> {
        let constant = |index: u32| self.constants.get(index as usize);
        for (role, word) in instr.operands() {
            let is_valid = match (role, constant(word)) {
                (Role::In | Role::Out | Role::Arity, _) => (word as usize) < REGISTERS,
                (Role::Slot | Role::NewSlot, _) => frame.is_some_and(|slots| word < slots),
                (Role::Label | Role::Number | Role::Cases, _) => true,
                (Role::Value | Role::Key, Some(Constant::Cell(cell))) => cell.is_immediate(),
                (Role::Header | Role::Key, Some(Constant::Functor(functor))) => functor.arity > 0,
                (Role::Predicate, Some(Constant::Predicate(_, callee))) => {
                    instr.with_role(Role::Arity).eq([callee.arity])
                }
                (Role::Term, Some(Constant::Term(record))) => !record.cells().is_empty(),
                _ => false,
            };
            require(is_valid, "an operand is out of range")?;
        }
        let is_valid = match instr {
            Instr::Unary { function, .. } => (function as usize) < Unary::ALL.len(),
            Instr::Binary { function, .. } => (function as usize) < Binary::ALL.len(),
            Instr::Try { saved, .. } | Instr::Retry { saved, .. } | Instr::Trust { saved } => {
                (saved as usize) < REGISTERS
            }
            Instr::Allocate { slots } => slots < 1 << 27,
            _ => instr.op().class() != Class::Internal,
        };
        require(is_valid, "the machine has no such instruction")
    }
}

fn check_flow(code: &[Instr], position: usize, frame: Frame, frames: &mut [Option<Frame>]) -> Result<(), &'static str> {
    let (instr, op) = (code[position], code[position].op());
    let (needs_frame, after) = match instr {
        Instr::Allocate { slots } => (Some(false), Some(slots)),
        Instr::Deallocate {} => (Some(true), None),
        Instr::Catch { .. } | Instr::Cleanup { .. } => (Some(false), None),
        Instr::Jump { .. } | Instr::Fail {} => (None, frame),
        _ if matches!(op.class(), Class::Call | Class::End) => (Some(op.class() == Class::Call), frame),
        _ => (None, frame),
    };
    require(needs_frame.is_none_or(|needs| needs == frame.is_some()), "the environment is out of step")?;

    let mut reach = |target: usize, is_expected: &dyn Fn(Op) -> bool| {
        require(target > position && target < code.len(), "control leaves the code or goes back")?;
        require(is_expected(code[target].op()), "control reaches an instruction that it must not")?;
        require(*frames[target].get_or_insert(after) == after, "paths disagree on the environment")
    };
    let is_ordinary = |op: Op| op != Op::Case && op.class() != Class::Alternative;
    if let Instr::Try { alternative, .. } | Instr::Retry { alternative, .. } = instr {
        require(alternative != FAIL, "a choicepoint has no alternative")?;
        reach(alternative as usize, &|op| op.class() == Class::Alternative)?;
    } else {
        instr.targets().try_for_each(|target| reach(target as usize, &is_ordinary))?;
    }
    match instr {
        Instr::Switch { cases, .. } => {
            require(
                cases > 0 && position + 1 + (cases as usize) < code.len(),
                "a switch has no cases, or ends the code",
            )?;
            (1..=cases as usize).try_for_each(|row| reach(position + row, &|op| op == Op::Case))
        }
        _ if op == Op::Case || op.class() == Class::End => Ok(()),
        _ => reach(position + 1, &is_ordinary),
    }
}
