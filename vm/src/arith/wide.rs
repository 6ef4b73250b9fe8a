//! Natural numbers of up to two words, which is what hashes, generators and modular powers work in.

use super::function::Binary;
use crate::term::{Cell, Heap, tag};

/// The result for two dereferenced terms, if they and it are such numbers and there is room.
#[inline]
pub(super) fn apply(heap: &mut Heap, function: Binary, left: Cell, right: Cell) -> Option<Cell> {
    use Binary::*;
    let (a, b) = (operand(heap, left)?, operand(heap, right)?);
    let value = match function {
        Add => a.checked_add(b)?,
        Subtract => a.checked_sub(b)?,
        Multiply => a.checked_mul(b)?,
        IntDivide | Div => a.checked_div(b)?,
        Mod | Rem => a.checked_rem(b)?,
        And => a & b,
        Or => a | b,
        Xor => a ^ b,
        ShiftRight if b < 128 => a >> b,
        ShiftLeft if b < a.leading_zeros().into() => a << b,
        _ => return None,
    };
    let (low, high) = (Cell(value as u64), Cell((value >> 64) as u64));
    match value {
        _ if value <= Cell::MAX_INT as u128 => Some(Cell::int(value as i64)),
        _ if high.0 == 0 => heap.place(&[Cell::integer_header(false, 0, 1), low], tag::BOX).ok(),
        _ => heap.place(&[Cell::integer_header(false, 0, 2), low, high], tag::BOX).ok(),
    }
}

#[inline(always)]
fn operand(heap: &Heap, cell: Cell) -> Option<u128> {
    if cell.tag() != tag::BOX {
        return cell.as_int()?.try_into().ok();
    }
    match *heap.box_cells(cell) {
        [header, low] if header == Cell::integer_header(false, 0, 1) => Some(low.0.into()),
        [header, low, high] if header == Cell::integer_header(false, 0, 2) => {
            Some(u128::from(high.0) << 64 | u128::from(low.0))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;
    use crate::arith::Evaluator;
    use crate::term::{Atoms, Number};

    #[test]
    fn results_are_those_of_the_general_functions_in_their_one_representation() {
        let (mut heap, mut evaluator) = (Heap::new(64 << 20).unwrap(), Evaluator::new(&mut Atoms::default()));
        let near = |bits: usize| [-1, 0, 1].map(|step| Number::from((IBig::ONE << bits) + step));
        let mut values: Vec<_> = [0, 6, 7, 60, 63, 64, 127, 128].into_iter().flat_map(near).collect();
        values.extend([Number::Int(-1), Number::Int(i64::MIN), Number::Float(1.0)]);
        let mut answered = 0;
        for (x, y) in values.iter().flat_map(|x| values.iter().map(move |y| (x, y))) {
            for &function in Binary::ALL.iter() {
                let [left, right] = [x, y].map(|number| heap.new_number(number).unwrap());
                let Some(found) = apply(&mut heap, function, left, right) else { continue };
                let wanted = evaluator.binary(&mut heap, function, x.clone(), y.clone()).unwrap();
                let wanted = heap.new_number(&wanted).unwrap();
                assert!(heap.identical(found, wanted), "{x:?} {} {y:?}", function.name());
                answered += 1;
            }
        }
        assert!(answered > 4000, "{answered}");
    }
}
