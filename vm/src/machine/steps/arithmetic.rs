//! Arithmetic. The fast paths work on small integers with their tags on, where overflow of the word is overflow of
//! the integer, and on floats that stay finite.

use std::cmp::Ordering;

use crate::arith::{Binary, Unary, compare, finite_float};
use crate::machine::Machine;
use crate::machine::dispatch::{Flow, Registers};
use crate::term::error::Result;
use crate::term::stack::WORD;
use crate::term::{Cell, tag};

const TAG: i64 = tag::INT as i64;

/// [`f64::is_finite`] in two instructions.
#[inline(always)]
fn is_finite(value: f64) -> bool {
    !(value * 0.0).is_nan()
}

#[inline(always)]
fn test_floats(a: f64, b: f64, holds: bool, otherwise: i32) -> Flow {
    if a.partial_cmp(&b).is_some() { Flow::test(holds, otherwise) } else { Flow::General }
}

impl Registers {
    /// The words of two small integers. A second run has been through this.
    #[inline(always)]
    fn integers(&mut self, a: Cell, b: Cell) -> Option<(i64, i64)> {
        let (mut a, mut b) = (a, b);
        if self.is_deep {
            return None;
        } else if a.0 & b.0 & tag::MASK != tag::INT {
            (a, b) = (self.deref(a), self.deref(b));
            if a.0 & b.0 & tag::MASK != tag::INT {
                return None;
            }
        }
        Some((a.0 as i64, b.0 as i64))
    }

    /// The word of a small integer.
    #[inline(always)]
    pub(super) fn integer(&mut self, register: u16) -> Option<i64> {
        let mut cell = self.x(register);
        if cell.tag() != tag::INT {
            cell = self.deref(cell);
        }
        (cell.tag() == tag::INT).then_some(cell.0 as i64)
    }

    #[inline(always)]
    fn result(&mut self, to: u16, word: Option<i64>) -> Flow {
        match word {
            Some(word) => self.set(to, Cell(word as u64)),
            None => Flow::General,
        }
    }

    /// The value of a float, or of a small integer that a float holds exactly.
    #[inline(always)]
    fn float(&mut self, mut cell: Cell) -> Option<f64> {
        if cell.tag() != tag::BOX {
            cell = self.deref(cell);
            if let Some(value) = cell.as_int() {
                return (value.unsigned_abs() < 1 << 53).then_some(value as f64);
            } else if cell.tag() != tag::BOX {
                return None;
            }
        }
        let address = cell.0 as usize - tag::BOX as usize;
        (self.read(address) == Cell::FLOAT_HEADER).then(|| f64::from_bits(self.read(address + WORD).0))
    }

    /// Goes on with two operands, not both small integers, as floats. That is left to the second run, which keeps
    /// the code for integers short.
    #[inline(always)]
    fn with_floats(&mut self, a: Cell, b: Cell, then: impl FnOnce(&mut Registers, f64, f64) -> Flow) -> Flow {
        if !self.is_deep {
            return Flow::Deep;
        }
        let Some(a) = self.float(a) else { return Flow::General };
        let Some(b) = self.float(b) else { return Flow::General };
        then(self, a, b)
    }

    /// An operand that is not a number in IEEE's sense gives such a result, so this one test covers the operands too.
    #[inline(always)]
    fn float_result(&mut self, to: u16, value: f64) -> Flow {
        if !is_finite(value) {
            return Flow::General;
        }
        let float = self.place([Cell::FLOAT_HEADER, Cell(value.to_bits())], tag::BOX);
        self.set(to, float)
    }

    /// Applies a function to two operands that are not both small integers.
    #[inline(always)]
    fn apply_to_floats(&mut self, function: Binary, to: u16, a: Cell, b: Cell) -> Flow {
        self.with_floats(
            a,
            b,
            #[inline(always)]
            |r, a, b| match function {
                Binary::Add => r.float_result(to, a + b),
                Binary::Subtract => r.float_result(to, a - b),
                Binary::Multiply => r.float_result(to, a * b),
                Binary::Divide => r.float_result(to, a / b),
                _ => Flow::General,
            },
        )
    }
}

impl Machine {
    fn apply(&mut self, function: Binary, to: u16, a: Cell, b: Cell) -> Result<Flow> {
        let value = self.evaluator.apply(&mut self.heap, function, a, b)?;
        self.put(to, value)
    }

    /// The general path of a comparison. `holds` is given no order if an operand is not a number in IEEE's sense.
    #[inline(always)]
    fn compare_numbers(
        &mut self,
        (a, b): (Cell, Cell),
        (no, other): (i32, i32),
        holds: impl Fn(Option<Ordering>) -> bool,
    ) -> Result<Flow> {
        let order = match other {
            0 => compare(&self.evaluator.evaluate(&mut self.heap, a)?, &self.evaluator.evaluate(&mut self.heap, b)?),
            _ => self.heap.number(a).zip(self.heap.number(b)).and_then(|(a, b)| compare(&a, &b)),
        };
        Ok(if order.is_none() && other != 0 { Flow::Branch(other) } else { Flow::test(holds(order), no) })
    }
}

