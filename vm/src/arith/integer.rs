//! Integer functions: first in 64 bits, then, where that overflows, unbounded.

use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::float::{self, undefined};
use super::function::{Binary, Unary};
use crate::term::error::{Error, Result};
use crate::term::{Heap, Number};

/// The size of the largest integer: about twenty million digits. It keeps every single operation to seconds.
pub const MAX_INTEGER_BITS: usize = 1 << 26;

/// The greatest product of the sizes of the operands of `gcd/2`, which takes quadratic time.
const MAX_GCD_WORK: usize = 1 << 44;

/// The result, if the function is an integer one, the operands are in its domain and the result fits.
#[inline(always)]
pub(super) fn small(function: Binary, x: i64, y: i64) -> Option<i64> {
    let rounds_up = |remainder: i64| remainder != 0 && (remainder < 0) != (y < 0);
    match function {
        Binary::Add | Binary::Plus => x.checked_add(y),
        Binary::Subtract => x.checked_sub(y),
        Binary::Multiply => x.checked_mul(y),
        Binary::IntDivide => x.checked_div(y),
        Binary::Rem => x.checked_rem(y),
        Binary::Div => x.checked_div(y).map(|quotient| quotient - i64::from(rounds_up(x % y))),
        Binary::Mod => x.checked_rem(y).map(|remainder| if rounds_up(remainder) { remainder + y } else { remainder }),
        Binary::ShiftRight => (y >= 0).then(|| x >> y.min(63)),
        Binary::ShiftLeft => (0..64).contains(&y).then(|| x << y).filter(|shifted| shifted >> y == x),
        Binary::And => Some(x & y),
        Binary::Or => Some(x | y),
        Binary::Xor => Some(x ^ y),
        Binary::Min => Some(x.min(y)),
        Binary::Max => Some(x.max(y)),
        Binary::Power => x.checked_pow(y.try_into().ok()?),
        Binary::Gcd if x != 0 || y != 0 => x.unsigned_abs().gcd(y.unsigned_abs()).try_into().ok(),
        _ => None,
    }
}

/// The value of an operand that must be an integer.
pub(super) fn expect(heap: &mut Heap, number: Number) -> Result<IBig> {
    match number {
        Number::Int(value) => Ok(value.into()),
        Number::Big(value) => Ok(value),
        Number::Float(value) => Err(Error::type_error("integer", heap.new_float(value)?)),
    }
}

/// The number of bits in the magnitude of `value`.
pub(super) fn bits(value: &IBig) -> usize {
    let (_, words) = value.as_sign_words();
    words.last().map_or(0, |top| size_of_val(words) * 8 - top.leading_zeros() as usize)
}

/// Refuses a result that would have at least this many bits.
fn reserve(heap: &Heap, bits: usize) -> Result<()> {
    if bits > MAX_INTEGER_BITS || bits / 8 > heap.room() { Err(Error::memory()) } else { Ok(()) }
}

fn finish(heap: &Heap, result: IBig) -> Result<Number> {
    reserve(heap, bits(&result)).map(|()| result.into())
}

pub(super) fn not_positive(heap: &mut Heap, value: IBig) -> Result<Number> {
    Err(Error::type_error("not_less_than_one", heap.new_number(&value.into())?))
}

/// Applies a function that takes integers to integers.
pub(super) fn unary(heap: &mut Heap, function: Unary, x: IBig) -> Result<Number> {
    let result = match function {
        Unary::Msb | Unary::Lsb if x <= IBig::ZERO => return not_positive(heap, x),
        Unary::Negate => -x,
        Unary::Abs => x.unsigned_abs().into(),
        Unary::Sign => x.signum(),
        Unary::Not => !x,
        Unary::Succ => x + 1,
        Unary::Msb => (bits(&x) - 1).into(),
        Unary::Lsb => x.trailing_zeros().unwrap_or(0).into(),
        Unary::Popcount => x.unsigned_abs().count_ones().into(),
        _ => x,
    };
    finish(heap, result)
}

