//! Laying a term out as tokens: operators, brackets, lists and quotes.
//!
//! What is left to write waits on a stack of tasks, which does not grow along a list or a last argument.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use tain_compiler::syntax::{Dialect, Fixity, MAX_PRIORITY, Operator, OperatorKind, Syntax};
use tain_vm::{Atom, Cell, Error, Heap, Machine, Number, Result, Symbol, atom};

use super::cycles::CycleWatch;
use super::nodes::{Arguments, Node, Viewer};
use super::numbers::{number_text, variable_name};
use super::options::WriteOptions;
use super::tokens::{Tokens, needs_quotes, push_quoted};

/// The priority of an argument or a list element.
pub const ARGUMENT: u16 = 999;

/// Where a subterm stands.
#[derive(Clone, Copy)]
struct Place {
    priority: u16,
    /// Whether an atom that is an operator needs brackets here.
    is_operand: bool,
    quotes: u32,
    depth: usize,
}

impl Place {
    fn operand(self, priority: u16) -> Place {
        Place { priority, is_operand: true, depth: self.depth + 1, ..self }
    }

    fn argument(self) -> Place {
        Place { priority: ARGUMENT, is_operand: false, depth: self.depth + 1, ..self }
    }
}

enum Task {
    Term(Cell, Place),
    Bracketed(Cell, Place),
    /// The arguments after the first.
    Arguments(Arguments, Place),
    Tail(Cell, Place),
    Infix(Atom, u32),
    Postfix(Atom, u32),
    Punctuation(&'static str),
    /// This many closing brackets.
    Close(usize),
}

pub struct Writer<'m> {
    machine: &'m Machine,
    heap: &'m Heap,
    syntax: &'m Syntax,
    options: &'m WriteOptions,
    viewer: Viewer<'m>,
    /// The names of the terms at which cycles close, once those are known.
    cycle_names: Option<&'m FxHashMap<Cell, String>>,
    watch: CycleWatch,
    has_met_cycle: bool,
    tasks: SmallVec<[Task; 16]>,
    steps: usize,
    pub out: Tokens,
}