macro_rules! comparisons {
    ($($($op:ident)? / $int_op:ident: $operator:tt, $unordered:literal;)*) => {$(
        comparisons!(@registers $($op)?, $operator, $unordered);
        steps! {
            $int_op(i) fast |r| {
                let Some(a) = r.integer(i.a) else {
                    return r.with_floats(r.x(i.a), i.b, |_, a, b| test_floats(a, b, a $operator b, i.no));
                };
                Flow::test(a $operator (i.b.0 as i64), i.no)
            } general |m| {
                let holds = |order: Option<Ordering>| order.map_or($unordered, |order| order $operator Ordering::Equal);
                m.compare_numbers((m.get(i.a), i.b), (i.no, i.other), holds)
            };
        }
    )*};
    (@registers , $operator:tt, $unordered:literal) => {};
    (@registers $op:ident, $operator:tt, $unordered:literal) => {
        steps! {
            $op(i) fast |r| {
                let Some((a, b)) = r.integers(r.x(i.a), r.x(i.b)) else {
                    return r.with_floats(r.x(i.a), r.x(i.b), |_, a, b| test_floats(a, b, a $operator b, i.no));
                };
                Flow::test(a $operator b, i.no)
            } general |m| {
                let holds = |order: Option<Ordering>| order.map_or($unordered, |order| order $operator Ordering::Equal);
                m.compare_numbers((m.get(i.a), m.get(i.b)), (i.no, i.other), holds)
            };
        }
    };
}

comparisons! {
    IfLess / IfLessInt: <, false;
    IfAtMost / IfAtMostInt: <=, false;
    / IfGreaterInt: >, false;
    / IfAtLeastInt: >=, false;
    IfEqual / IfEqualInt: ==, false;
    IfUnequal / IfUnequalInt: !=, true;
}

macro_rules! functions {
    ($($op:ident: |$a:ident, $b:ident| $word:expr;)*) => {
        steps! {$(
            $op(i) fast |r| {
                let Some(($a, $b)) = r.integers(r.x(i.a), r.x(i.b)) else {
                    return r.apply_to_floats(Binary::$op, i.to, r.x(i.a), r.x(i.b));
                };
                r.result(i.to, $word)
            } general |m| {
                m.apply(Binary::$op, i.to, m.get(i.a), m.get(i.b))
            };
        )*}
    };
}

functions! {
    Add: |a, b| a.checked_add(b - TAG);
    Subtract: |a, b| a.checked_sub(b - TAG);
    Multiply: |a, b| (a - TAG).checked_mul(b >> 3).map(|product| product + TAG);
    IntDivide: |a, b| (b > TAG).then(|| ((a >> 3) / (b >> 3)) << 3 | TAG);
    Mod: |a, b| (b > TAG).then(|| (a >> 3).rem_euclid(b >> 3) << 3 | TAG);
    And: |a, b| Some(a & b);
    Or: |a, b| Some(a | b);
    ShiftLeft: |a, b| (0..62).contains(&(b >> 3)).then(|| (a - TAG).checked_mul(1 << (b >> 3))).flatten().map(|word| word + TAG);
    ShiftRight: |a, b| (0..64).contains(&(b >> 3)).then(|| a >> (b >> 3) | TAG);
}

steps! {
    Evaluate(i) fast |r| {
        let word = r.integer(i.a);
        r.result(i.to, word)
    } general |m| {
        let value = m.evaluator.evaluate(&mut m.heap, m.x.get(m.x.base() + usize::from(i.a) * WORD))?;
        let value = m.heap.new_number(&value)?;
        m.put(i.to, value)
    };
    AddInt(i) fast |r| {
        let Some(a) = r.integer(i.a) else { return r.apply_to_floats(Binary::Add, i.to, r.x(i.a), i.b) };
        r.result(i.to, a.checked_add(i.b.0 as i64 - TAG))
    } general |m| {
        m.apply(Binary::Add, i.to, m.get(i.a), i.b)
    };
    Unary(i) fast |r| {
        let is = |function: Unary| i.function == function as u32;
        match r.integer(i.a) {
            Some(a) if is(Unary::Abs) && a >= 0 => r.result(i.to, Some(a)),
            Some(a) if is(Unary::Abs) || is(Unary::Negate) => r.result(i.to, TAG.checked_sub(a - TAG)),
            Some(a) if is(Unary::Not) => r.result(i.to, Some(!a | TAG)),
            Some(_) => Flow::General,
            None if !r.is_deep => Flow::Deep,
            None => match r.float(r.x(i.a)) {
                Some(a) if is(Unary::Negate) => r.float_result(i.to, -a),
                Some(a) if is(Unary::Abs) => r.float_result(i.to, a.abs()),
                Some(a) if is(Unary::Sqrt) => r.float_result(i.to, a.sqrt()),
                _ => Flow::General,
            },
        }
    } general |m| {
        let a = m.get(i.a);
        if let Some(value) = finite_float(Unary::ALL[i.function as usize], m.heap.view(a)) {
            let value = m.heap.new_float(value)?;
            return m.put(i.to, value);
        }
        let a = m.evaluator.evaluate(&mut m.heap, a)?;
        let value = m.evaluator.unary(&mut m.heap, Unary::ALL[i.function as usize], a)?;
        let value = m.heap.new_number(&value)?;
        m.put(i.to, value)
    };
    Binary(i) fast |r| {
        let is = |function: Binary| i.function == function as u32;
        let Some((a, b)) = r.integers(r.x(i.a), r.x(i.b)) else {
            return if is(Binary::Divide) { r.apply_to_floats(Binary::Divide, i.to, r.x(i.a), r.x(i.b)) } else { Flow::General };
        };
        let word = match () {
            _ if is(Binary::Min) => a.min(b),
            _ if is(Binary::Max) => a.max(b),
            _ if is(Binary::Xor) => a ^ b | TAG,
            _ if is(Binary::Rem) && b > TAG => ((a >> 3) % (b >> 3)) << 3 | TAG,
            _ if is(Binary::Div) && b > TAG => (a >> 3).div_euclid(b >> 3) << 3 | TAG,
            _ => return Flow::General,
        };
        r.result(i.to, Some(word))
    } general |m| {
        m.apply(Binary::ALL[i.function as usize], i.to, m.get(i.a), m.get(i.b))
    };
}
