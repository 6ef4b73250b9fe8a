//! Wrappers: code that runs in a predicate's place and decides when its clauses run.
//!
//! The layers of `p/N` are the predicates `'$0 p'/N`, `'$1 p'/N` and so on in its module. Layer 0 runs the bare
//! clauses. A higher one has the wrapper of that number as its one clause, or else stands for the layer below. A call
//! of `p` enters at the top.

use tain_vm::{Atom, Cell, Functor, Machine, PredId, Record, Result, atom};

use super::Program;
use super::predicate::Kind;
use super::sources::NO_ORIGIN;

/// A layer's number is one digit of its name.
pub const MAX_LAYER: u8 = 9;
/// Tables cover what reflection adds, and lie inside `block`, whose waiting call is no answer.
pub const TABLE_LAYER: u8 = 2;

fn layer_key(machine: &mut Machine, pred: PredId, number: u8) -> (Atom, Functor) {
    let (module, functor) = machine.key(pred);
    let name = format!("${number} {}", machine.atoms.text(functor.name));
    (module, Functor { name: machine.atoms.intern(&name), ..functor })
}

/// The predicate that is layer `number` of `pred`.
pub fn layer(machine: &mut Machine, pred: PredId, number: u8) -> Result<PredId> {
    let (module, functor) = layer_key(machine, pred, number);
    machine.predicate(module, functor)
}

/// The predicate that `pred` is a layer of, and the number of the layer.
pub fn layer_of(machine: &Machine, pred: PredId) -> Option<(PredId, u8)> {
    let (module, functor) = machine.key(pred);
    let text = machine.atoms.text(functor.name);
    let &[b'$', digit @ b'0'..=b'9', b' ', ..] = text.as_bytes() else { return None };
    let name = machine.atoms.find(&text[3..])?;
    Some((machine.find_predicate(module, Functor { name, ..functor })?, digit - b'0'))
}

impl Program {
    /// Makes `clause`, which calls the layer below, the wrapper of `pred` at layer `number`, from 1 up.
    pub fn wrap(&mut self, machine: &mut Machine, pred: PredId, number: u8, clause: Record) -> Result<()> {
        let wrapper = layer(machine, pred, number)?;
        self.erase_clauses(machine, wrapper);
        self.add_clause(machine, wrapper, clause, NO_ORIGIN, false)?;
        self[pred].top_layer = self[pred].top_layer.max(number);
        if self[pred].kind == Kind::Undefined {
            self.set_kind(machine, pred, Kind::Static);
        }
        self.invalidate(machine, pred);
        Ok(())
    }

    /// Removes the wrappers that declarations have given `pred`. Those of reflection follow the clauses, and stay.
    pub fn unwrap_declared(&mut self, machine: &mut Machine, pred: PredId) {
        let mut top_layer = 0;
        for number in 1..=self[pred].top_layer {
            let (module, functor) = layer_key(machine, pred, number);
            let Some(wrapper) = machine.find_predicate(module, functor) else { continue };
            if number > TABLE_LAYER || number == TABLE_LAYER && !self[pred].is_tabled_for_search {
                self.erase_clauses(machine, wrapper);
                self.undefine(machine, wrapper);
            } else if machine.clause_count(wrapper) > 0 {
                top_layer = number;
            }
        }
        (self[pred].top_layer, self[pred].is_tabled) = (top_layer, self[pred].is_tabled_for_search);
    }

    /// Makes calls of `pred` go through its tables.
    pub fn table(&mut self, machine: &mut Machine, pred: PredId) -> Result<()> {
        if self[pred].is_tabled {
            return Ok(());
        }
        let ((module, functor), below) = (machine.key(pred), layer(machine, pred, TABLE_LAYER - 1)?);
        let (below, tabled) = (machine.key(below).1.name, machine.atoms.intern_static("$tabled"));
        let heap = &mut machine.heap;
        let mut roots = (0..functor.arity).map(|_| heap.new_var()).collect::<Result<Vec<Cell>>>()?;
        let (goal, clauses) = (heap.new_compound(functor.name, &roots)?, heap.new_compound(below, &roots)?);
        let clauses = heap.new_compound(atom::COLON, &[module.into(), clauses])?;
        let body = heap.new_compound(tabled, &[module.into(), goal, clauses])?;
        roots.push(heap.new_compound(atom::COLON, &[atom::LIBRARY.into(), body])?);
        let wrapper = heap.capture(&roots, false)?;
        self.wrap(machine, pred, TABLE_LAYER, wrapper).map(|()| self[pred].is_tabled = true)
    }
}
