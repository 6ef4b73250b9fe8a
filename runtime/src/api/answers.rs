//! Queries: from the text of a goal to its answers as values.

use std::fmt;
use std::ops::Index;

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::syntax::{LineIndex, ReadTerm, SyntaxError, read_goal};
use tain_vm::{Cell, Machine, atom};

use super::engine::Engine;
use super::error::Error;
use super::internal::Detail;
use super::run::Run;
use crate::convert;
use crate::diagnostic::{Diagnostic, Location};
use crate::value::{Value, to_heap};

/// The roots of a query, after its goal.
const BINDINGS: usize = 1;
const EQUATIONS: usize = 2;
const CONSTRAINTS: usize = 3;

/// The answers to a query, each computed when it is asked for. After an error there are no more.
///
/// Dropping it cuts the search short.
pub struct Answers<'e> {
    pub(super) run: Run<'e>,
    detail: Detail,
}

/// One answer. Index it by the name of a variable; it displays as `tain query` words it.
#[derive(Clone, PartialEq, Debug)]
pub struct Answer {
    bindings: Vec<(String, Value)>,
    constraints: Vec<String>,
    text: String,
}

impl Engine {
    /// Starts a query. The goal is read in the dialect of the first source loaded; its final period is optional.
    ///
    /// ```
    /// let mut engine = tain_runtime::Engine::new()?;
    /// let mut lines = Vec::new();
    /// for answer in engine.query("append(Front, Back, [a])")? {
    ///     lines.push(answer?.to_string());
    /// }
    /// assert_eq!(lines, ["Front = [], Back = [a]", "Front = [a], Back = []"]);
    /// # Ok::<(), tain_runtime::Error>(())
    /// ```
    pub fn query(&mut self, goal: &str) -> Result<Answers<'_>, Error> {
        self.query_with(goal, &[])
    }

    /// Starts a query in which some variables have values from the start. A value is never read as source text, so
    /// it needs no quoting, wherever it came from.
    ///
    /// ```
    /// let mut engine = tain_runtime::Engine::new()?;
    /// let mut answers = engine.query_with("atom_length(Text, N)", &[("Text", "it's), halt".into())])?;
    /// assert_eq!(answers.next().unwrap()?["N"].as_integer(), Some(11));
    /// # Ok::<(), tain_runtime::Error>(())
    /// ```
    pub fn query_with(&mut self, goal: &str, values: &[(&str, Value)]) -> Result<Answers<'_>, Error> {
        self.open(goal, values, Detail::Values)
    }

    /// The first answer to `goal`, or `None` if it fails.
    pub fn once(&mut self, goal: &str) -> Result<Option<Answer>, Error> {
        self.query(goal)?.next().transpose()
    }

    /// Internal: starts a query whose answers hold no more than `detail` asks for.
    #[doc(hidden)]
    pub fn open(&mut self, goal: &str, values: &[(&str, Value)], detail: Detail) -> Result<Answers<'_>, Error> {
        let arena = Bump::new();
        let read = read_goal(&arena, &mut self.driver.machine.atoms, &self.driver.state.syntax, goal);
        let mut read = read.map_err(|error| Error::load(syntax_error(goal, error)))?;
        // People paste queries with their prompt.
        read.term = read.term.unpack(atom::QUERY).map_or(read.term, |[goal]| goal);
        let read = crate::hooks::goal_read(&self.driver.machine, &self.driver.state, &arena, atom::USER, read);
        let mut given = FxHashMap::default();
        for (name, value) in values {
            let number = read.variables.iter().position(|variable| variable.name == *name && !variable.is_anonymous());
            let refusal = |reason| Error::load(Diagnostic::error(format!("the variable {name} {reason}")));
            if given.insert(number.ok_or_else(|| refusal("is not in the goal"))?, value).is_some() {
                return Err(refusal("is given two values"));
            }
        }
        Ok(Answers { run: self.start(|machine| roots(machine, read, &given, detail))?, detail })
    }
}

