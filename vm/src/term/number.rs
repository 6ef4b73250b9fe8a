//! Numbers as Rust values, and their layout in boxes.

use super::cell::Cell;
use dashu_int::{IBig, Sign, UBig};
use smallvec::{SmallVec, smallvec};

/// A number. `Big` holds only what `Int` cannot: build one with `Number::from`.
#[derive(Clone, PartialEq, Debug)]
pub enum Number {
    Int(i64),
    Big(IBig),
    Float(f64),
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or(Number::Big(value), Number::Int)
    }
}

impl Number {
    /// The header and raw words of a box for this number under `level` quotes.
    pub(crate) fn boxed(&self, level: u32) -> SmallVec<[Cell; 4]> {
        match self {
            Number::Float(value) => smallvec![Cell::float_header(level), Cell(value.to_bits())],
            Number::Int(value) => smallvec![Cell::integer_header(*value < 0, level, 1), Cell(value.unsigned_abs())],
            Number::Big(value) => {
                let (sign, words) = value.as_sign_words();
                let header = Cell::integer_header(sign == Sign::Negative, level, words.len());
                std::iter::once(header).chain(words.iter().map(|&word| Cell(word))).collect()
            }
        }
    }

    /// The number in the box that starts `cells`, whatever its level.
    pub(crate) fn unboxed(cells: &[Cell]) -> Number {
        let header = cells[0];
        if header.is_float_header() {
            return Number::Float(f64::from_bits(cells[1].0));
        }
        let words = Cell::as_words(&cells[1..=header.box_words()]);
        let sign = if header.is_negative_header() { Sign::Negative } else { Sign::Positive };
        IBig::from_parts(sign, UBig::from_words(words)).into()
    }
}
