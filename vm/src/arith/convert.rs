//! Between integers and floats: conversions round to nearest, and comparisons are exact.

use dashu_int::IBig;
use std::cmp::Ordering;

use crate::term::Number;
use crate::term::error::{Error, Result};

/// Floats smaller than this in magnitude have an integer part that fits 64 bits.
const TWO_TO_THE_63: f64 = 9_223_372_036_854_775_808.0;

/// The float nearest to `number`.
#[inline]
pub fn to_float(number: &Number) -> Result<f64> {
    match number {
        Number::Int(value) => Ok(*value as f64),
        Number::Float(value) => Ok(*value),
        Number::Big(value) => big_to_float(value),
    }
}

fn big_to_float(value: &IBig) -> Result<f64> {
    Some(value.to_f64().value()).filter(|float| float.is_finite()).ok_or_else(|| Error::evaluation("float_overflow"))
}

/// The integer part of `value`.
#[inline]
pub(super) fn to_integer(value: f64) -> Result<Number> {
    if value.abs() < TWO_TO_THE_63 {
        Ok(Number::Int(value as i64))
    } else if value.is_finite() {
        Ok(huge_to_integer(value).into())
    } else {
        Err(Error::evaluation("undefined"))
    }
}

/// The value of a finite float that is too large to have a fraction.
fn huge_to_integer(value: f64) -> IBig {
    let (exponent, mantissa) = ((value.to_bits() >> 52 & 0x7ff) as usize, value.to_bits() & ((1 << 52) - 1) | 1 << 52);
    let magnitude = IBig::from(mantissa) << (exponent - 1075);
    if value < 0.0 { -magnitude } else { magnitude }
}

/// The order of two values; none if either is not a number.
#[inline]
pub fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Int(left), Number::Int(right)) => Some(left.cmp(right)),
        (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
        _ => compare_mixed(left, right),
    }
}

fn compare_mixed(left: &Number, right: &Number) -> Option<Ordering> {
    match (left, right) {
        (Number::Big(left), Number::Big(right)) => Some(left.cmp(right)),
        (Number::Big(left), Number::Int(_)) => Some(left.cmp(&IBig::ZERO)),
        (_, Number::Float(right)) if !right.is_finite() => 0.0.partial_cmp(right),
        (_, Number::Float(right)) => match compare(left, &to_integer(*right).ok()?)? {
            Ordering::Equal => right.trunc().partial_cmp(right),
            order => Some(order),
        },
        _ => compare(right, left).map(Ordering::reverse),
    }
}
