//! One pass from the end of the code to its start, which finds what becomes of each value and drops the
//! instructions whose results nothing reads.

use smallvec::SmallVec;
use tain_vm::code::{Class, Instr, Op, Role};

use super::ir::{Argument, Ir, Node, Value};

/// What is still to happen to a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Fate {
    Dead,
    /// It is read again, but only after a call, so it might as well be in the environment.
    Parked,
    Needed,
}

/// A value's fate after some point, and the register in which the next call wants it.
#[derive(Clone, Copy, Debug)]
pub struct Future {
    pub value: Value,
    pub fate: Fate,
    pub wanted_in: Option<u16>,
}

#[derive(Clone, Default)]
pub struct Step {
    /// The future of each value that the node mentions or that lives on only where it branches to.
    pub futures: SmallVec<[Future; 4]>,
    /// The registers below this are wanted for the next call.
    pub reserved: u16,
}

pub struct Liveness {
    /// One for each node.
    pub steps: Vec<Step>,
    /// For each label, the values that are live there.
    pub at_label: Vec<Vec<Future>>,
    pub at_entry: Vec<Future>,
}

/// The live values.
struct Live {
    members: Vec<Value>,
    positions: Vec<u32>,
    /// For each value, the number of calls that had been passed when it was last found to be needed.
    needed_at: Vec<Option<u32>>,
    wanted_in: Vec<(u32, u16)>,
    calls: u32,
    /// Counts the calls that return, which no hint looks past.
    returns: u32,
}

impl Live {
    fn future(&self, value: Value) -> Future {
        let fate = match self.needed_at[value as usize] {
            None => Fate::Dead,
            Some(calls) if calls == self.calls => Fate::Needed,
            Some(_) => Fate::Parked,
        };
        let (returns, register) = self.wanted_in[value as usize];
        Future { value, fate, wanted_in: (returns == self.returns && fate == Fate::Needed).then_some(register) }
    }

    fn insert(&mut self, value: Value, fate: Fate) {
        let needed_at = &mut self.needed_at[value as usize];
        if needed_at.is_none() {
            self.positions[value as usize] = self.members.len() as u32;
            self.members.push(value);
        }
        *needed_at = (*needed_at).max(Some(if fate == Fate::Needed { self.calls } else { 0 }));
    }

    fn remove(&mut self, value: Value) {
        if self.needed_at[value as usize].take().is_some() {
            let position = self.positions[value as usize];
            self.members.swap_remove(position as usize);
            if let Some(&moved) = self.members.get(position as usize) {
                self.positions[moved as usize] = position;
            }
        }
    }

    fn clear(&mut self) {
        self.members.drain(..).for_each(|value| self.needed_at[value as usize] = None);
    }

    fn want(&mut self, value: Value, register: Option<u16>) {
        if let Some(register) = register {
            self.wanted_in[value as usize] = (self.returns, register);
        }
    }

    fn futures(&self) -> Vec<Future> {
        self.members.iter().map(|&value| self.future(value)).collect()
    }
}

fn is_pure(op: Op) -> bool {
    use Op::*;
    matches!(
        op,
        Move | Constant | NewVar | NewFloat | NewList | Paste | Load | Load2 | Load3 | Mark | Quote | QuoteTerm
    )
}

pub fn analyse(ir: &mut Ir) -> Liveness {
    ir.apply_patches();
    let count = ir.values as usize;
    let (positions, needed_at, wanted_in) = (vec![0; count], vec![None; count], vec![(0, 0); count]);
    let mut live = Live { members: Vec::new(), positions, needed_at, wanted_in, calls: 1, returns: 1 };
    let (mut steps, mut reserved) = (vec![Step::default(); ir.nodes.len()], 0);
    let mut at_label: Vec<Vec<Future>> = vec![Vec::new(); ir.labels as usize];
    let mut reserved_at_label = vec![0; ir.labels as usize];
    for (node, step) in ir.nodes.iter_mut().zip(&mut steps).rev() {
        let is_end = match node {
            Node::Instr(instr) | Node::Call(instr, _) => instr.op().class() == Class::End,
            _ => matches!(node, Node::Unreachable),
        };
        if is_end {
            live.clear();
            reserved = 0;
        }
        match node {
            Node::Label(label) => {
                (at_label[*label as usize], reserved_at_label[*label as usize]) = (live.futures(), reserved)
            }
            Node::Call(_, arguments) => {
                live.calls += 1;
                live.returns += u32::from(!is_end);
                let values = arguments.iter().enumerate().rev().filter_map(|(register, argument)| match *argument {
                    Argument::Value(value) => Some((register as u16, value)),
                    Argument::Constant(_) => None,
                });
                step.futures.extend(values.clone().map(|(_, value)| live.future(value)));
                for (register, value) in values {
                    live.insert(value, Fate::Needed);
                    live.want(value, Some(register));
                }
                reserved = arguments.len() as u16;
            }
            Node::Instr(instr)
                if is_pure(instr.op()) && instr.with_role(Role::Out).all(|out| live.future(out).fate == Fate::Dead) =>
            {
                *node = Node::Patch(Vec::new());
            }
            Node::Instr(instr) => {
                let with_role = |role| instr.with_role(role);
                step.futures.extend(with_role(Role::In).chain(with_role(Role::Out)).map(|value| live.future(value)));
                if let Instr::Move { to, from } = *instr {
                    live.want(from, live.future(to).wanted_in);
                }
                with_role(Role::Out).for_each(|value| live.remove(value));
                for target in instr.targets() {
                    reserved = reserved.max(reserved_at_label[target as usize]);
                    for future in &at_label[target as usize] {
                        let own = live.future(future.value);
                        if own.fate != Fate::Needed {
                            live.want(future.value, future.wanted_in);
                        }
                        if own.fate == Fate::Dead && !with_role(Role::Out).any(|out| out == future.value) {
                            step.futures.push(own);
                        }
                        live.insert(future.value, future.fate);
                    }
                }
                with_role(Role::In).for_each(|value| live.insert(value, Fate::Needed));
            }
            _ => {}
        }
        step.reserved = reserved;
    }
    Liveness { steps, at_label, at_entry: live.futures() }
}
