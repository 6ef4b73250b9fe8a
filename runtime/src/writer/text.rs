//! A whole term as text, whether or not it is cyclic.

use rustc_hash::FxHashMap;
use tain_compiler::syntax::Syntax;
use tain_vm::{Cell, Machine, Result};

use super::cycles::cycle_points;
use super::options::WriteOptions;
use super::terms::{ARGUMENT, Writer};

/// The priority of the right side of `=`.
pub const VALUE: u16 = 699;

/// The text of `term`.
///
/// A cyclic term is written `@(Template, [_S1=Value, ...])`, unless the options limit the depth.
pub fn to_string(machine: &Machine, syntax: &Syntax, term: Cell, options: &WriteOptions) -> Result<String> {
    let mut writer = Writer::new(machine, syntax, options);
    writer.write(term, options.priority)?;
    if writer.has_met_cycle() { cyclic_to_string(machine, syntax, term, options) } else { Ok(writer.out.text) }
}

/// The text of `term`, in which every cycle goes through a term that the options name.
pub fn to_string_with_named_cycles(
    machine: &Machine,
    syntax: &Syntax,
    term: Cell,
    options: &WriteOptions,
) -> Result<String> {
    let mut writer = Writer::new(machine, syntax, options);
    writer.cut_cycles_at(&options.variable_names);
    writer.write(term, options.priority)?;
    Ok(writer.out.text)
}

#[cold]
fn cyclic_to_string(machine: &Machine, syntax: &Syntax, term: Cell, options: &WriteOptions) -> Result<String> {
    let points = cycle_points(&machine.heap, term);
    let names: FxHashMap<_, _> =
        points.iter().zip(1..).map(|(&point, number)| (point, format!("_S{number}"))).collect();
    let mut writer = Writer::new(machine, syntax, options);
    writer.cut_cycles_at(&names);
    writer.out.punctuation("@(");
    match names.get(&machine.heap.deref(term)) {
        Some(name) => writer.out.token(name),
        None => writer.write(term, ARGUMENT)?,
    }
    for (index, point) in points.iter().enumerate() {
        if writer.out.text.len() > options.max_length {
            break;
        }
        writer.out.punctuation(if index == 0 { ",[" } else { "," });
        writer.out.token(&names[point]);
        writer.out.token("=");
        writer.write(*point, VALUE)?;
    }
    writer.out.punctuation("])");
    Ok(writer.out.text)
}
