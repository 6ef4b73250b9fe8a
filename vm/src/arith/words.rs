//! Sums and short products of big integers, computed from box to box on the heap.
//!
//! These take so little work for each word that making Rust values of the operands would cost more than the work does.

use super::function::Binary;
use super::integer::MAX_INTEGER_BITS;
use crate::term::stack::WORD;
use crate::term::{Cell, Heap, tag};

/// A product whose shorter operand has more words than this is left to better algorithms.
const SHORT: usize = 4;

/// An integer: its magnitude, lowest word first and with no zero on top, and whether it is negative.
type Signed<'w> = (&'w [Cell], bool);

/// The result for two dereferenced terms, if they are integers, the function is one of ours and there is room.
pub(super) fn apply(heap: &mut Heap, function: Binary, left: Cell, right: Cell) -> Option<Cell> {
    if !matches!(function, Binary::Add | Binary::Subtract | Binary::Multiply) {
        return None;
    }
    let (base, top, room) = (heap.cells.base(), heap.cells.top, heap.room() / WORD);
    let (used, free) = heap.cells.slice_mut(base, heap.used() + room).split_at_mut((top - base) / WORD);
    let magnitudes = [left, right].map(|cell| [Cell(cell.as_int().unwrap_or(0).unsigned_abs())]);
    let (left, right) = (operand(used, base, left, &magnitudes[0])?, operand(used, base, right, &magnitudes[1])?);
    let right = (right.0, right.1 != (function == Binary::Subtract));
    let (great, small) = if is_less(left.0, right.0) { (right, left) } else { (left, right) };
    let size = great.0.len() + if function == Binary::Multiply { small.0.len() } else { 1 };
    if size * 64 > MAX_INTEGER_BITS {
        return None;
    }
    let (header, result) = free.get_mut(..1 + size)?.split_first_mut()?;
    match function {
        Binary::Multiply if small.0.len() > SHORT => return None,
        Binary::Multiply => multiply(result, great.0, small.0),
        _ if great.1 == small.1 => ripple(result, great.0, small.0, u64::carrying_add),
        _ => ripple(result, great.0, small.0, u64::borrowing_sub),
    }
    let is_negative = great.1 != (function == Binary::Multiply && small.1);
    let length = result.iter().rposition(|word| word.0 != 0).map_or(0, |last| last + 1);
    if length <= 1
        && let Ok(magnitude) = i64::try_from(result.first().map_or(0, |word| word.0))
        && let Some(cell) = Cell::try_int(if is_negative { -magnitude } else { magnitude })
    {
        return Some(cell);
    }
    *header = Cell::integer_header(is_negative, 0, length);
    heap.cells.top += (1 + length) * WORD;
    Some(Cell::pointer(top, tag::BOX))
}

#[inline(always)]
fn operand<'w>(used: &'w [Cell], base: usize, cell: Cell, magnitude: &'w [Cell; 1]) -> Option<Signed<'w>> {
    if let Some(value) = cell.as_int() {
        return Some((&magnitude[..usize::from(value != 0)], value < 0));
    }
    let (header, rest) = (cell.tag() == tag::BOX).then(|| &used[(cell.address() - base) / WORD..])?.split_first()?;
    let is_integer = !header.is_float_header() && header.level() == 0;
    is_integer.then(|| (&rest[..header.box_words()], header.is_negative_header()))
}

fn is_less(left: &[Cell], right: &[Cell]) -> bool {
    let from_top = |words| <[Cell]>::iter(words).rev().map(|word| word.0);
    left.len().cmp(&right.len()).then_with(|| from_top(left).cmp(from_top(right))).is_lt()
}

/// Adds or subtracts word by word. `result` is one word longer than `great`.
#[inline(always)]
fn ripple(result: &mut [Cell], great: &[Cell], small: &[Cell], step: impl Fn(u64, u64, bool) -> (u64, bool)) {
    let mut carry = false;
    for ((to, left), right) in result.iter_mut().zip(great).zip(small) {
        (to.0, carry) = step(left.0, right.0, carry);
    }
    for (to, left) in result[small.len()..].iter_mut().zip(&great[small.len()..]) {
        (to.0, carry) = step(left.0, 0, carry);
    }
    result[great.len()] = Cell(carry.into());
}

/// `result` is as long as both operands together.
fn multiply(result: &mut [Cell], great: &[Cell], small: &[Cell]) {
    let (first, mut carry) = (small.first().map_or(0, |word| word.0), 0);
    for (to, word) in result.iter_mut().zip(great) {
        (to.0, carry) = word.0.carrying_mul(first, carry);
    }
    for (row, factor) in small.iter().enumerate() {
        if row > 0 {
            carry = 0;
            for (to, word) in result[row..].iter_mut().zip(great) {
                (to.0, carry) = word.0.carrying_mul_add(factor.0, to.0, carry);
            }
        }
        result[row + great.len()] = Cell(carry);
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;
    use crate::term::Number;

    #[test]
    fn results_are_those_of_the_general_functions_in_their_one_representation() {
        let mut heap = Heap::new(8 << 20).unwrap();
        let near = |bits: usize| [-1, 0, 1].map(|step| (IBig::ONE << bits) + step);
        let magnitudes = [0, 60, 63, 64, 128, 250].into_iter().flat_map(near).chain([IBig::from(7).pow(80)]);
        let values: Vec<IBig> = magnitudes.flat_map(|value| [-&value, value]).collect();
        for (x, y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
            for (function, exact) in [(Binary::Add, x + y), (Binary::Subtract, x - y), (Binary::Multiply, x * y)] {
                let [left, right, wanted] = [x, y, &exact].map(|n| heap.new_number(&Number::from(n.clone())).unwrap());
                let found = apply(&mut heap, function, left, right).unwrap();
                assert!(heap.identical(found, wanted), "{x} {} {y}", function.name());
            }
        }
    }
}
