//! Numbers in the forms that `format/2` offers. A float is rounded from its exact value, a tie going to the even digit.

use dashu_int::IBig;
use tain_vm::arith::to_float;
use tain_vm::{Number, Result};

use crate::writer::{grouped, number_text};

/// Every digit of a float beyond this many is 0.
const EXACT_DIGITS: usize = 1100;

/// Whether an integer is negative, and the digits of its magnitude.
pub fn digits(integer: &Number, radix: u8) -> (bool, String) {
    let text = match integer {
        Number::Int(value) if radix != 10 => IBig::from(*value).in_radix(radix).to_string(),
        Number::Big(value) => value.in_radix(radix).to_string(),
        _ => number_text(integer),
    };
    text.strip_prefix('-').map(|digits| (true, digits.to_owned())).unwrap_or((false, text))
}

/// `digits` with a point before the last `places` of them.
pub fn scaled(mut digits: String, places: usize, is_grouped: bool) -> String {
    digits.insert_str(0, &"0".repeat((places + 1).saturating_sub(digits.len())));
    let fraction = digits.split_off(digits.len() - places);
    let whole = if is_grouped { grouped(&digits, 3, ',') } else { digits };
    if places == 0 { whole } else { format!("{whole}.{fraction}") }
}

/// A number as C's `%e`, `%f` or `%g` would have it. Under `f`, an integer stays exact whatever its size.
pub fn real(number: &Number, letter: char, places: usize, is_grouped: bool) -> Result<String> {
    let (is_negative, text) = match number {
        Number::Float(value) if !value.is_finite() => return Ok(number_text(number)),
        Number::Int(_) | Number::Big(_) if letter == 'f' => {
            let (is_negative, digits) = digits(number, 10);
            (is_negative, scaled(digits + &"0".repeat(places), places, is_grouped))
        }
        _ => {
            let value = to_float(number)?;
            let text = match letter {
                'f' => fixed(value.abs(), places, is_grouped),
                'e' => with_exponent(scientific(value.abs(), places)),
                _ => general(value.abs(), places.clamp(1, EXACT_DIGITS)),
            };
            (value.is_sign_negative(), text)
        }
    };
    Ok(if is_negative { format!("-{text}") } else { text })
}

fn fixed(value: f64, places: usize, is_grouped: bool) -> String {
    let exact = places.min(EXACT_DIGITS);
    scaled(format!("{value:.exact$}").replace('.', "") + &"0".repeat(places - exact), places, is_grouped)
}

/// The mantissa and the exponent of `value`.
fn scientific(value: f64, places: usize) -> (String, i64) {
    let exact = places.min(EXACT_DIGITS);
    let text = format!("{value:.exact$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned() + &"0".repeat(places - exact), exponent.parse().unwrap_or(0))
}

fn with_exponent((mantissa, exponent): (String, i64)) -> String {
    format!("{mantissa}e{exponent:+03}")
}

fn general(value: f64, significant: usize) -> String {
    let trimmed = |text: String| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text,
    };
    let (mantissa, exponent) = scientific(value, significant - 1);
    if (-4..significant as i64).contains(&exponent) {
        trimmed(fixed(value, (significant as i64 - 1 - exponent) as usize, false))
    } else {
        with_exponent((trimmed(mantissa), exponent))
    }
}
