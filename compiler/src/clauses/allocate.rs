//! Register allocation, in one pass forward. It knows an instruction only by what that reads and writes.
//!
//! A value is in at most one register, and goes to the environment when a call is about to overwrite it; the
//! environment itself is made just before the first such value. A slot is never used for a second value, or written
//! twice on one path, since a choicepoint may come back to it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tain_vm::code::{Class, FAIL, Instr, Op, REGISTERS, Role};

use super::ir::{Argument, Ir, Label, Node, Value};
use super::liveness::{Fate, Future, Liveness, Step};
use super::moves::parallel_move;

/// A choicepoint keeps this many registers at no extra cost.
const FREELY_SAVED: u32 = 4;
/// The most registers that one instruction can add to those in use.
const HEADROOM: usize = 8;

#[derive(Clone, Copy, Default, PartialEq)]
struct Location {
    register: Option<u32>,
    is_saved: bool,
}

/// The state in which a branch leaves for a label.
struct Edge {
    /// One for each value that is live at the label.
    locations: Vec<Location>,
    has_environment: bool,
    /// The label that this branch alone uses, and the patch that runs just before it, if it is a jump.
    label: Label,
    patch: Option<usize>,
}

/// Code with registers and slots. It has no `Call` node.
pub struct Allocated {
    pub nodes: Vec<Node>,
    pub labels: u32,
}

struct Allocator<'i> {
    liveness: &'i Liveness,
    out: Allocated,
    occupants: Vec<Option<Value>>,
    locations: Vec<Location>,
    futures: Vec<Future>,
    has_environment: bool,
    is_reachable: bool,
    is_in_clause: bool,
    edges: Vec<Vec<Edge>>,
    slots: FxHashMap<Value, u32>,
    /// Where the code of the current clause starts.
    clause_start: usize,
}

/// The code, unless it needs too many registers.
pub fn allocate(ir: &Ir, liveness: &Liveness) -> Option<Allocated> {
    let mut allocator = Allocator {
        liveness,
        out: Allocated { nodes: Vec::with_capacity(ir.nodes.len() * 2), labels: ir.labels },
        occupants: Vec::new(),
        locations: vec![Location::default(); ir.values as usize],
        futures: (0..ir.values).map(|value| Future { value, fate: Fate::Dead, wanted_in: None }).collect(),
        has_environment: false,
        is_reachable: true,
        is_in_clause: false,
        edges: (0..ir.labels).map(|_| Vec::new()).collect(),
        slots: FxHashMap::default(),
        clause_start: 0,
    };
    for &future in &liveness.at_entry {
        debug_assert!(future.value < ir.arguments, "a value is read before it is defined");
        allocator.occupy(future.value, future.value);
        allocator.futures[future.value as usize] = future;
    }
    for (node, step) in ir.nodes.iter().zip(&liveness.steps) {
        match node {
            Node::Label(label) => allocator.join(*label),
            Node::Clause(_) | Node::Selection(_) => allocator.begin_piece(node),
            _ if !allocator.is_reachable => {}
            Node::Instr(instr) => allocator.instruction(*instr, step),
            Node::Call(instr, arguments) => allocator.call(*instr, arguments, step),
            Node::Unreachable => allocator.is_reachable = false,
            Node::Patch(_) => {}
        }
        if allocator.occupants.len() + HEADROOM > REGISTERS {
            return None;
        }
    }
    allocator.begin_piece(&Node::Unreachable);
    Some(allocator.out)
}

