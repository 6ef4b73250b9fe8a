//! Values as text that reads back whatever the operators are.

use std::fmt::{self, Write};

use tain_vm::atom;

use super::{Form, Name, Value};

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // Each open term: its parts, how many are written, and the texts that separate and close them.
        let mut open = vec![(std::slice::from_ref(self), 0, "", "")];
        while let Some((parts, done, separator, close)) = open.last_mut() {
            let Some(value) = parts.get(*done) else {
                f.write_str(close)?;
                open.pop();
                continue;
            };
            f.write_str(if *done > 0 { separator } else { "" })?;
            *done += 1;
            if let Some((separator, close)) = write_start(value, f)? {
                open.push((value.parts(), 0, separator, close));
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        Value::Name(self.clone()).fmt(f)
    }
}

/// Writes what comes before the parts of `value`. If they are to follow, gives their separator and closing text.
fn write_start(value: &Value, f: &mut fmt::Formatter) -> Result<Option<(&'static str, &'static str)>, fmt::Error> {
    match value {
        Value::Variable(number) => write!(f, "_{number}")?,
        Value::Atom(text) => write_atom(text, f)?,
        Value::Integer(value) => write!(f, "{value}")?,
        Value::BigInteger(value) => write!(f, "{value}")?,
        Value::Float(value) => match format!("{value:?}") {
            text if text.contains('.') || !value.is_finite() => f.write_str(&text)?,
            text => f.write_str(&text.replace('e', ".0e"))?,
        },
        Value::List(_) => return f.write_char('[').map(|()| Some((",", "]"))),
        Value::Compound(name, arguments) => {
            write_atom(name, f)?;
            if !arguments.is_empty() {
                return f.write_char('(').map(|()| Some((",", ")")));
            }
        }
        Value::Name(name) => {
            (0..name.level).try_for_each(|_| f.write_char('`'))?;
            let text = name.parts.first().and_then(Value::as_atom).unwrap_or_default();
            match name.form {
                Form::Constant => return Ok(Some(("", ""))),
                Form::Variable => f.write_str(text)?,
                Form::Generated(serial) => write!(f, "_G{serial}")?,
                Form::Predicate => write!(f, "<{text}>")?,
                Form::Reserved(symbol) => {
                    f.write_str(
                        [(atom::UP, "/\\"), (atom::DOWN, "\\/")].iter().find(|s| s.0 == symbol).map_or("@", |s| s.1),
                    )?;
                    if !name.parts.is_empty() {
                        return f.write_char('(').map(|()| Some((",", ")")));
                    }
                }
            }
        }
    }
    Ok(None)
}

fn write_atom(text: &str, f: &mut fmt::Formatter) -> fmt::Result {
    let is_word = text.starts_with(|c: char| c.is_ascii_lowercase())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let is_symbol =
        !matches!(text, "" | ".") && !text.starts_with("/*") && text.chars().all(|c| "+-*/\\^<>=~:.?@#&$".contains(c));
    if is_word || is_symbol || matches!(text, "[]" | "{}" | "!" | ";") {
        return f.write_str(text);
    }
    f.write_char('\'')?;
    for character in text.chars() {
        match character {
            '\'' | '\\' => write!(f, "\\{character}")?,
            '\n' => f.write_str("\\n")?,
            '\t' => f.write_str("\\t")?,
            _ if character.is_control() => write!(f, "\\x{:x}\\", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char('\'')
}
