//! Linking: from verified bytecode to instructions in memory that hold the addresses of what they need.

use std::collections::BTreeMap;

use super::cases::Cases;
use super::pc::{COMMITS, HAS_ENVIRONMENT, Pc, slot_offset};
use super::{ClauseId, Machine, PredId, fusion};
use crate::code::{Bytecode, Constant, FAIL, Fault, Instr, Op, Role, Verified};
use crate::term::stack::WORD;
use crate::term::{Cell, Record};

/// Linked code that belongs to no predicate. It lives until [`Machine::unlink`].
#[derive(Debug)]
pub struct Code(pub(super) Pc);

/// The predicate and the clauses that some code was compiled from.
#[derive(Default)]
pub(super) struct Owner {
    pub predicate: Option<PredId>,
    pub clauses: Box<[ClauseId]>,
    /// Whether the code is one clause that a search of the store finds, and not the entry of a predicate.
    pub is_searched: bool,
}

/// One piece of linked code, with all that its operands point to.
pub(super) struct Unit {
    words: Box<[u64]>,
    pub terms: Box<[Record]>,
    _tables: Box<[Cases]>,
    /// The constants that are not terms.
    pub cells: Box<[Cell]>,
    pub owner: Owner,
    /// The offset at which each piece of a clause's code starts, and the number of that clause.
    pub pieces: Box<[(u32, u32)]>,
}

#[derive(Default)]
pub(super) struct Units {
    pub by_address: BTreeMap<Pc, Unit>,
    /// Code that no new call can reach, though running goals may still be in it.
    pub retired: Vec<Pc>,
    pub retired_bytes: usize,
    pub bytes: usize,
}

impl Unit {
    pub fn code_bytes(&self) -> usize {
        self.words.len() * WORD
    }

    pub fn bytes(&self) -> usize {
        size_of::<Unit>() + self.code_bytes() + self.terms.iter().map(Record::bytes).sum::<usize>()
    }
}

impl Units {
    /// The unit that `pc` is in, and its start.
    pub fn find(&self, pc: Pc) -> Option<(Pc, &Unit)> {
        let (&start, unit) = self.by_address.range(..=pc).next_back()?;
        (pc.0 < start.0 + unit.code_bytes()).then_some((start, unit))
    }
}

fn address_of<T>(value: &T) -> u64 {
    std::ptr::from_ref(value).expose_provenance() as u64
}

/// Writes one instruction at the start of `words`, which are zero. `operands` have their linked form.
pub(super) fn encode(words: &mut [u64], op: Op, flags: u8, operands: impl Iterator<Item = u64>) {
    words[0] = super::dispatch::handler_of(op) as usize as u64;
    words[1] = op as u64 | u64::from(flags) << 8;
    for (operand, offset) in operands.zip(op.offsets()) {
        words[offset / WORD] |= operand << (offset % WORD * 8);
    }
}

/// Where each instruction goes, and where the code ends. A `commit` takes no room if a flag can stand for it.
fn lay_out(code: &[Verified]) -> Vec<usize> {
    let mut is_target = vec![false; code.len() + 1];
    code.iter().flat_map(|each| each.instr.targets()).for_each(|target| is_target[target as usize] = true);
    let mut offsets = vec![0];
    for (position, Verified { instr, .. }) in code.iter().enumerate() {
        let is_flag = instr.op() == Op::Commit && !is_target[position + 1];
        offsets.push(offsets[position] + if is_flag { 0 } else { instr.op().size() });
    }
    offsets
}

impl Machine {
    /// Links the code of a goal.
    pub fn link_goal(&mut self, bytecode: &Bytecode) -> Result<Code, Fault> {
        self.link(bytecode, Owner::default()).map(Code)
    }

    pub fn unlink(&mut self, Code(start): Code) {
        self.retire(start);
    }

