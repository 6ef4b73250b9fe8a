//! The functions whose result is a float, with ISO's errors in place of infinities and NaNs.

use super::function::{Binary, Unary};
use crate::term::error::{Error, Result};
use crate::term::{Number, View};

pub(super) fn undefined<T>() -> Result<T> {
    Err(Error::evaluation("undefined"))
}

/// `result`, unless finite operands gave no finite result.
#[inline]
pub(super) fn checked(result: f64, x: f64, y: f64) -> Result<Number> {
    if result.is_finite() { Ok(Number::Float(result)) } else { exceptional(result, x, y) }
}

#[cold]
fn exceptional(result: f64, x: f64, y: f64) -> Result<Number> {
    if result.is_nan() && !x.is_nan() && !y.is_nan() {
        undefined()
    } else if x.is_finite() && y.is_finite() {
        Err(Error::evaluation("float_overflow"))
    } else {
        // Every NaN gets one representation, so that they all unify.
        Ok(Number::Float(if result.is_nan() { f64::NAN } else { result }))
    }
}

/// Applies a function to a float. Those that need or give an integer are dealt with before this.
pub(super) fn unary(function: Unary, x: f64) -> Result<Number> {
    match function {
        Unary::Log | Unary::Log2 | Unary::Log10 | Unary::Cot if x == 0.0 => undefined(),
        Unary::Atanh if x.abs() == 1.0 => undefined(),
        _ => checked(ieee(function, x), x, x),
    }
}

/// The result of a function of a number, if it is plain that this is a finite float.
#[inline]
pub fn finite_float(function: Unary, x: View) -> Option<f64> {
    use Unary::{Abs, Atan, Cos, Exp, Float, Log, Negate, Sin, Sqrt, Tan};
    let x = match (function, x) {
        (Float | Sqrt | Exp | Sin | Cos | Tan | Atan, View::Int(x)) => x as f64,
        (Float | Sqrt | Exp | Sin | Cos | Tan | Atan | Log | Negate | Abs, View::Float(x)) => x,
        _ => return None,
    };
    Some(ieee(function, x)).filter(|result| result.is_finite())
}

#[inline]
fn ieee(function: Unary, x: f64) -> f64 {
    match function {
        Unary::Negate => -x,
        Unary::Abs => x.abs(),
        Unary::Sign if x != 0.0 => x.signum(),
        Unary::FloatIntegerPart => x.trunc(),
        Unary::FloatFractionalPart => x.fract(),
        Unary::Sqrt => x.sqrt(),
        Unary::Exp => x.exp(),
        Unary::Log => x.ln(),
        Unary::Log2 => x.log2(),
        Unary::Log10 => x.log10(),
        Unary::Sin => x.sin(),
        Unary::Cos => x.cos(),
        Unary::Tan => x.tan(),
        Unary::Cot => 1.0 / x.tan(),
        Unary::Asin => x.asin(),
        Unary::Acos => x.acos(),
        Unary::Atan => x.atan(),
        Unary::Acot => (1.0 / x).atan(),
        Unary::Sinh => x.sinh(),
        Unary::Cosh => x.cosh(),
        Unary::Tanh => x.tanh(),
        Unary::Asinh => x.asinh(),
        Unary::Acosh => x.acosh(),
        Unary::Atanh => x.atanh(),
        _ => x,
    }
}

/// Applies a function that is defined on floats.
#[inline]
pub(super) fn binary(function: Binary, x: f64, y: f64) -> Result<Number> {
    let result = match function {
        Binary::Add | Binary::Plus => x + y,
        Binary::Subtract => x - y,
        Binary::Multiply => x * y,
        Binary::Divide if y == 0.0 && x != 0.0 => return Err(Error::evaluation("zero_divisor")),
        Binary::Divide => x / y,
        Binary::Power | Binary::FloatPower if x != 0.0 || y >= 0.0 => x.powf(y),
        Binary::Atan2 | Binary::Atan if x != 0.0 || y != 0.0 => x.atan2(y),
        Binary::Copysign => x.copysign(y),
        _ => return undefined(),
    };
    checked(result, x, y)
}

/// The nearest integer, with halves going up, as ISO defines `round/1`. Adding a half first would round twice.
pub(super) fn round_half_up(x: f64) -> f64 {
    let floor = x.floor();
    if x - floor >= 0.5 { floor + 1.0 } else { floor }
}