/// The goal that answers `read`, and the terms that are read after each answer.
fn roots(
    machine: &mut Machine,
    read: ReadTerm,
    given: &FxHashMap<usize, &Value>,
    detail: Detail,
) -> tain_vm::Result<Vec<Cell>> {
    let (mut cells, mut pairs, mut shared) = (Vec::new(), Vec::new(), FxHashMap::default());
    for (number, variable) in read.variables.iter().enumerate() {
        let cell = match given.get(&number) {
            Some(value) => to_heap(machine, value, &mut shared)?,
            None => machine.heap.new_var()?,
        };
        cells.push(cell);
        if !variable.is_anonymous() {
            let name = machine.atoms.transient(variable.name).into();
            pairs.push(machine.heap.new_compound(atom::EQUALS, &[name, cell])?);
        }
    }
    let Machine { heap, atoms, .. } = machine;
    let (goal, bindings) = (convert::to_heap(heap, read.term, &mut cells)?, heap.new_list(&pairs)?);
    let mut goal = heap.new_compound(atoms.intern_static("$query"), &[goal, bindings])?;
    let (equations, constraints) = (heap.new_var()?, heap.new_var()?);
    if detail != Detail::Nothing {
        let wording = heap.new_compound(atoms.intern_static("$answer"), &[bindings, equations, constraints])?;
        goal = heap.new_compound(atom::COMMA, &[goal, wording])?;
    }
    Ok(vec![goal, bindings, equations, constraints])
}

pub(super) fn syntax_error(goal: &str, error: SyntaxError) -> Diagnostic {
    let (line, column) = LineIndex::new(goal).position(goal, error.span.start);
    let text = goal.lines().nth(line as usize - 1).unwrap_or_default().into();
    let length = goal.get(error.span.start as usize..error.span.end as usize).map_or(0, |part| part.chars().count());
    let location = Location { text, length, ..Location::new("<goal>", line as usize, column as usize) };
    Diagnostic::error(format!("syntax error: {}", error.message)).at(location)
}

impl Answers<'_> {
    fn answer(&mut self) -> Result<Answer, Error> {
        if self.detail == Detail::Nothing {
            return Ok(Answer { bindings: Vec::new(), constraints: Vec::new(), text: String::new() });
        }
        let Machine { heap, atoms, .. } = &self.run.engine.driver.machine;
        let text = |cell: Cell| cell.as_atom().map_or("", |atom| atoms.text(atom));
        let items = |root| heap.list_items(self.run.root(root)).map_err(Error::from_fault);
        let pairs =
            |root| items(root).map(|items| items.into_iter().filter_map(|pair| heap.unpack(pair, atom::EQUALS)));
        let constraints: Vec<String> = items(CONSTRAINTS)?.into_iter().map(|cell| text(cell).into()).collect();
        let equations = pairs(EQUATIONS)?.map(|[name, value]| format!("{} = {}", text(name), text(value)));
        let parts: Vec<String> = equations.chain(constraints.iter().cloned()).collect();
        let is_wanted = |name| self.detail == Detail::Values && !text(name).starts_with('_');
        let (names, cells): (Vec<String>, Vec<Cell>) =
            pairs(BINDINGS)?.filter(|pair| is_wanted(pair[0])).map(|[name, value]| (text(name).into(), value)).unzip();
        let bindings = names.into_iter().zip(self.run.values(&cells)?).collect();
        Ok(Answer { bindings, constraints, text: if parts.is_empty() { "true".into() } else { parts.join(", ") } })
    }
}

impl Iterator for Answers<'_> {
    type Item = Result<Answer, Error>;

    fn next(&mut self) -> Option<Result<Answer, Error>> {
        let answer = self.run.advance().and_then(|is_found| is_found.then(|| self.answer()).transpose());
        self.run.is_finished |= answer.is_err();
        answer.transpose()
    }
}

impl std::iter::FusedIterator for Answers<'_> {}

impl Answer {
    /// The value of the goal's variable `name`. Variables that start with `_` have none.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.bindings().find(|binding| binding.0 == name).map(|binding| binding.1)
    }

    /// The goal's variables and their values in order of first appearance, less those that start with `_`.
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &Value)> {
        self.bindings.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The text of each constraint that is still pending, such as `dif(X,a)`. The answer holds only if they all do.
    pub fn constraints(&self) -> &[String] {
        &self.constraints
    }
}

impl Index<&str> for Answer {
    type Output = Value;

    /// Panics where [`Answer::get`] gives `None`.
    #[track_caller]
    fn index(&self, name: &str) -> &Value {
        let Some(value) = self.get(name) else { panic!("the answer has no variable {name}") };
        value
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}
