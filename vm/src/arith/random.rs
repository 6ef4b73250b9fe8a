//! Pseudo-random numbers, by SplitMix64. They are not for secrets.
//!
//! A seed must give the same sequence in every release, which is why this is not left to a crate.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::hash::{BuildHasher, RandomState};

pub struct Random(u64);

impl Default for Random {
    /// A generator that differs from run to run.
    fn default() -> Random {
        Random(RandomState::new().hash_one(0))
    }
}

impl Random {
    pub fn from_seed(seed: u64) -> Random {
        Random(seed)
    }

    /// The seed that continues the sequence from here.
    pub fn seed(&self) -> u64 {
        self.0
    }

    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// A float strictly between 0 and 1.
    pub fn float(&mut self) -> f64 {
        ((self.word() >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    /// An integer from 0 up to but not including `bound`, which is positive.
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let candidate = self.word() >> bound.leading_zeros();
            if candidate < bound {
                return candidate;
            }
        }
    }

    pub(super) fn big_below(&mut self, bound: &UBig) -> UBig {
        loop {
            let words: Vec<u64> = bound.as_words().iter().map(|_| self.word()).collect();
            let candidate = UBig::from_words(&words) >> (words.len() * 64 - bound.bit_len());
            if candidate < *bound {
                return candidate;
            }
        }
    }
}
