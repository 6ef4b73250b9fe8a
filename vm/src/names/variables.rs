//! The names that variables have at run time, where going down gives the very variable back.
//!
//! An *entry* ties a name to a variable. An unbound variable moves into its entry when it is named, so its name is
//! found next to it. Entries are kept in two persistent tries in heap globals: the first one of each name, and those
//! that have rebound a name since. So backtracking takes a name away again, and the collector sees the variables.

use smallvec::SmallVec;

use super::symbols::{generated_name, generated_serial};
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Atom, Cell, Functor, Heap, NAMED, REBOUND, atom, tag};

/// The functor of an entry, `(Number, Key, Variable)`, and of a node, `(Entry, Child, Child, Child, Child)`.
const KEPT: Atom = atom::DOWN;
/// The least number of new names that is worth a search for those that nothing mentions.
const WORTHWHILE: usize = 1 << 14;

#[derive(Default)]
pub struct VariableNames {
    /// Counts the entries ever made. A generated name counts down from the top, away from those of other namings.
    made: usize,
    next_reclaim: usize,
}

/// A generated name is kept as a number, so that the table alone does not keep it alive.
fn key_of(name: Cell) -> Cell {
    generated_serial(name).map_or(name, |serial| Cell::int(serial.into()))
}

fn name_of(key: Cell) -> Cell {
    key.as_int().map_or(key, |serial| generated_name(serial as u32))
}

