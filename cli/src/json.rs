//! Answers as JSON. Terms nest deeper than a recursive serializer could follow, so only strings go through one.

use std::io::{self, BufWriter, Write};

use tain_runtime::{Answer, Value};

/// Prints `answer` as one line, with its proof if there is one.
pub fn print(answer: &Answer, proof: Option<serde_json::Value>) -> io::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    out.write_all(b"{\"bindings\":{")?;
    for (index, (name, value)) in answer.bindings().enumerate() {
        write!(out, "{}{}:", if index > 0 { "," } else { "" }, string(name))?;
        write_value(&mut out, value)?;
    }
    let (constraints, text) = (serde_json::to_string(answer.constraints())?, string(&answer.to_string()));
    let proof = proof.map(|proof| format!(",\"proof\":{proof}")).unwrap_or_default();
    writeln!(out, "}},\"constraints\":{constraints},\"text\":{text}{proof}}}")?;
    out.flush()
}

fn string(text: &str) -> serde_json::Value {
    text.into()
}

fn write_value(out: &mut impl Write, value: &Value) -> io::Result<()> {
    // Each open array, with how many of its elements are written and the text that closes it.
    let mut open = vec![(std::slice::from_ref(value), 0, "")];
    while let Some((items, done, close)) = open.last_mut() {
        let Some(item) = items.get(*done) else {
            out.write_all(close.as_bytes())?;
            open.pop();
            continue;
        };
        out.write_all(if *done > 0 { b"," } else { b"" })?;
        *done += 1;
        match item {
            Value::Atom(text) => write!(out, "{}", string(text))?,
            Value::Integer(_) | Value::BigInteger(_) => write!(out, "{item}")?,
            Value::Float(number) if number.is_finite() => write!(out, "{}", serde_json::Value::from(*number))?,
            Value::Float(_) => write!(out, "{{\"float\":{}}}", string(&item.to_string()))?,
            Value::Variable(number) => write!(out, "{{\"variable\":{number}}}")?,
            Value::List(items) => {
                out.write_all(b"[")?;
                open.push((items, 0, "]"));
            }
            Value::Compound(name, arguments) => {
                write!(out, "{{\"functor\":{},\"args\":[", string(name))?;
                open.push((arguments, 0, "]}"));
            }
            _ => write!(out, "{{\"name\":{}}}", string(&item.to_string()))?,
        }
    }
    Ok(())
}
