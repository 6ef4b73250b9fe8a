//! One pass over the name of a phrase, which checks its form and makes its instance.
//!
//! The instance is the name with a new variable for each variable name and each hole. That applies the rules It2, It3,
//! Ic, If1 to If3 and Iac as far as the name is known; what is left waits on the holes. A part with nothing to replace
//! is shared, not copied.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use tain_vm::names::{Names, atom_name, is_variable_name, lower_immediate, named_atom};
use tain_vm::{Atom, Cell, Error, Heap, ListEnd, Result, View, atom};

/// What a part of a name has to name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Clause,
    Formula,
    Atom,
    Constraint,
    Term,
    Constant,
    Variable,
    Predicate,
    /// The rest of the arguments of a compound name, which is a plain list.
    Arguments,
    /// The symbol of a compound term.
    Function,
}

/// Why a walk gave no instance.
pub enum Stop {
    /// This part does not name a phrase of this kind.
    Misfit(Kind, Cell),
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

type Walked<T> = std::result::Result<T, Stop>;

enum Task {
    Visit(Kind, Cell),
    /// Joins the results from position `first` on: a symbol if the name has one, arguments, and the rest of those.
    Join {
        name: Cell,
        first: usize,
        replaced: usize,
    },
}

pub struct Walk<'w> {
    heap: &'w mut Heap,
    names: &'w Names,
    dif: Atom,
    tasks: SmallVec<[Task; 16]>,
    results: SmallVec<[Cell; 16]>,
    /// How many leaves so far stand for something else in the instance.
    replaced: usize,
    instances: FxHashMap<Cell, Cell>,
    met: FxHashSet<(Kind, Cell)>,
    /// Each variable name with its instance.
    pub bindings: SmallVec<[[Cell; 2]; 8]>,
    /// Each hole with its instance, once for each kind of place that it stands in.
    pub holes: SmallVec<[(Kind, [Cell; 2]); 4]>,
}