/// Applies a function that takes integers to integers.
pub(super) fn binary(heap: &mut Heap, function: Binary, x: IBig, y: IBig) -> Result<Number> {
    let result = match function {
        Binary::IntDivide | Binary::Rem | Binary::Div | Binary::Mod if y.is_zero() => {
            return Err(Error::evaluation("zero_divisor"));
        }
        Binary::Add | Binary::Plus => x + y,
        Binary::Subtract => x - y,
        Binary::Multiply => multiply(heap, x, y)?,
        Binary::IntDivide => x / y,
        Binary::Rem => x % y,
        Binary::Div | Binary::Mod => {
            let (quotient, remainder) = x.div_rem(&y);
            match (function, !remainder.is_zero() && remainder.sign() != y.sign()) {
                (Binary::Div, rounded_up) => quotient - u8::from(rounded_up),
                (_, true) => remainder + y,
                (_, false) => remainder,
            }
        }
        Binary::ShiftLeft => shift(heap, x, y)?,
        Binary::ShiftRight => shift(heap, x, -y)?,
        Binary::And => x & y,
        Binary::Or => x | y,
        Binary::Xor => x ^ y,
        Binary::Gcd => gcd(&x, &y)?,
        Binary::Lcm if x.is_zero() || y.is_zero() => IBig::ZERO,
        Binary::Lcm => multiply(heap, &x / gcd(&x, &y)?, y)?.unsigned_abs().into(),
        Binary::Power | Binary::FloatPower => power(heap, x, y)?,
        _ => return undefined(),
    };
    finish(heap, result)
}

fn multiply(heap: &Heap, x: IBig, y: IBig) -> Result<IBig> {
    reserve(heap, (bits(&x) + bits(&y)).saturating_sub(1)).map(|()| x * y)
}

fn shift(heap: &Heap, x: IBig, left: IBig) -> Result<IBig> {
    let (direction, distance) = left.into_parts();
    let distance = usize::try_from(distance).unwrap_or(usize::MAX);
    if direction == Sign::Negative || x.is_zero() {
        let distance = distance.min(bits(&x));
        return Ok(x >> distance);
    }
    reserve(heap, bits(&x).saturating_add(distance)).map(|()| x << distance)
}

fn gcd(x: &IBig, y: &IBig) -> Result<IBig> {
    if bits(x).min(bits(y)).saturating_pow(2) > MAX_GCD_WORK {
        return Err(Error::memory());
    }
    Ok(if x.is_zero() && y.is_zero() { IBig::ZERO } else { x.gcd(y).into() })
}

fn power(heap: &mut Heap, base: IBig, exponent: IBig) -> Result<IBig> {
    let (sign, exponent) = exponent.into_parts();
    match (bits(&base), sign) {
        _ if exponent.is_zero() => Ok(IBig::ONE),
        (0, Sign::Negative) => undefined(),
        (0, Sign::Positive) => Ok(base),
        (1, _) => Ok(if exponent.bit(0) { base } else { IBig::ONE }),
        (_, Sign::Negative) => Err(Error::type_error("float", heap.new_number(&base.into())?)),
        (_, Sign::Positive) => {
            let exponent = usize::try_from(exponent).unwrap_or(usize::MAX);
            reserve(heap, (log2(&base) * exponent as f64) as usize).map(|()| base.pow(exponent))
        }
    }
}

/// The binary logarithm of the magnitude of `value`, which may be beyond the range of floats.
pub(super) fn log2(value: &IBig) -> f64 {
    let dropped = bits(value).saturating_sub(128);
    (value >> dropped).to_f64().value().abs().log2() + dropped as f64
}

/// The float nearest to `x / y`, although either may be beyond the range of floats.
pub(super) fn ratio(x: IBig, y: IBig) -> Result<Number> {
    if x.is_zero() || y.is_zero() {
        return float::binary(Binary::Divide, x.signum().to_f64().value(), y.signum().to_f64().value());
    }
    let sign = if x.sign() == y.sign() { 1.0 } else { -1.0 };
    let scale = bits(&x) as i64 - bits(&y) as i64 - 66;
    let (x, y) = (x.unsigned_abs() << (-scale).max(0) as usize, y.unsigned_abs() << scale.max(0) as usize);
    let (quotient, remainder) = x.div_rem(y);
    // The lowest bit stands for everything below it, so that a near tie rounds the right way.
    let quotient = (quotient | UBig::from(!remainder.is_zero())).to_f64().value();
    let scale = scale.clamp(-2000, 2000) as i32;
    float::checked(sign * quotient * 2f64.powi(scale / 2) * 2f64.powi(scale - scale / 2), 0.0, 0.0)
}
