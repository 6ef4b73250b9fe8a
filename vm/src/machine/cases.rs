//! The hash table of a `switch`.

use crate::term::{Cell, Functor};

/// The key of every list cell.
pub(super) const LIST_KEY: Cell = Cell::header(Functor::LIST);
/// No key: it marks a free row, whose label is that of all other terms.
const FREE: Cell = Cell(0);

/// Open addressing. The multiplier is chosen so that few keys, usually none, have to probe.
pub(super) struct Cases {
    multiplier: u64,
    mask: usize,
    rows: Box<[(Cell, i32)]>,
}

impl Cases {
    pub fn new(cases: &[(Cell, i32)], otherwise: i32) -> Cases {
        let size = (cases.len() * 3).next_power_of_two();
        let mut best: Option<(usize, Cases)> = None;
        for attempt in 0..16u64 {
            let multiplier = 0x9e37_79b9_7f4a_7c15u64.wrapping_mul(2 * attempt + 1);
            let mut table = Cases { multiplier, mask: size - 1, rows: vec![(FREE, otherwise); size].into() };
            let mut displaced = 0;
            for &(key, label) in cases {
                let row = table.row(key);
                displaced += usize::from(row != table.home(key));
                table.rows[row] = (key, label);
            }
            if best.as_ref().is_none_or(|&(fewest, _)| displaced < fewest) {
                best = Some((displaced, table));
            }
            if displaced <= cases.len() / 8 {
                break;
            }
        }
        best.expect("there was an attempt").1
    }

    #[inline(always)]
    fn home(&self, key: Cell) -> usize {
        (key.0.wrapping_mul(self.multiplier) >> 48) as usize & self.mask
    }

    #[inline(always)]
    fn get(&self, row: usize) -> (Cell, i32) {
        debug_assert!(row <= self.mask);
        // SAFETY: every row number is masked, and there are `mask + 1` rows.
        unsafe { *self.rows.get_unchecked(row) }
    }

    #[inline(always)]
    fn row(&self, key: Cell) -> usize {
        let mut row = self.home(key);
        while self.get(row).0 != key && self.get(row).0 != FREE {
            row = (row + 1) & self.mask;
        }
        row
    }

    #[inline(always)]
    pub fn label(&self, key: Cell) -> i32 {
        self.get(self.row(key)).1
    }
}
