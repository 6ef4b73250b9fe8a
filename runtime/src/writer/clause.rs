//! A clause laid out for people: one goal on each line, control constructs indented, variables lettered.

use rustc_hash::{FxHashMap, FxHashSet};
use tain_compiler::syntax::{MAX_PRIORITY, Syntax};
use tain_vm::{Atom, Cell, Heap, Machine, Result, atom};

use super::numbers::variable_name;
use super::options::WriteOptions;
use super::terms::Writer;
use super::text::to_string;

/// The priority of the operand of `\+`, the tightest place in which a goal stands.
const NEGATED: u16 = 900;
const INDENT: usize = 4;
/// Deeper goals are indented no further, or a deep clause would have a text of quadratic size.
const MAX_INDENT: usize = 120;

enum Step {
    /// A goal, or a conjunction of them.
    Body(Cell, usize),
    /// What stands to the left of a comma.
    Goal(Cell, usize),
    /// The inside of a bracketed disjunction or conditional, of at most this priority.
    Branches(Cell, usize, u16),
    Text(&'static str),
    Line(usize),
}

/// The text of `clause`, with its full stop and a new line. Variables that `options` does not name get letters, or
/// `_` if they occur once.
pub fn clause_to_string(machine: &Machine, syntax: &Syntax, clause: Cell, mut options: WriteOptions) -> Result<String> {
    let heap = &machine.heap;
    name_variables(heap, clause, &mut options);
    if !heap.is_acyclic(clause) {
        return Ok(to_string(machine, syntax, clause, &options)? + ".\n");
    }
    let mut writer = Writer::new(machine, syntax, &options);
    let rule = [(atom::NECK, " :-"), (atom::GRAMMAR, " -->")]
        .into_iter()
        .find_map(|(name, neck)| heap.unpack::<2>(clause, name).map(|parts| (parts, neck)));
    match (rule, heap.unpack(clause, atom::NECK)) {
        (Some(([head, Cell::TRUE], " :-")), _) => writer.write_operand(head, MAX_PRIORITY - 1)?,
        (Some(([head, body], neck)), _) => {
            writer.write_operand(head, MAX_PRIORITY - 1)?;
            writer.out.punctuation(neck);
            write_steps(heap, &mut writer, vec![Step::Body(body, INDENT), Step::Line(INDENT)])?;
        }
        (None, Some([directive])) if heap.unpack::<2>(directive, atom::COMMA).is_some() => {
            write_steps(heap, &mut writer, vec![Step::Body(directive, 3), Step::Text(":- ")])?;
        }
        (None, Some([directive])) => {
            writer.out.punctuation(":- ");
            writer.write_operand(directive, MAX_PRIORITY - 1)?;
        }
        (None, None) => writer.write_operand(clause, MAX_PRIORITY)?,
    }
    writer.out.token(".");
    Ok(writer.out.text + "\n")
}

/// The parts, the priority and the text of a disjunction or conditional.
fn branch(heap: &Heap, goal: Cell) -> Option<([Cell; 2], u16, &'static str)> {
    const CONSTRUCTS: [(Atom, u16, &str); 3] =
        [(atom::SEMICOLON, 1100, ";   "), (atom::ARROW, 1050, "->  "), (atom::SOFT_ARROW, 1050, "*-> ")];
    CONSTRUCTS.into_iter().find_map(|(name, priority, text)| Some((heap.unpack(goal, name)?, priority, text)))
}

/// Runs `steps`, last first.
fn write_steps(heap: &Heap, writer: &mut Writer, mut steps: Vec<Step>) -> Result<()> {
    let is_control = |goal| heap.unpack::<2>(goal, atom::COMMA).is_some() || branch(heap, goal).is_some();
    while let Some(step) = steps.pop() {
        match step {
            Step::Body(body, indent) => match heap.unpack(body, atom::COMMA) {
                Some([first, rest]) => {
                    steps.extend([Step::Body(rest, indent), Step::Line(indent), Step::Text(",")]);
                    steps.push(Step::Goal(first, indent));
                }
                None => steps.push(Step::Goal(body, indent)),
            },
            Step::Goal(goal, indent) if is_control(goal) => {
                steps.extend([Step::Text(")"), Step::Line(indent), Step::Branches(goal, indent, MAX_PRIORITY)]);
                steps.push(Step::Text("(   "));
            }
            Step::Goal(goal, indent) => match heap.unpack(goal, atom::NOT) {
                Some([negated]) => steps.extend([Step::Goal(negated, indent + 3), Step::Text("\\+ ")]),
                None => writer.write_operand(goal, NEGATED)?,
            },
            Step::Branches(goal, indent, limit) => match branch(heap, goal) {
                Some(([left, right], priority, text)) if priority <= limit => {
                    steps.extend([Step::Branches(right, indent, priority), Step::Text(text), Step::Line(indent)]);
                    steps.push(Step::Branches(left, indent, priority - 1));
                }
                _ => steps.push(Step::Body(goal, indent + INDENT)),
            },
            Step::Text(text) => writer.out.punctuation(text),
            Step::Line(indent) => writer.out.punctuation(&format!("\n{:1$}", "", indent.min(MAX_INDENT))),
        }
        writer.check_limits()?;
    }
    Ok(())
}

fn name_variables(heap: &Heap, clause: Cell, options: &mut WriteOptions) {
    let mut taken: FxHashSet<String> = options.variable_names.values().cloned().collect();
    // A shared subterm is walked twice, which is enough to show that its variables are no singletons.
    let mut visits: FxHashMap<Cell, u8> = FxHashMap::default();
    let mut variables = Vec::new();
    let mut pending = vec![heap.deref(clause)];
    while let Some(cell) = pending.pop() {
        if !cell.is_var() && !cell.is_compound() {
            continue;
        }
        let count = visits.entry(cell).or_default();
        *count = count.saturating_add(1);
        match heap.as_compound(cell) {
            None if *count == 1 => variables.push(cell),
            Some(compound) if *count <= 2 => pending.extend(heap.args(compound).rev()),
            _ => {}
        }
        if let Some(number @ 0..) = heap.unpack(cell, atom::NUMBERED_VAR).and_then(|[number]| number.as_int()) {
            taken.insert(variable_name(number));
        }
    }
    let mut letters = (0u64..).map(variable_name).filter(|name| !taken.contains(name));
    for var in variables {
        let is_shared = visits[&var] > 1;
        if options.variable_names.get(&var).is_none_or(|name| is_shared && name == "_") {
            let name = if is_shared { letters.next() } else { None };
            options.variable_names.insert(var, name.unwrap_or_else(|| "_".to_owned()));
        }
    }
}
