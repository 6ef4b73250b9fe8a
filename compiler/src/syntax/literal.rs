//! Numbers and quoted text: the tokens whose value takes work to find.

use super::chars::{char_at, is_alphanumeric, line_end, word_end};
use super::error::{Result, error, incomplete, span};
use dashu_int::IBig;
use tain_vm::Number;

/// The number that starts with the digit at `start`, and its end.
///
/// `is_operator` says whether a word such as `e9` can follow a number, in which case `1e9` is not a float.
#[inline]
pub(super) fn number(
    text: &str,
    start: usize,
    strict: bool,
    is_operator: impl Fn(&str) -> bool,
) -> Result<(Number, usize)> {
    let bytes = text.as_bytes();
    let (mut end, mut value) = (start, 0i64);
    while let Some(digit @ b'0'..=b'9') = bytes.get(end) {
        value = value.wrapping_mul(10).wrapping_add(i64::from(digit - b'0'));
        end += 1;
    }
    let is_zero = &bytes[start..end] == b"0";
    match bytes.get(end) {
        Some(b'.') if digits_end(text, end + 1, 10) > end + 1 => {
            return float(text, start, digits_end(text, end + 1, 10), strict);
        }
        Some(b'e') if !strict && exponent_end(text, end) > end && !is_operator(&text[end..word_end(text, end)]) => {
            return float(text, start, end, strict);
        }
        Some(b'\'') if is_zero => {
            if let Some((c, end)) = character(text, end + 1, strict)? {
                return Ok((Number::Int(c as i64), end));
            }
        }
        Some(b'\'') if !strict => {
            if let Some((radix, last)) = radix_digits(text, start, end) {
                return Ok((integer(&text[end + 1..last], radix), last));
            }
        }
        Some(&letter @ (b'x' | b'o' | b'b')) if is_zero => {
            let radix = [2, 8, 16][usize::from(letter > b'b') + usize::from(letter > b'o')];
            let last = groups_end(text, end + 1, radix, strict);
            if last > end + 1 {
                return Ok((integer(&text[end + 1..last], radix), last));
            }
        }
        Some(b'_') => {
            let last = groups_end(text, start, 10, strict);
            return Ok((integer(&text[start..last], 10), last));
        }
        _ => {}
    }
    Ok((if end - start <= 18 { Number::Int(value) } else { integer(&text[start..end], 10) }, end))
}

/// The radix and the end of a number such as `16'ff`, whose quote is at `quote`.
///
/// The standard has no such numbers, and reads a quoted atom there. So it stays when the digits are followed by a
/// closing quote, and when they are one decimal digit, which needs no radix.
pub(super) fn radix_digits(text: &str, start: usize, quote: usize) -> Option<(u32, usize)> {
    let radix = text[start..quote].parse().ok().filter(|radix| (2..=36).contains(radix))?;
    let end = digits_end(text, quote + 1, radix);
    let goes_on = char_at(text, end).is_some_and(|c| c == '\'' || is_alphanumeric(c));
    (!goes_on && !matches!(text.as_bytes()[quote + 1..end], [] | [b'0'..=b'9'])).then_some((radix, end))
}

pub(super) fn digits_end(text: &str, start: usize, radix: u32) -> usize {
    start + text.as_bytes()[start..].iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count()
}

/// The end of digits in groups, as in `1_000_000`.
fn groups_end(text: &str, start: usize, radix: u32, strict: bool) -> usize {
    let mut end = digits_end(text, start, radix);
    while !strict && end > start && text[end..].starts_with('_') && digits_end(text, end + 1, radix) > end + 1 {
        end = digits_end(text, end + 1, radix);
    }
    end
}

fn integer(digits: &str, radix: u32) -> Number {
    IBig::from_str_radix(digits, radix).expect("the lexer passes digits only").into()
}

fn exponent_end(text: &str, start: usize) -> usize {
    let digits = match text.as_bytes()[start..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => start + 2,
        [b'e' | b'E', b'0'..=b'9', ..] => start + 1,
        _ => return start,
    };
    digits_end(text, digits, 10)
}

fn float(text: &str, start: usize, digits_end: usize, strict: bool) -> Result<(Number, usize)> {
    let word_end = word_end(text, digits_end);
    match &text[start..word_end] {
        "1.0Inf" if !strict => return Ok((Number::Float(f64::INFINITY), word_end)),
        "1.5NaN" if !strict => return Ok((Number::Float(f64::NAN), word_end)),
        _ => {}
    }
    let end = exponent_end(text, digits_end);
    match text[start..end].parse::<f64>() {
        Ok(value) if value.is_finite() => Ok((Number::Float(value), end)),
        _ => Err(error("this number is too large for a float", span(start, end))),
    }
}