impl Allocator<'_> {
    fn push(&mut self, instr: Instr) {
        self.out.nodes.push(Node::Instr(instr));
    }

    /// Ends the code of a clause, whose environment now has a known size.
    fn begin_piece(&mut self, marker: &Node) {
        let size = |instr: &mut Instr| {
            if let Instr::Allocate { slots } = instr {
                *slots = self.slots.len() as u32;
            }
        };
        for node in &mut self.out.nodes[self.clause_start..] {
            match node {
                Node::Instr(instr) => size(instr),
                Node::Patch(instructions) => instructions.iter_mut().for_each(size),
                _ => {}
            }
        }
        self.slots = FxHashMap::default();
        (self.clause_start, self.is_in_clause) = (self.out.nodes.len(), matches!(marker, Node::Clause(_)));
        self.out.nodes.push(marker.clone());
    }

    fn occupant(&self, register: u32) -> Option<Value> {
        self.occupants.get(register as usize).copied().flatten()
    }

    fn occupy(&mut self, register: u32, value: Value) {
        self.occupants.resize(self.occupants.len().max(register as usize + 1), None);
        self.occupants[register as usize] = Some(value);
        self.locations[value as usize].register = Some(register);
    }

    fn vacate(&mut self, value: Value) {
        if let Some(register) = self.locations[value as usize].register.take() {
            self.occupants[register as usize] = None;
        }
    }

    fn vacate_all(&mut self) {
        self.occupants.drain(..).flatten().for_each(|value| self.locations[value as usize].register = None);
    }

    /// The register that a value is wanted in, if that is free, or else one that no call wants.
    fn free_register(&self, wanted_in: Option<u16>, reserved: u16) -> u32 {
        let mut candidates = wanted_in.map(u32::from).into_iter().chain(reserved.into()..);
        candidates.find(|&register| self.occupant(register).is_none()).unwrap_or_default()
    }

    fn slot(&mut self, value: Value) -> u32 {
        let next = self.slots.len() as u32;
        *self.slots.entry(value).or_insert(next)
    }

    fn make_environment(&mut self) {
        if !std::mem::replace(&mut self.has_environment, true) {
            self.push(Instr::Allocate { slots: 0 });
        }
    }

    fn leave_environment(&mut self) {
        if std::mem::take(&mut self.has_environment) {
            self.push(Instr::Deallocate {});
        }
    }

    fn save(&mut self, value: Value) {
        if let Location { register: Some(from), is_saved: false } = self.locations[value as usize] {
            self.make_environment();
            let slot = self.slot(value);
            self.push(Instr::Save { from, slot });
            self.locations[value as usize].is_saved = true;
        }
    }

    /// The register of a value, which is fetched if need be.
    fn fetch(&mut self, future: Future, reserved: u16) -> u32 {
        self.locations[future.value as usize].register.unwrap_or_else(|| {
            let (to, slot) = (self.free_register(future.wanted_in, reserved), self.slot(future.value));
            self.push(Instr::Restore { to, slot });
            self.occupy(to, future.value);
            to
        })
    }

    /// Frees a register if its value has to leave it before the next call anyway, and can do so now.
    fn clear(&mut self, register: u32, is_read: impl Fn(Value) -> bool) {
        let Some(value) = self.occupant(register).filter(|_| self.is_in_clause) else { return };
        match self.futures[value as usize] {
            Future { fate: Fate::Parked, .. } => {
                self.save(value);
                self.vacate(value);
            }
            Future { wanted_in: Some(to), .. } if self.occupant(to.into()).is_none() && !is_read(value) => {
                self.push(Instr::Move { to: to.into(), from: register });
                self.vacate(value);
                self.occupy(to.into(), value);
            }
            _ => {}
        }
    }

    fn instruction(&mut self, mut instr: Instr, step: &Step) {
        step.futures.iter().for_each(|&future| self.futures[future.value as usize] = future);
        let inputs: SmallVec<[Value; 4]> = instr.with_role(Role::In).collect();
        if let Instr::Move { to, from } = instr {
            // The source need not come back from the environment to anywhere but the target.
            self.fetch(Future { value: from, ..self.futures[to as usize] }, step.reserved);
        }
        instr.each_operand(&mut |role, word| {
            if role == Role::In {
                *word = self.fetch(self.futures[*word as usize], step.reserved);
            }
        });
        if instr.targets().next().is_none() {
            for output in instr.with_role(Role::Out) {
                if let Some(register) = self.futures[output as usize].wanted_in {
                    self.clear(register.into(), |value| inputs.contains(&value));
                }
            }
        }
        self.branch(&mut instr);

        step.futures.iter().filter(|future| future.fate == Fate::Dead).for_each(|future| self.vacate(future.value));
        let outputs: SmallVec<[Value; 3]> = instr.with_role(Role::Out).collect();
        let source = if let Instr::Move { from, .. } = instr { u16::try_from(from).ok() } else { None };
        instr.each_operand(&mut |role, word| {
            if role == Role::Out {
                let is_free = |&register: &u16| self.occupant(register.into()).is_none();
                let wanted_in = self.futures[*word as usize].wanted_in.filter(is_free).or(source);
                let register = self.free_register(wanted_in, step.reserved);
                self.locations[*word as usize].is_saved = false;
                self.occupy(register, std::mem::replace(word, register));
            }
        });
        for output in outputs {
            if self.futures[output as usize].fate == Fate::Dead {
                self.vacate(output);
            }
        }
        match instr {
            Instr::Move { to, from } if to == from => return,
            Instr::Proceed {} => self.leave_environment(),
            _ => {}
        }
        self.push(instr);
        self.is_reachable = instr.op().class() != Class::End;
    }

    /// Notes the state in which `instr` branches, and sizes its choicepoint.
    fn branch(&mut self, instr: &mut Instr) {
        let op = instr.op();
        let mut kept = match op {
            Op::Retry | Op::Trust => self.occupants.iter().rposition(Option::is_some).map_or(0, |last| last as u32 + 1),
            _ => 0,
        };
        instr.each_operand(&mut |role, label| {
            if role != Role::Label || *label == FAIL {
                return;
            }
            let mut edge = self.edge(*label);
            if matches!(op, Op::Try | Op::Retry) {
                for location in &mut edge.locations {
                    location.register =
                        location.register.filter(|&register| !location.is_saved || register < FREELY_SAVED);
                    kept = kept.max(location.register.map_or(0, |register| register + 1));
                }
            } else if op == Op::Jump {
                edge.patch = Some(self.out.nodes.len());
                self.out.nodes.push(Node::Patch(Vec::new()));
            }
            self.edges[std::mem::replace(label, edge.label) as usize].push(edge);
        });
        if let Instr::Try { saved, .. } | Instr::Retry { saved, .. } | Instr::Trust { saved } = instr {
            *saved = kept;
        }
    }

    fn edge(&mut self, to: Label) -> Edge {
        let locations = self.liveness.at_label[to as usize].iter().map(|future| self.locations[future.value as usize]);
        self.out.labels += 1;
        Edge {
            locations: locations.collect(),
            has_environment: self.has_environment,
            label: self.out.labels - 1,
            patch: None,
        }
    }

    fn call(&mut self, instr: Instr, arguments: &[Argument], step: &Step) {
        step.futures.iter().for_each(|&future| self.futures[future.value as usize] = future);
        if instr.op().class() == Class::Call {
            self.make_environment();
            for register in 0..self.occupants.len() as u32 {
                if let Some(value) =
                    self.occupant(register).filter(|&value| self.futures[value as usize].fate != Fate::Dead)
                {
                    self.save(value);
                }
            }
        }
        let (mut moves, mut loads) = (Vec::new(), Vec::new());
        for (to, &argument) in (0..).zip(arguments) {
            match argument {
                Argument::Value(value) if let Some(from) = self.locations[value as usize].register => {
                    moves.push((to, from))
                }
                Argument::Value(value) => loads.push(Instr::Restore { to, slot: self.slot(value) }),
                Argument::Constant(value) => loads.push(Instr::Constant { to, value }),
            }
        }
        let spare = self.occupants.len().max(arguments.len()) as u32;
        parallel_move(&moves, spare).into_iter().chain(loads).for_each(|instr| self.push(instr));
        self.vacate_all();
        if instr.op().class() == Class::End {
            self.leave_environment();
            self.is_reachable = false;
        }
        self.push(instr);
    }

    /// Places a label. A value stays in a register there if it comes in one on every path.
    fn join(&mut self, label: Label) {
        let (live, mut edges) =
            (&self.liveness.at_label[label as usize], std::mem::take(&mut self.edges[label as usize]));
        if self.is_reachable {
            let edge = Edge { patch: Some(self.out.nodes.len()), ..self.edge(label) };
            self.out.nodes.push(Node::Patch(Vec::new()));
            self.push(Instr::Jump { target: edge.label });
            edges.insert(0, edge);
        }
        self.vacate_all();
        self.is_reachable = !edges.is_empty();
        let Some(first) = edges.first() else { return };
        let mut locations = first.locations.clone();
        for (location, other) in edges.iter().flat_map(|edge| edge.locations.iter().enumerate()) {
            let Location { register, is_saved } = locations[location];
            locations[location] =
                Location { register: other.register.and(register), is_saved: is_saved || other.is_saved };
        }
        self.has_environment = edges.iter().any(|edge| edge.has_environment);

        let mut direct = vec![label];
        for edge in edges {
            let code = self.adaptation(&edge, live, &locations);
            match edge.patch {
                Some(patch) => self.out.nodes[patch] = Node::Patch(code),
                None if code.is_empty() => {}
                None => {
                    self.out.nodes.extend([Node::Label(edge.label), Node::Patch(code)]);
                    self.push(Instr::Jump { target: label });
                    continue;
                }
            }
            direct.push(edge.label);
        }
        self.out.nodes.extend(direct.into_iter().map(Node::Label));
        for (&future, location) in live.iter().zip(locations) {
            (self.futures[future.value as usize], self.locations[future.value as usize]) = (future, location);
            location.register.inspect(|&register| self.occupy(register, future.value));
        }
    }

    /// The code that takes the state of `edge` to that at its label.
    fn adaptation(&mut self, edge: &Edge, live: &[Future], locations: &[Location]) -> Vec<Instr> {
        let (mut code, mut moves, mut spare) = (Vec::new(), Vec::new(), 0);
        code.extend((self.has_environment && !edge.has_environment).then_some(Instr::Allocate { slots: 0 }));
        for ((future, now), then) in live.iter().zip(&edge.locations).zip(locations) {
            let Some(from) = now.register else { continue };
            if then.is_saved && !now.is_saved {
                code.push(Instr::Save { from, slot: self.slot(future.value) });
            }
            moves.extend(then.register.map(|to| (to, from)));
            spare = spare.max(from.max(then.register.unwrap_or(0)) + 1);
        }
        code.extend(parallel_move(&moves, spare));
        code
    }
}