impl<'m> Writer<'m> {
    pub fn new(machine: &'m Machine, syntax: &'m Syntax, options: &'m WriteOptions) -> Writer<'m> {
        Writer {
            machine,
            heap: &machine.heap,
            syntax,
            options,
            viewer: Viewer::new(&machine.heap, syntax),
            cycle_names: None,
            watch: CycleWatch::default(),
            has_met_cycle: false,
            tasks: SmallVec::new(),
            steps: 0,
            out: Tokens::new(syntax.dialect),
        }
    }

    /// Writes these terms by name from now on, except at the root. Every cycle must go through one of them.
    pub fn cut_cycles_at(&mut self, names: &'m FxHashMap<Cell, String>) {
        self.cycle_names = Some(names);
        // Folding skips the list of arguments, at which a cycle may have been cut.
        self.viewer.folds_names = false;
    }

    /// Whether writing stopped at a cycle, which leaves the text useless.
    pub fn has_met_cycle(&self) -> bool {
        self.has_met_cycle
    }

    pub fn write(&mut self, term: Cell, priority: u16) -> Result<()> {
        let place = Place { priority, is_operand: priority < ARGUMENT, quotes: 0, depth: 1 };
        self.run(Task::Term(self.heap.deref(term), place))
    }

    /// Writes `term` as the operand of an operator.
    pub fn write_operand(&mut self, term: Cell, priority: u16) -> Result<()> {
        self.run(Task::Term(self.heap.deref(term), Place { priority, is_operand: true, quotes: 0, depth: 1 }))
    }

    fn run(&mut self, first: Task) -> Result<()> {
        self.tasks.push(first);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Term(cell, place) => self.term(cell, place),
                Task::Bracketed(cell, place) => self.bracketed(cell, place),
                Task::Arguments(arguments, place) => {
                    self.comma();
                    self.next_argument(arguments, place);
                }
                Task::Tail(cell, place) => self.tail(cell, place),
                Task::Infix(name, quotes) => self.infix(name, quotes),
                Task::Postfix(name, quotes) => self.atom(name, quotes),
                Task::Punctuation(text) => self.out.punctuation(text),
                Task::Close(count) => (0..count).for_each(|_| self.out.punctuation(")")),
            }
            if self.out.text.len() > self.options.max_length {
                self.out.text.truncate(self.out.text.floor_char_boundary(self.options.max_length));
                self.out.punctuation("...");
                self.tasks.clear();
            }
            if self.has_met_cycle {
                self.tasks.clear();
            }
            self.check_limits()?;
        }
        Ok(())
    }

    /// A term with shared parts can have a text far larger than itself.
    #[inline]
    pub fn check_limits(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(1 << 14) {
            self.machine.poll()?;
        }
        // A short text must be possible even when memory has run out, to say so.
        let length = self.out.text.len();
        if length > 1 << 16 && length > self.heap.room() { Err(Error::memory()) } else { Ok(()) }
    }

    fn term(&mut self, cell: Cell, place: Place) {
        if self.options.max_depth > 0 && place.depth > self.options.max_depth {
            return self.out.token("...");
        }
        if let Some(name) = self.cycle_name(cell).filter(|_| place.depth > 1) {
            return self.out.token(name);
        }
        match self.viewer.node(cell, place.quotes) {
            Node::Variable => self.variable(cell),
            Node::Atom(atom) if place.is_operand && self.is_operator(atom) => self.bracketed(cell, place),
            Node::Atom(atom) => self.atom(atom, place.quotes),
            Node::Number(Number::Int(value)) => self.out.integer(value),
            Node::Number(number) => self.out.token(&number_text(&number)),
            Node::Compound(name, arity, arguments) => {
                self.enter(cell, place);
                self.compound(name, arity, arguments, place);
            }
            Node::Quoted(count) => self.quote(cell, count, place),
            Node::Mention(symbol) => self.out.token(&self.symbol_text(&symbol)),
            Node::Spelled(symbol) => self.spelled(&symbol),
            Node::Applied(symbol, arguments) => {
                self.enter(cell, place);
                if let Some(name) = self.heap.name(symbol) {
                    self.spelled(&name.symbol);
                }
                self.open_arguments(arguments, place);
            }
            Node::SymbolHole(symbol, arguments) => {
                self.enter(cell, place);
                self.out.token("?");
                self.variable(symbol);
                self.open_arguments(arguments, place);
            }
            Node::Hole if cell.is_var() => {
                self.out.token("?");
                self.variable(cell);
            }
            Node::Hole => {
                self.out.token("?");
                self.bracketed(cell, Place { quotes: 0, ..place });
            }
        }
    }

    #[inline]
    fn cycle_name(&self, cell: Cell) -> Option<&'m str> {
        self.cycle_names?.get(&cell).map(String::as_str)
    }

    #[inline]
    fn enter(&mut self, compound: Cell, place: Place) {
        if self.options.max_depth == 0 && self.cycle_names.is_none() {
            self.has_met_cycle |= self.watch.closes_cycle(compound, place.depth);
        }
    }

    fn variable(&mut self, var: Cell) {
        match self.options.variable_names.get(&var) {
            Some(name) => self.out.token(name),
            None => self.out.token(&format!("_{}", self.heap.var_number(var))),
        }
    }

    fn atom(&mut self, atom: Atom, quotes: u32) {
        let text = self.machine.atoms.text(atom);
        let looks_like_hole = atom == atom::QUESTION && quotes > 0;
        if self.options.quoted && (needs_quotes(text, self.syntax.dialect) || looks_like_hole) {
            self.out.quoted(text);
        } else {
            self.out.token(text);
        }
    }

    /// The name of a compound term in functional notation.
    fn functor(&mut self, name: Atom, arity: usize, quotes: u32) {
        let text = self.machine.atoms.text(name);
        let looks_reserved = matches!((text, arity), ("@", 2) | ("/\\" | "\\/", 1)) && !name.is_reserved();
        if self.options.quoted && looks_reserved && self.syntax.dialect != Dialect::Iso {
            self.out.quoted(text);
        } else {
            self.atom(name, quotes);
        }
    }

    fn comma(&mut self) {
        self.out.punctuation(if self.options.spaced { ", " } else { "," });
    }

    fn close_later(&mut self) {
        match self.tasks.last_mut() {
            Some(Task::Close(count)) => *count += 1,
            _ => self.tasks.push(Task::Close(1)),
        }
    }

    fn open_bracket(&mut self) {
        self.out.token("(");
        self.close_later();
    }

    fn bracketed(&mut self, cell: Cell, place: Place) {
        self.open_bracket();
        self.tasks.push(Task::Term(cell, Place { priority: MAX_PRIORITY, is_operand: false, ..place }));
    }

    fn is_operator(&self, atom: Atom) -> bool {
        // These are the plain atoms, but are spelled as the operator of names and the mark of a hole are.
        let is_mark = self.syntax.dialect != Dialect::Iso && matches!(self.machine.atoms.text(atom), "@" | "?");
        // A quoted comma or bar is an ordinary atom.
        is_mark || self.syntax.is_operator(atom) && !matches!(atom, atom::COMMA | atom::BAR)
    }

    /// The operator with which a compound term is written.
    #[inline]
    fn operator(&self, name: Atom, arity: usize, quotes: u32) -> Option<Operator> {
        match (name, arity) {
            _ if self.options.ignore_ops => None,
            (atom::DOT, 2) => None,
            (atom::QUESTION, _) if quotes > 0 => None,
            // The `iso` dialect has no syntax for these, so it borrows the others'.
            (atom::AT, 2) => Some(Operator { priority: 150, kind: OperatorKind::Xfx }),
            (atom::UP | atom::DOWN, 1) => Some(Operator { priority: 200, kind: OperatorKind::Fy }),
            (_, 1) => self.syntax.postfix(name).or_else(|| self.syntax.prefix(name)),
            (_, 2) => self.syntax.infix(name),
            _ => None,
        }
    }

    fn operator_of(&self, cell: Cell, quotes: u32) -> Option<Operator> {
        match self.viewer.node(cell, quotes) {
            Node::Compound(name, arity, _) if self.cycle_name(cell).is_none() => self.operator(name, arity, quotes),
            _ => None,
        }
    }

    fn compound(&mut self, name: Atom, arity: usize, arguments: Arguments, place: Place) {
        if arity == 1
            && place.quotes == 0
            && let Some(text) = self.stand_in(name, arguments)
        {
            return self.out.token(&text);
        }
        match (name, arity) {
            (atom::DOT, 2) if !self.options.ignore_ops => {
                self.out.token("[");
                self.element(arguments, place);
            }
            (atom::CURLY, 1) if !self.options.ignore_ops => {
                let [inner] = arguments.first(self.heap);
                self.out.token("{");
                self.tasks.push(Task::Punctuation("}"));
                self.tasks.push(Task::Term(inner, Place { priority: MAX_PRIORITY, ..place.argument() }));
            }
            _ if let Some(operator) = self.operator(name, arity, place.quotes) => {
                self.operation(name, operator, arguments, place);
            }
            _ => {
                self.functor(name, arity, place.quotes);
                self.open_arguments(arguments, place);
            }
        }
    }

    /// The text that the options put in place of a term of one argument.
    fn stand_in(&self, name: Atom, arguments: Arguments) -> Option<String> {
        let [argument] = arguments.first(self.heap);
        if name == atom::NUMBERED_VAR && self.options.numbervars {
            return match self.heap.number(argument)? {
                Number::Int(number) if number >= 0 => Some(variable_name(number)),
                Number::Big(number) if number >= 0.into() => Some(variable_name(number)),
                _ => None,
            };
        }
        let text = |atom| self.machine.atoms.text(atom);
        argument
            .as_atom()
            .filter(|_| self.options.portrayed && text(name) == "$portrayed")
            .map(|atom| text(atom).into())
    }

    fn open_arguments(&mut self, arguments: Arguments, place: Place) {
        self.out.punctuation("(");
        self.close_later();
        self.next_argument(arguments, place.argument());
    }

    fn next_argument(&mut self, mut arguments: Arguments, place: Place) {
        let Some(argument) = arguments.next(self.heap) else { return };
        if !arguments.is_empty(self.heap) {
            self.tasks.push(Task::Arguments(arguments, place));
        }
        self.tasks.push(Task::Term(argument, place));
    }

    fn element(&mut self, cons: Arguments, place: Place) {
        let [head, tail] = cons.first(self.heap);
        self.tasks.push(Task::Tail(tail, place.argument()));
        self.tasks.push(Task::Term(head, place.argument()));
    }

    fn tail(&mut self, cell: Cell, place: Place) {
        match self.viewer.node(cell, place.quotes) {
            Node::Atom(atom::NIL) => self.out.punctuation("]"),
            Node::Compound(atom::DOT, 2, _) if self.options.max_depth > 0 && place.depth >= self.options.max_depth => {
                self.out.punctuation("|...]");
            }
            Node::Compound(atom::DOT, 2, cons) if self.cycle_name(cell).is_none() => {
                self.enter(cell, place);
                self.comma();
                self.element(cons, place);
            }
            _ => {
                self.out.punctuation("|");
                self.tasks.push(Task::Punctuation("]"));
                self.tasks.push(Task::Term(cell, place));
            }
        }
    }

    fn operation(&mut self, name: Atom, operator: Operator, arguments: Arguments, place: Place) {
        if operator.priority > place.priority {
            self.open_bracket();
        }
        let [first] = arguments.first(self.heap);
        match operator.kind.fixity() {
            Fixity::Prefix => return self.prefix(name, first, place.operand(operator.right())),
            Fixity::Postfix => self.tasks.push(Task::Postfix(name, place.quotes)),
            Fixity::Infix => {
                let [_, second] = arguments.first(self.heap);
                let task = if self.looks_applied(name, first, second, place) { Task::Bracketed } else { Task::Term };
                self.tasks.push(task(second, place.operand(operator.right())));
                self.tasks.push(Task::Infix(name, place.quotes));
            }
        }
        // In `fy 1 yf` the reader gives the second operator to the operand of the first.
        let would_capture = operator.left() == operator.priority
            && self.operator_of(first, place.quotes).is_some_and(|inner| {
                matches!(inner.kind, OperatorKind::Fy | OperatorKind::Xfy) && inner.priority == operator.priority
            });
        let task = if would_capture { Task::Bracketed } else { Task::Term };
        self.tasks.push(task(first, place.operand(operator.left())));
    }

    /// Whether an infix operation would come out as `?P-[A]` or `?P/1-[A]`, which the `demo` dialect reads as `?P(A)`.
    fn looks_applied(&self, name: Atom, left: Cell, right: Cell, place: Place) -> bool {
        if self.syntax.dialect != Dialect::Demo || place.quotes == 0 || name != atom::MINUS {
            return false;
        }
        let inner = |cell: Cell, is_last: bool| {
            let (Node::Compound(name, arity, arguments), Some(operator)) =
                (self.viewer.node(cell, place.quotes), self.operator_of(cell, place.quotes))
            else {
                return None;
            };
            if arity == 1 {
                let [operand] = arguments.first(self.heap);
                return (is_last == (operator.kind.fixity() == Fixity::Prefix)).then_some(operand);
            }
            let [first, second] = arguments.first(self.heap);
            let is_arity = name == atom::SLASH && matches!(self.viewer.node(second, place.quotes), Node::Number(_));
            Some(if is_last && !is_arity { second } else { first })
        };
        // The operands of a cyclic term never end, and brackets do no harm.
        let edge = |cell, is_last| {
            let path = std::iter::successors(Some(cell), |&cell| inner(cell, is_last));
            let (depth, end) = path.take(64).enumerate().last()?;
            (depth < 63).then(|| self.viewer.node(end, place.quotes))
        };
        matches!(edge(left, true), None | Some(Node::Hole))
            && matches!(
                edge(right, false),
                None | Some(Node::Atom(atom::NIL) | Node::Compound(atom::DOT | atom::NIL, ..))
            )
    }

    fn prefix(&mut self, name: Atom, operand: Cell, place: Place) {
        self.atom(name, place.quotes);
        self.out.end_prefix_operator();
        // A minus sign before a digit would make a negative number, even across a space.
        let may_start_with_digit = name == atom::MINUS
            && match self.viewer.node(operand, place.quotes) {
                Node::Number(number) => !is_negative(&number),
                _ => self.operator_of(operand, place.quotes).is_some_and(|inner| inner.kind.fixity() != Fixity::Prefix),
            };
        let may_look_infix =
            self.syntax.yields_to_symbols(name) && self.is_word(name) && !self.starts_plainly(operand, place);
        let task = if may_start_with_digit || may_look_infix { Task::Bracketed } else { Task::Term };
        self.tasks.push(task(operand, place));
    }

    fn is_word(&self, atom: Atom) -> bool {
        self.machine.atoms.text(atom).starts_with(char::is_alphabetic)
    }

    /// Whether the first token of a term is sure to be no symbol.
    fn starts_plainly(&self, mut cell: Cell, place: Place) -> bool {
        // The left operands of a cyclic term never end.
        for _ in 0..16 {
            match self.viewer.node(cell, place.quotes) {
                Node::Compound(_, _, arguments)
                    if self
                        .operator_of(cell, place.quotes)
                        .is_some_and(|inner| inner.kind.fixity() != Fixity::Prefix) =>
                {
                    [cell] = arguments.first(self.heap);
                }
                Node::Atom(name) | Node::Compound(name, ..) => return self.is_word(name) || !self.is_operator(name),
                Node::Number(number) => return !is_negative(&number),
                node => return matches!(node, Node::Variable),
            }
        }
        false
    }

    fn infix(&mut self, name: Atom, quotes: u32) {
        match name {
            atom::COMMA => self.comma(),
            atom::BAR => self.out.punctuation(" | "),
            _ if self.is_word(name) => {
                if self.options.spaced {
                    self.out.punctuation(" ");
                }
                self.atom(name, quotes);
                self.out.punctuation(" ");
            }
            _ => self.atom(name, quotes),
        }
    }

    /// Writes `count` quotes and, as one primary term, what `name` names under them.
    fn quote(&mut self, name: Cell, count: u32, place: Place) {
        for _ in 0..count {
            match self.syntax.dialect {
                Dialect::Demo => self.out.token("\\"),
                Dialect::RProlog => self.out.quote_mark("'"),
                _ => self.out.quote_mark("`"),
            }
        }
        let place = Place { priority: 0, is_operand: false, quotes: place.quotes + count, ..place };
        match self.viewer.node(name, place.quotes) {
            Node::Number(number) if is_negative(&number) => self.bracketed(name, place),
            _ => self.tasks.push(Task::Term(name, place)),
        }
    }

    fn symbol_text(&self, symbol: &Symbol) -> String {
        match *symbol {
            Symbol::Number(ref number) => number_text(number),
            Symbol::Variable(name) => self.machine.atoms.text(name).to_owned(),
            Symbol::Generated(serial) => format!("_G{serial}"),
            Symbol::Atom(atom) | Symbol::Predicate(atom) => {
                let (text, mut quoted) = (self.machine.atoms.text(atom), String::new());
                if !self.options.quoted || !needs_quotes(text, self.syntax.dialect) {
                    return text.to_owned();
                }
                push_quoted(&mut quoted, text, '\'');
                quoted
            }
        }
    }

    fn spelled(&mut self, symbol: &Symbol) {
        let text = self.symbol_text(symbol);
        match symbol {
            Symbol::Predicate(_) => self.out.token(&format!("<{text}>")),
            _ => self.out.token(&format!("\"{}\"", text.replace('"', "\"\""))),
        }
    }
}

fn is_negative(number: &Number) -> bool {
    match number {
        Number::Int(value) => *value < 0,
        Number::Big(value) => *value < 0.into(),
        Number::Float(value) => value.is_sign_negative(),
    }
}