    pub(super) fn link(&mut self, bytecode: &Bytecode, owner: Owner) -> Result<Pc, Fault> {
        let code = bytecode.verify()?;
        let counted = self.instrument(&code, &bytecode.clauses, &owner);
        let (code, pieces) = counted.as_ref().map_or((&code, &bytecode.clauses), |(code, pieces)| (code, pieces));
        Ok(self.link_verified(code, &bytecode.constants, pieces, owner))
    }

    pub(super) fn link_verified(
        &mut self,
        code: &[Verified],
        constants: &[Constant],
        pieces: &[(u32, u32)],
        owner: Owner,
    ) -> Pc {
        let offsets = lay_out(code);
        let label = |from: usize, to: u32| if to == FAIL { 0 } else { (offsets[to as usize] - offsets[from]) as i32 };
        let (values, terms) = self.link_constants(constants);
        let switch = |(position, each): (usize, &Verified)| {
            let Instr::Switch { no, cases, .. } = each.instr else { return None };
            let rows = code[position + 1..][..cases as usize].iter().filter_map(|row| match row.instr {
                Instr::Case { target, key } => Some((values[key as usize], label(position, target))),
                _ => None,
            });
            Some(Cases::new(&rows.collect::<Vec<_>>(), label(position, no)))
        };
        let tables: Box<[Cases]> = code.iter().enumerate().filter_map(switch).collect();

        let mut words = vec![0; offsets[code.len()] / WORD].into_boxed_slice();
        let (mut next_table, mut ops, mut starts, mut commits) = (tables.iter(), Vec::new(), Vec::new(), false);
        for (position, &Verified { instr, has_environment }) in code.iter().enumerate() {
            commits |= instr.op() == Op::Commit;
            if offsets[position] == offsets[position + 1] {
                continue;
            }
            let operands = instr.operands().map(|(role, word)| match role {
                Role::In | Role::Out | Role::Arity | Role::Number => word.into(),
                Role::Slot | Role::NewSlot => (slot_offset(word) as u32).into(),
                Role::Label => label(position, word) as u64,
                Role::Cases => next_table.next().map_or(0, address_of),
                Role::Value | Role::Header | Role::Key | Role::Predicate | Role::Term => values[word as usize].0,
            });
            let flags = u8::from(std::mem::take(&mut commits)) * COMMITS + u8::from(has_environment) * HAS_ENVIRONMENT;
            encode(&mut words[offsets[position] / WORD..], instr.op(), flags, operands);
            ops.push(instr.op());
            starts.push(offsets[position] / WORD);
        }
        for (position, &start) in starts.iter().enumerate() {
            if let Some(handler) = fusion::handler_for(&ops[position..]) {
                words[start] = handler as usize as u64;
            }
        }

        let piece = |&(position, clause): &(u32, u32)| Some((*offsets.get(position as usize)? as u32, clause));
        let cells = values.into_iter().filter(|cell| !cell.is_pointer()).collect();
        let unit =
            Unit { words, terms, _tables: tables, cells, owner, pieces: pieces.iter().filter_map(piece).collect() };
        let start = Pc(unit.words.as_ptr().expose_provenance());
        self.units.bytes += unit.bytes();
        self.units.by_address.insert(start, unit);
        start
    }

    /// The word that stands for each constant in linked code, and the terms that some of those point to.
    fn link_constants(&mut self, constants: &[Constant]) -> (Vec<Cell>, Box<[Record]>) {
        let term = |constant: &Constant| if let Constant::Term(term) = constant { Some(term.clone()) } else { None };
        let terms: Box<[Record]> = constants.iter().filter_map(term).collect();
        let mut next_term = terms.iter();
        let values = constants.iter().map(|constant| match *constant {
            Constant::Cell(cell) => cell,
            Constant::Functor(functor) => Cell::header(functor),
            Constant::Predicate(module, functor) => {
                let id = self.add_predicate(module, functor);
                Cell(address_of(&self.predicates[id]))
            }
            Constant::Term(_) => Cell(next_term.next().map_or(0, address_of)),
        });
        (values.collect(), terms)
    }
}
