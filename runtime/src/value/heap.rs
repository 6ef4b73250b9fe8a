//! Moving values on and off the machine's heap.

use rustc_hash::FxHashMap;
use tain_vm::{Atom, Cell, Error, ErrorKind, Machine, Number, Result, Symbol, View, atom};

use super::{BigInteger, Form, Name, Value};

/// Builds `value` on the heap. `variables` has the cell for each variable's number, and gains those that are missing.
pub fn to_heap(machine: &mut Machine, value: &Value, variables: &mut FxHashMap<usize, Cell>) -> Result<Cell> {
    let Machine { heap, atoms, .. } = machine;
    value.fold(|value, parts: Vec<Cell>| match value {
        Value::Variable(number) => Ok(*variables.entry(*number).or_insert(heap.new_var()?)),
        Value::Atom(text) if text.len() > heap.room() => Err(Error::memory()),
        Value::Atom(text) => Ok(atoms.transient(text).into()),
        Value::Integer(value) => heap.new_int(*value),
        Value::BigInteger(value) => heap.new_number(&value.0.clone().into()),
        Value::Float(value) if value.is_nan() => Err(Error::evaluation("undefined")),
        Value::Float(value) => heap.new_float(*value),
        Value::List(_) => heap.new_list(&parts),
        Value::Compound(name, _) => heap.new_compound(atoms.transient(name), &parts),
        Value::Name(name) => {
            let text = parts.first().and_then(|part| part.as_atom()).unwrap_or(atom::NIL);
            let symbol = match name.form {
                Form::Reserved(functor) if name.level == 0 => return heap.new_compound(functor, &parts),
                Form::Reserved(symbol) => Symbol::Atom(symbol),
                Form::Constant => heap.number(parts[0]).map_or(Symbol::Atom(text), Symbol::Number),
                Form::Variable => Symbol::Variable(text),
                Form::Generated(serial) => Symbol::Generated(serial),
                Form::Predicate => Symbol::Predicate(text),
            };
            heap.new_name(&tain_vm::Name { symbol, level: name.level })
        }
    })
}

/// The values of `cells`, and the variables in them by number.
///
/// A value shares nothing, so it can be far bigger than its term: it must fit in what the memory limit has left.
pub fn from_heap(machine: &mut Machine, cells: &[Cell]) -> Result<(Vec<Value>, Vec<Cell>)> {
    if !cells.iter().all(|&cell| machine.heap.is_acyclic(cell)) {
        return Err(Error::cyclic());
    }
    let mut reader =
        Reader { room: machine.heap.room(), machine, numbers: FxHashMap::default(), variables: Vec::new() };
    let mut outer = Vec::new();
    let (mut shape, mut pending, mut done) = (Shape::List, Vec::from(cells).into_iter(), Vec::new());
    loop {
        if let Some(cell) = pending.next() {
            match reader.open(cell)? {
                Opened::Leaf(value) => done.push(value),
                Opened::Branch(inner, cells) => {
                    outer.push((shape, pending, done));
                    (shape, done, pending) = (inner, Vec::with_capacity(cells.len()), cells.into_iter());
                }
            }
            continue;
        }
        let Some(parent) = outer.pop() else { return Ok((done, reader.variables)) };
        let value = reader.close(shape, done);
        (shape, pending, done) = parent;
        done.push(value);
    }
}

enum Shape {
    List,
    /// The elements of a list that does not end in `[]`, then what it ends in.
    Chain,
    Compound(Atom),
}

enum Opened {
    Leaf(Value),
    Branch(Shape, Vec<Cell>),
}

struct Reader<'m> {
    machine: &'m Machine,
    room: usize,
    numbers: FxHashMap<Cell, usize>,
    variables: Vec<Cell>,
}

impl Reader<'_> {
    fn open(&mut self, cell: Cell) -> Result<Opened> {
        let heap = &self.machine.heap;
        let cell = heap.deref(cell);
        self.spend(size_of::<Value>())?;
        Ok(Opened::Leaf(match heap.view(cell) {
            View::Compound(compound) if compound.is(atom::DOT, 2) => {
                let (mut items, mut rest) = (Vec::new(), cell);
                while let Some((head, tail)) = heap.as_cons(rest) {
                    items.push(head);
                    rest = tail;
                }
                items.extend((rest != Cell::NIL).then_some(rest));
                return Ok(Opened::Branch(if rest == Cell::NIL { Shape::List } else { Shape::Chain }, items));
            }
            View::Compound(compound) => {
                self.spend(self.machine.atoms.text(compound.name).len())?;
                return Ok(Opened::Branch(Shape::Compound(compound.name), heap.args(compound).collect()));
            }
            View::Var => Value::Variable(*self.numbers.entry(cell).or_insert_with(|| {
                self.variables.push(cell);
                self.variables.len() - 1
            })),
            View::Atom(atom) if atom.is_reserved() => reserved(atom, 0, Vec::new()),
            View::Atom(atom) => self.text(atom)?,
            _ => match (heap.number(cell), heap.name(cell)) {
                (Some(number), _) => self.number(number)?,
                (_, Some(name)) => self.name(name)?,
                _ => return Err(ErrorKind::Type("term", cell).into()),
            },
        }))
    }

    fn close(&self, shape: Shape, parts: Vec<Value>) -> Value {
        match shape {
            Shape::List => Value::List(parts),
            Shape::Chain => {
                let chain = parts.into_iter().rev().reduce(|tail, head| Value::compound(".", [head, tail]));
                chain.expect("a chain has an end")
            }
            Shape::Compound(name) if name.is_reserved() => reserved(name, 0, parts),
            Shape::Compound(name) => Value::Compound(self.machine.atoms.text(name).into(), parts),
        }
    }

    fn spend(&mut self, bytes: usize) -> Result<()> {
        self.room = self.room.checked_sub(bytes).ok_or_else(Error::memory)?;
        self.machine.poll()
    }

    fn text(&mut self, atom: Atom) -> Result<Value> {
        let text = self.machine.atoms.text(atom);
        self.spend(text.len())?;
        Ok(text.into())
    }

    fn number(&mut self, number: Number) -> Result<Value> {
        Ok(match number {
            Number::Int(value) => Value::Integer(value),
            Number::Float(value) => Value::Float(value),
            Number::Big(value) => {
                self.spend(size_of_val(value.as_sign_words().1))?;
                Value::BigInteger(BigInteger(value))
            }
        })
    }

    fn name(&mut self, name: tain_vm::Name) -> Result<Value> {
        let (form, parts) = match name.symbol {
            Symbol::Atom(atom) if atom.is_reserved() => return Ok(reserved(atom, name.level, Vec::new())),
            Symbol::Atom(atom) => (Form::Constant, vec![self.text(atom)?]),
            Symbol::Number(number) => (Form::Constant, vec![self.number(number)?]),
            Symbol::Variable(atom) => (Form::Variable, vec![self.text(atom)?]),
            Symbol::Generated(serial) => (Form::Generated(serial), Vec::new()),
            Symbol::Predicate(atom) => (Form::Predicate, vec![self.text(atom)?]),
        };
        Ok(Value::Name(Name { form, level: name.level, parts }))
    }
}

fn reserved(symbol: Atom, level: u32, parts: Vec<Value>) -> Value {
    Value::Name(Name { form: Form::Reserved(symbol), level, parts })
}