impl<'w> Walk<'w> {
    pub fn new(heap: &'w mut Heap, names: &'w Names, dif: Atom) -> Walk<'w> {
        let (tasks, results, instances, met, bindings, holes) = Default::default();
        Walk { heap, names, dif, tasks, results, replaced: 0, instances, met, bindings, holes }
    }

    /// The instance of `name`, which must name a phrase of this kind.
    pub fn instance(&mut self, kind: Kind, name: Cell) -> Walked<Cell> {
        // Only a name with cycles or shared parts has more parts than the heap has cells.
        let (tree_limit, limit) = (self.heap.used() + 1, self.heap.room() / size_of::<Task>());
        let mut steps = 0;
        self.tasks.push(Task::Visit(kind, name));
        while let Some(task) = self.tasks.pop() {
            steps += 1;
            if (steps == tree_limit || steps > limit) && !self.heap.is_acyclic(name) {
                return Err(Stop::Misfit(kind, name));
            } else if steps > limit {
                return Err(Error::memory().into());
            }
            match task {
                Task::Visit(kind, part) => self.visit(kind, self.heap.deref(part))?,
                Task::Join { name, first, replaced } => {
                    let joined = if replaced == self.replaced { name } else { self.join(name, first)? };
                    self.results.truncate(first);
                    self.results.push(joined);
                }
            }
        }
        Ok(self.results[0])
    }

    fn visit(&mut self, kind: Kind, name: Cell) -> Walked<()> {
        let instance = match self.heap.view(name) {
            View::Var => self.hole(kind, name)?,
            View::Name => self.leaf(kind, name)?,
            _ if kind == Kind::Arguments && name == Cell::NIL => name,
            _ => return self.open(kind, name),
        };
        self.replaced += usize::from(instance != name);
        self.results.push(instance);
        Ok(())
    }

    fn hole(&mut self, kind: Kind, hole: Cell) -> Result<Cell> {
        let is_tied = hole.is_attributed() && self.names.equations_below(self.heap, hole).next().is_some();
        let instance = match kind {
            Kind::Term if is_tied => return Ok(hole),
            Kind::Constant | Kind::Predicate | Kind::Function => hole,
            _ if is_tied => hole,
            _ => self.new_instance(hole)?.0,
        };
        if self.met.insert((kind, hole)) {
            self.holes.push((kind, [hole, instance]));
        }
        Ok(instance)
    }

    /// The variable that is the instance of a hole or a variable name, and whether it is new.
    fn new_instance(&mut self, leaf: Cell) -> Result<(Cell, bool)> {
        if let Some(&instance) = self.instances.get(&leaf) {
            return Ok((instance, false));
        }
        let instance = self.heap.new_var()?;
        self.instances.insert(leaf, instance);
        Ok((instance, true))
    }

    fn leaf(&mut self, kind: Kind, name: Cell) -> Walked<Cell> {
        let symbol = named_atom(name);
        match kind {
            Kind::Term | Kind::Variable | Kind::Function | Kind::Arguments if is_variable_name(name) => {
                let (instance, is_new) = self.new_instance(name)?;
                self.bindings.extend(is_new.then_some([name, instance]));
                Ok(instance)
            }
            Kind::Term | Kind::Constant if !is_variable_name(name) => Ok(name),
            Kind::Function
                if symbol.is_some() || lower_immediate(name).is_some_and(|below| below.as_name().is_some()) =>
            {
                Ok(symbol.map_or(name, atom_name))
            }
            Kind::Formula | Kind::Clause | Kind::Atom | Kind::Predicate
                if let Some(symbol) = symbol
                    && (symbol != atom::TRUE || kind == Kind::Formula)
                    && (kind != Kind::Predicate || !self.is_connective(symbol)) =>
            {
                Ok(atom_name(symbol))
            }
            _ => Err(Stop::Misfit(kind, name)),
        }
    }

    /// Whether `symbol` with two arguments belongs to the syntax of clauses, and so is no object predicate.
    fn is_connective(&self, symbol: Atom) -> bool {
        matches!(symbol, atom::NECK | atom::COMMA | atom::EQUALS) || symbol == self.dif
    }

    /// Schedules the parts of a compound name or of a list of arguments.
    fn open(&mut self, kind: Kind, name: Cell) -> Walked<()> {
        let misfit = || Stop::Misfit(kind, name);
        let (symbol, mut arguments) = match self.heap.unpack(name, atom::AT) {
            Some([symbol, arguments]) if kind != Kind::Arguments => (Some(symbol), arguments),
            None if kind == Kind::Arguments && self.heap.as_cons(name).is_some() => (None, name),
            _ => return Err(misfit()),
        };
        if arguments.is_var() {
            // A compound has at least one argument, which nothing could tell from the hole alone.
            let pair = self.heap.new_skeleton(atom::DOT, 2)?;
            self.heap.bind(arguments, pair);
            arguments = pair;
        }
        let (count, rest) = match self.heap.skip_list(arguments) {
            (count @ 1.., ListEnd::Nil) => (count, Cell::NIL),
            (count, ListEnd::Open(rest)) => (count, rest),
            (count, ListEnd::Other(rest)) if is_variable_name(rest) && matches!(kind, Kind::Term | Kind::Arguments) => {
                (count, rest)
            }
            _ => return Err(misfit()),
        };
        let may_be_binary = count == 2 || count < 2 && rest != Cell::NIL;
        let connective = symbol.and_then(named_atom).filter(|&symbol| may_be_binary && self.is_connective(symbol));
        let (symbol_kind, argument_kinds) = match (kind, connective) {
            (Kind::Term | Kind::Arguments, _) => (Kind::Function, [Kind::Term; 2]),
            (_, Some(_)) if rest != Cell::NIL => return Err(misfit()),
            (Kind::Clause, Some(atom::NECK)) => (Kind::Function, [Kind::Atom, Kind::Formula]),
            (Kind::Formula, Some(atom::COMMA)) => (Kind::Function, [Kind::Formula; 2]),
            (_, Some(atom::NECK | atom::COMMA)) => return Err(misfit()),
            (Kind::Formula | Kind::Constraint, Some(_)) => (Kind::Function, [Kind::Term; 2]),
            (Kind::Clause | Kind::Formula | Kind::Atom, None) => match symbol {
                Some(symbol) if symbol.is_var() => (Kind::Predicate, [Kind::Term; 2]),
                _ if symbol.and_then(named_atom).is_some() => (Kind::Function, [Kind::Term; 2]),
                _ => return Err(misfit()),
            },
            _ => return Err(misfit()),
        };
        self.tasks.push(Task::Join { name, first: self.results.len(), replaced: self.replaced });
        let start = self.tasks.len();
        self.tasks.extend(symbol.map(|symbol| Task::Visit(symbol_kind, symbol)));
        let mut next_kind = argument_kinds[0];
        while let Some((argument, more)) = self.heap.as_cons(arguments) {
            self.tasks.push(Task::Visit(next_kind, argument));
            (arguments, next_kind) = (more, argument_kinds[1]);
        }
        self.tasks.push(Task::Visit(Kind::Arguments, rest));
        self.tasks[start..].reverse();
        Ok(())
    }

    fn join(&mut self, name: Cell, first: usize) -> Result<Cell> {
        let has_symbol = self.heap.as_cons(name).is_none();
        let (parts, last) = (&self.results, self.results.len() - 1);
        let arguments = self.heap.new_partial_list(&parts[first + usize::from(has_symbol)..last], parts[last])?;
        if has_symbol { self.heap.new_compound(atom::AT, &[parts[first], arguments]) } else { Ok(arguments) }
    }
}
