//! A stack of words in reserved address space.
//!
//! The pages are touched only as they are used, and the stack never moves, so cells hold plain addresses. Every
//! access through this module is checked against the reservation; only the instruction handlers go round it.

use memmap2::{MmapMut, MmapOptions};

use super::cell::Cell;

pub(crate) const WORD: usize = 8;

/// The words that are mapped past the end of a stack, so that a short run needs only its start checked.
const SPARE: usize = 16;

pub(crate) struct Stack {
    /// The address of the first free word. The environment and choicepoint stacks keep theirs in registers.
    pub top: usize,
    base: usize,
    bytes: usize,
    map: MmapMut,
}

impl Stack {
    pub fn reserve(bytes: usize) -> std::io::Result<Stack> {
        let bytes = bytes.next_multiple_of(1 << 16);
        let mut map = MmapOptions::new().len(bytes + SPARE * WORD).no_reserve_swap().map_anon()?;
        let base = map.as_mut_ptr().expose_provenance();
        Ok(Stack { top: base, base, bytes, map })
    }

    #[inline(always)]
    pub fn base(&self) -> usize {
        self.base
    }

    #[inline(always)]
    pub fn end(&self) -> usize {
        self.base + self.bytes
    }

    #[inline(always)]
    pub fn used(&self) -> usize {
        self.top - self.base
    }

    #[inline(always)]
    fn checked(&self, address: usize, words: usize) -> *mut Cell {
        let address = address & !(WORD - 1);
        let offset = address.wrapping_sub(self.base);
        let fits = offset < self.bytes && (words <= SPARE || words <= (self.bytes - offset) / WORD);
        assert!(fits, "address outside its stack");
        std::ptr::with_exposed_provenance_mut(address)
    }

    #[inline(always)]
    pub fn get(&self, address: usize) -> Cell {
        // SAFETY: the word is aligned and inside the mapping, which is readable and starts as zeroes.
        unsafe { *self.checked(address, 0) }
    }

    #[inline(always)]
    pub fn set(&mut self, address: usize, cell: Cell) {
        // SAFETY: the word is aligned and inside the mapping, which `&mut self` borrows exclusively.
        unsafe { *self.checked(address, 0) = cell }
    }

    #[inline(always)]
    pub fn slice(&self, address: usize, words: usize) -> &[Cell] {
        // SAFETY: the words are aligned and inside the mapping, which `&self` keeps from being written.
        unsafe { std::slice::from_raw_parts(self.checked(address, words), words) }
    }

    #[inline(always)]
    pub fn slice_mut(&mut self, address: usize, words: usize) -> &mut [Cell] {
        // SAFETY: the words are aligned and inside the mapping, which `&mut self` borrows exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.checked(address, words), words) }
    }

    #[inline(always)]
    pub fn push(&mut self, cell: Cell) {
        self.set(self.top, cell);
        self.top += WORD;
    }

    /// Gives the pages from `address` up back to the system.
    pub fn release_from(&mut self, address: usize) {
        let offset = (address - self.base).next_multiple_of(1 << 16);
        #[cfg(unix)]
        if offset < self.bytes {
            let advice = memmap2::UncheckedAdvice::DontNeed;
            // SAFETY: `&mut self` rules out borrowed slices, and the pages stay mapped. Failure only keeps them.
            let _ = unsafe { self.map.unchecked_advise_range(advice, offset, self.bytes - offset) };
        }
    }
}
