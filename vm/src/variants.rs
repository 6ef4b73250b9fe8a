//! A set of tuples of terms, in which variants are one member: the calls and the answers of tabling.
//!
//! Members are numbered in order of arrival and lie end to end, each laid out as a record, so that variants have the
//! same cells. Like a record, the set does not pin its atoms.

use hashbrown::HashTable;
use rustc_hash::FxHasher;
use std::hash::Hasher;

use crate::term::error::{Error, Result};
use crate::term::{Cell, Heap, Roots};

/// Up to this many members are searched one by one. Most tables are that small.
const UNINDEXED: usize = 8;

#[derive(Default)]
pub struct VariantSet {
    cells: Vec<Cell>,
    /// Where each member ends in `cells`.
    ends: Vec<u32>,
    /// Each member's number and hash.
    index: Option<Box<HashTable<(u32, u32)>>>,
}

fn hash(cells: &[Cell]) -> u32 {
    let mut hasher = FxHasher::default();
    cells.iter().for_each(|cell| hasher.write_u64(cell.bits()));
    hasher.finish() as u32
}

/// The table looks at both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl VariantSet {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The cells of all members, for the atom collector.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The memory that the set holds.
    #[inline]
    pub fn bytes(&self) -> usize {
        let index = self.index.as_ref().map_or(0, |index| index.capacity() * 10);
        self.cells.capacity() * size_of::<Cell>() + self.ends.capacity() * size_of::<u32>() + index
    }

    /// The cells of a member. The first are its terms, of which an immediate one can be read as it stands.
    #[inline]
    pub fn get(&self, number: usize) -> &[Cell] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.cells[start as usize..self.ends[number] as usize]
    }

    /// The number of the member that has these cells, from [`Heap::with_copy`], and whether it is new.
    pub fn insert(&mut self, cells: &[Cell]) -> Result<(usize, bool)> {
        let code = hash(cells);
        let found = match &self.index {
            Some(index) => index
                .find(widen(code), |&(number, other)| other == code && self.get(number as usize) == cells)
                .map(|&(number, _)| number as usize),
            None => (0..self.len()).find(|&number| self.get(number) == cells),
        };
        if let Some(number) = found {
            return Ok((number, false));
        }
        self.ends.push(u32::try_from(self.cells.len() + cells.len()).map_err(|_| Error::memory())?);
        self.cells.extend_from_slice(cells);
        let number = self.len() - 1;
        if let Some(index) = &mut self.index {
            index.insert_unique(widen(code), (number as u32, code), |entry| widen(entry.1));
        } else if number >= UNINDEXED {
            self.build_index();
        }
        Ok((number, true))
    }

    fn build_index(&mut self) {
        let mut index = HashTable::with_capacity(self.len());
        for number in 0..self.len() {
            let code = hash(self.get(number));
            index.insert_unique(widen(code), (number as u32, code), |entry| widen(entry.1));
        }
        self.index = Some(Box::new(index));
    }

    /// Puts a copy of a member on the heap.
    pub fn paste(&self, heap: &mut Heap, number: usize) -> Result<Roots> {
        heap.paste_cells(self.get(number))
    }

    /// Removes the members from `length` on.
    pub fn truncate(&mut self, length: usize) {
        let is_most = length < self.len() / 2;
        for number in (length..self.len()).filter(|_| !is_most) {
            let code = widen(hash(self.get(number)));
            let found = self.index.as_mut().map(|index| index.find_entry(code, |entry| entry.0 as usize == number));
            if let Some(Ok(entry)) = found {
                entry.remove();
            }
        }
        self.ends.truncate(length);
        self.cells.truncate(self.ends.last().map_or(0, |&end| end as usize));
        if is_most {
            self.shrink();
            self.build_index();
        }
    }

    /// Gives back the memory that only further insertions would need.
    pub fn shrink(&mut self) {
        self.index = None;
        self.cells.shrink_to_fit();
        self.ends.shrink_to_fit();
    }
}