pub(super) fn negate(number: Number) -> Number {
    match number {
        Number::Int(value) => value.checked_neg().map_or_else(|| Number::Big(-IBig::from(value)), Number::Int),
        Number::Big(value) => (-value).into(),
        Number::Float(value) => Number::Float(-value),
    }
}

/// The character after `0'` and its end, or nothing if the quote opens an atom instead.
fn character(text: &str, at: usize, strict: bool) -> Result<Option<(char, usize)>> {
    match char_at(text, at) {
        None => Err(incomplete("a character must follow `0'`", span(at - 2, at))),
        Some('\'') => Ok(text[at..].starts_with("''").then_some(('\'', at + 2))),
        Some('\\') => escape(text, at, b'\'', strict).map(|(c, end)| c.map(|c| (c, end))),
        Some(c) if c.is_ascii_control() => Err(error(
            "a character must follow `0'`; for a tab or a new line, write `0'\\t` or `0'\\n`",
            span(at - 2, at),
        )),
        Some(c) => Ok(Some((c, at + c.len_utf8()))),
    }
}

/// The character that the escape sequence at `start` stands for, none for a continued line, and its end.
fn escape(text: &str, start: usize, quote: u8, strict: bool) -> Result<(Option<char>, usize)> {
    let Some(letter) = char_at(text, start + 1) else {
        return Err(incomplete("the text ends inside an escape sequence", span(start, start + 1)));
    };
    let next = start + 1 + letter.len_utf8();
    let coded = |digits: &str, radix, end| match u32::from_str_radix(digits, radix).ok().and_then(char::from_u32) {
        Some(c) => Ok((Some(c), end)),
        None => Err(error("no character has this code", span(start, end))),
    };
    let c = match letter {
        '\n' => return Ok((None, next)),
        '\r' => return Ok((None, next + usize::from(text[next..].starts_with('\n')))),
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        '\\' | '\'' | '"' | '`' => letter,
        's' if !strict => ' ',
        'e' if !strict && quote != b'\'' => '\x1b',
        'e' => return Err(error("`\\e` is not a standard escape sequence; write `\\33\\`", span(start, next))),
        'x' | '0'..='7' => {
            let (first, radix) = if letter == 'x' { (next, 16) } else { (start + 1, 8) };
            let end = digits_end(text, first, radix);
            if end == first || !text[end..].starts_with('\\') {
                let message = "a character's code is digits and a closing backslash, as in `\\x41\\` or `\\101\\`";
                return Err(error(message, span(start, end)));
            }
            return coded(&text[first..end], radix, end + 1);
        }
        'u' | 'U' if !strict => {
            let count = if letter == 'u' { 4 } else { 8 };
            let Some(digits) = text.get(next..next + count).filter(|digits| digits_end(digits, 0, 16) == count) else {
                return Err(error(format!("`\\{letter}` takes {count} hexadecimal digits"), span(start, next)));
            };
            return coded(digits, 16, next + count);
        }
        _ => {
            let shown = letter.escape_debug();
            let message = format!("`\\{shown}` is not an escape sequence; write `\\\\` for a backslash");
            return Err(error(message, span(start, next)));
        }
    };
    Ok((Some(c), next))
}

/// The text between the quote at `start` and its partner, and the end. It is built in `buffer` only if it must be.
pub(super) fn quoted<'t>(
    text: &'t str,
    start: usize,
    strict: bool,
    buffer: &'t mut String,
) -> Result<(&'t str, usize)> {
    let bytes = text.as_bytes();
    let quote = bytes[start];
    let (mut copied, mut at) = (start + 1, start + 1);
    buffer.clear();
    loop {
        match bytes.get(at) {
            None => return Err(incomplete("this quote is never closed", span(start, start + 1))),
            Some(&byte) if byte == quote && bytes.get(at + 1) != Some(&quote) => {
                if copied == start + 1 {
                    return Ok((&text[copied..at], at + 1));
                }
                buffer.push_str(&text[copied..at]);
                return Ok((buffer, at + 1));
            }
            Some(&byte) if byte == quote => {
                buffer.push_str(&text[copied..=at]);
                at += 2;
                copied = at;
            }
            Some(b'\\') => {
                buffer.push_str(&text[copied..at]);
                let (c, end) = escape(text, at, quote, strict)?;
                buffer.extend(c);
                (copied, at) = (end, end);
            }
            Some(b'\n' | b'\r') => {
                let message =
                    "this quote is not closed on its line; write `\\n` for a new line, or end the line with `\\`";
                return Err(error(message, span(start, line_end(text, start))));
            }
            Some(b'\t') if strict || quote == b'\'' => {
                return Err(error("a tab cannot stand between quotes; write `\\t`", span(at, at + 1)));
            }
            Some(_) => at += 1,
        }
    }
}