/// The way to `key` in a trie, two bits for each step from the top. No two keys have the same.
fn path_to(key: Cell) -> u64 {
    key.bits().wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

fn step(path: &mut u64) -> usize {
    *path = path.rotate_left(2);
    1 + (*path & 3) as usize
}

fn parts(heap: &Heap, entry: Cell) -> [Cell; 3] {
    heap.unpack(entry, KEPT).unwrap_or([Cell::NIL; 3])
}

fn find(heap: &Heap, mut trie: Cell, key: Cell) -> Option<Cell> {
    let mut path = path_to(key);
    loop {
        let node: [Cell; 5] = heap.unpack(trie, KEPT)?;
        match parts(heap, node[0]) {
            [_, found, variable] if found == key => return Some(variable),
            _ => trie = node[step(&mut path)],
        }
    }
}

/// `trie` with `entry` in place of any other for its key.
fn insert(heap: &mut Heap, mut trie: Cell, entry: Cell) -> Result<Cell> {
    let key = parts(heap, entry)[1];
    let (mut path, mut above) = (path_to(key), SmallVec::<[_; 16]>::new());
    let mut node = loop {
        match heap.unpack::<5>(trie, KEPT) {
            Some(node) if parts(heap, node[0])[1] != key => {
                let child = step(&mut path);
                above.push((node, child));
                trie = node[child];
            }
            found => break found.unwrap_or([Cell::NIL; 5]),
        }
    };
    node[0] = entry;
    above.into_iter().rev().try_fold(heap.new_compound(KEPT, &node)?, |below, (mut node, child)| {
        node[child] = below;
        heap.new_compound(KEPT, &node)
    })
}

fn entries(heap: &Heap, trie: Cell) -> Vec<Cell> {
    let (mut found, mut pending) = (Vec::new(), vec![trie]);
    while let Some(trie) = pending.pop() {
        if let Some([entry, children @ ..]) = heap.unpack::<5>(trie, KEPT) {
            found.push(entry);
            pending.extend(children);
        }
    }
    found
}

impl VariableNames {
    /// The names that no longer name their first variable.
    pub fn rebindings(&self, heap: &Heap) -> Cell {
        heap.global(REBOUND)
    }

    pub fn set_rebindings(&self, heap: &mut Heap, rebindings: Cell) -> Result<()> {
        if rebindings == heap.global(REBOUND) { Ok(()) } else { heap.set_global(REBOUND, rebindings) }
    }

    /// The value of the variable that `name` names, if it has named one yet.
    pub fn value(&self, heap: &Heap, name: Cell) -> Option<Cell> {
        [REBOUND, NAMED].into_iter().find_map(|table| find(heap, heap.global(table), key_of(name)))
    }

    /// Every name that has a variable, oldest first.
    pub fn all(&self, heap: &Heap) -> Vec<Cell> {
        let mut all: Vec<_> = entries(heap, heap.global(NAMED)).into_iter().map(|entry| parts(heap, entry)).collect();
        all.sort_by_key(|[number, ..]| number.as_int());
        all.into_iter().map(|[_, key, _]| name_of(key)).collect()
    }

    /// Gives `name` a new variable, and gives that. A term that holds the old one keeps it.
    pub fn renew(&mut self, heap: &mut Heap, name: Cell) -> Result<Cell> {
        let table = if find(heap, heap.global(NAMED), key_of(name)).is_some() { REBOUND } else { NAMED };
        let entry = heap.new_skeleton(KEPT, 3)?;
        let [number, key, variable] = parts(heap, entry);
        self.made += 1;
        heap.bind_quietly(number, Cell::int(self.made as i64));
        heap.bind_quietly(key, key_of(name));
        let trie = insert(heap, heap.global(table), entry)?;
        heap.set_global(table, trie).map(|()| variable)
    }

    /// Makes `name` stand for the dereferenced `term` until backtracking.
    pub fn add(&mut self, heap: &mut Heap, name: Cell, term: Cell) -> Result<()> {
        let variable = self.renew(heap, name)?;
        if term.tag() == tag::REF && self.name_beside(heap, term).is_none() {
            heap.bind_quietly(term, variable);
        } else {
            heap.bind_quietly(variable, term);
        }
        Ok(())
    }

    /// The name in the entry that `var` lives in, if it does and the name is still its own.
    fn name_beside(&self, heap: &Heap, var: Cell) -> Option<Cell> {
        let header = var.address().checked_sub(3 * WORD).filter(|&address| address >= heap.cells.base())?;
        let is_entry = heap.cells.get(header) == Cell::header(Functor::new(KEPT, 3));
        let name = name_of(is_entry.then(|| heap.cells.get(header + 2 * WORD)).filter(|key| key.is_immediate())?);
        (self.value(heap, name) == Some(var)).then_some(name)
    }

    /// The name of the unbound, dereferenced `var`, which gets one if it has none.
    pub fn name(&mut self, heap: &mut Heap, var: Cell) -> Result<Cell> {
        // An attributed variable lives beside its attributes, so its entry has to be searched for.
        let search = || self.all(heap).into_iter().find(|&name| self.value(heap, name) == Some(var));
        if let Some(name) = if var.is_attributed() { search() } else { self.name_beside(heap, var) } {
            return Ok(name);
        }
        let name = generated_name(!(self.made as u32));
        self.add(heap, name, var).map(|()| name)
    }

    /// The variable that `name` names, which is made if there is none.
    pub fn variable(&mut self, heap: &mut Heap, name: Cell) -> Result<Cell> {
        self.value(heap, name).map_or_else(|| self.renew(heap, name), Ok)
    }

    /// Whether so many names have been made that it is time for [`VariableNames::reclaim`].
    pub(crate) fn is_crowded(&self) -> bool {
        self.made > self.next_reclaim + WORTHWHILE
    }

    /// Forgets the generated names that no term mentions. Finding those has cost a look at `searched` bytes.
    pub(crate) fn reclaim(&mut self, heap: &mut Heap, is_used: impl Fn(u32) -> bool, searched: usize) -> Result<()> {
        let mut kept = entries(heap, heap.global(NAMED));
        kept.retain(|&entry| parts(heap, entry)[1].as_int().is_none_or(|serial| is_used(serial as u32)));
        self.next_reclaim = self.made + kept.len().max(searched / 256);
        let trie = kept.into_iter().try_fold(Cell::NIL, |trie, entry| insert(heap, trie, entry))?;
        heap.set_global(NAMED, trie)
    }
}
