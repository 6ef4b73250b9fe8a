//! The text of numbers, and of numbered variables.

use dashu_int::IBig;
use tain_vm::Number;

/// The shortest text that reads back as `number`.
pub fn number_text(number: &Number) -> String {
    match number {
        Number::Int(value) => value.to_string(),
        Number::Big(value) => value.to_string(),
        Number::Float(value) => float_text(*value),
    }
}

fn float_text(value: f64) -> String {
    if !value.is_finite() {
        return value.to_string().to_lowercase();
    }
    let is_plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    let mut text = if is_plain { value.to_string() } else { format!("{value:e}") };
    if !text.contains('.') {
        text.insert_str(text.find('e').unwrap_or(text.len()), ".0");
    }
    text
}

/// `A` to `Z` for 0 to 25, then `A1` and so on.
pub fn variable_name(number: impl Into<IBig>) -> String {
    let number: IBig = number.into();
    let letter = char::from(b'A' + u8::try_from(&number % IBig::from(26)).unwrap_or(0));
    let round = number / IBig::from(26);
    if round.is_zero() { letter.into() } else { format!("{letter}{round}") }
}

/// `digits` in groups of `size` from the right.
pub fn grouped(digits: &str, size: usize, separator: char) -> String {
    let mut text = String::new();
    for (index, digit) in digits.char_indices() {
        if index > 0 && (digits.len() - index).is_multiple_of(size) {
            text.push(separator);
        }
        text.push(digit);
    }
    text
}
