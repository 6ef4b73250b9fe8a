//! Random programs, weighted towards what the compiler treats specially: guards, cuts, indexing and inline goals.
//!
//! A predicate calls only those made before it, or itself on part of its first argument. Goals drawn blindly
//! mostly fail and leave those after them unrun, so most bodies are grown against an example call.

use super::arithmetic::FUNCTIONS;
use super::interpreter::{self, COMPARISONS, Stop, TERM_RELATIONS, TYPE_TESTS};
use super::term::{Term, app, atom, list};
use crate::support::Rng;

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// Clauses that have nothing in common.
    Free,
    /// Clauses with one head, which tests of the same operands may or may not tell apart.
    Guarded,
    /// Many short clauses that differ in their constants.
    Table,
}

#[derive(Clone)]
struct Predicate {
    name: String,
    shape: Shape,
    arity: usize,
    /// The arguments before this one are nearly always called with numbers.
    numeric: usize,
}

pub struct Generator {
    rng: Rng,
    predicates: Vec<Predicate>,
    /// The program so far.
    clauses: Vec<Term>,
    /// Calls that reach the end of a clause, unless an earlier one stops them.
    examples: Vec<Term>,
    /// The number of variables in the clause so far.
    variables: usize,
    /// Those of them that are likely to hold a number by now.
    numbers: Vec<Term>,
    /// Those of them that are never used a second time.
    private: Vec<usize>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let (predicates, clauses, examples, numbers, private) = Default::default();
        Generator { rng: Rng::with_seed(seed), predicates, clauses, examples, variables: 0, numbers, private }
    }

    /// Clauses, each as `Head :- Body`.
    pub fn program(&mut self) -> Vec<Term> {
        for index in 0..self.rng.usize(2..6) {
            let shape = self.pick(&[Shape::Free, Shape::Free, Shape::Free, Shape::Guarded, Shape::Table]);
            let arity = self.pick(&[0, 1, 1, 2, 2, 2, 3, 3, 4, 7]).max(usize::from(shape != Shape::Free));
            let numeric = if shape == Shape::Table { 0 } else { self.rng.usize(..=arity.min(2)) };
            let predicate = Predicate { name: format!("p{index}"), shape, arity, numeric };
            let clauses = match shape {
                Shape::Free => (0..self.pick(&[1, 2, 2, 3, 3, 4, 9])).map(|_| self.clause(&predicate)).collect(),
                Shape::Guarded => self.guarded(&predicate),
                Shape::Table => (0..self.pick(&[3, 6, 12, 30])).map(|row| self.row(&predicate, row)).collect(),
            };
            self.clauses.extend(clauses);
            self.predicates.push(predicate);
        }
        self.clauses.clone()
    }

    /// A goal that notes each of its answers, and then fails.
    pub fn query(&mut self) -> Term {
        self.start_clause();
        let goal = match (self.rng.u8(..8), self.rng.choice(&self.examples)) {
            (0..4, Some(example)) => {
                let (goal, variables) = example.normalized();
                self.variables = variables.len();
                goal
            }
            (4, _) => self.goals(2),
            _ => self.call(),
        };
        let shown = (0..self.variables).filter(|number| !self.private.contains(number)).map(Term::Var);
        let note = app("note", [app("answer", shown)]);
        // Binding a variable afterwards wakes what is still frozen on it.
        conjunction(vec![goal, note.clone(), app("=", [self.variable(), Term::Int(1)]), note, atom("fail")])
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn start_clause(&mut self) {
        (self.variables, self.numbers, self.private) = Default::default();
    }

    fn clause(&mut self, predicate: &Predicate) -> Term {
        self.start_clause();
        let mut arguments: Vec<Term> = (0..predicate.arity)
            .map(|index| match (index < predicate.numeric, self.rng.u8(..4)) {
                (true, 0) => self.integer(),
                (true, _) => self.new_number(),
                (false, 0) => self.fresh(),
                (false, _) => self.term(2),
            })
            .collect();
        let head = app(&predicate.name, arguments.clone());
        let (example, mut goals) = (self.example(&head), Vec::new());
        if self.rng.bool() {
            goals.push(self.surviving(&head, &goals, &example, Generator::test));
        }
        if self.rng.u8(..4) == 0 {
            goals.push(atom("!"));
        }
        for _ in 0..self.pick(&[0, 1, 2, 3, 4, 8]) {
            goals.push(self.surviving(&head, &goals, &example, |this| this.goal(2)));
        }
        self.examples.push(example);
        if predicate.arity > 0 && self.rng.u8(..5) == 0 {
            let mut inner = self.arguments(predicate);
            if predicate.numeric > 0 {
                (arguments[0], inner[0]) = (self.new_number(), self.new_number());
                goals.push(app(">", [arguments[0].clone(), Term::Int(0)]));
                goals.push(app("is", [inner[0].clone(), app("-", [arguments[0].clone(), Term::Int(1)])]));
            } else {
                inner[0] = self.fresh();
                arguments[0] = app(".", [self.term(0), inner[0].clone()]);
            }
            goals.push(app(&predicate.name, inner));
        }
        app(":-", [app(&predicate.name, arguments), conjunction(goals)])
    }

    /// `head` with some of its variables bound.
    fn example(&mut self, head: &Term) -> Term {
        let value = |number| match (self.numbers.contains(&Term::Var(number)), self.rng.u8(..3)) {
            (true, _) => self.integer(),
            (false, 0) => self.key().map_variables(&mut |_| atom("a")),
            (false, _) => Term::Var(number),
        };
        let values: Vec<Term> =
            (0..head.normalized().1.into_iter().max().map_or(0, |last| last + 1)).map(value).collect();
        head.map_variables(&mut |number| values[number].clone())
    }

    /// A goal from `draw` to follow `goals`; if a few tries find one, one past which the call `example` gets.
    fn surviving(&mut self, head: &Term, goals: &[Term], example: &Term, draw: fn(&mut Generator) -> Term) -> Term {
        let before = (self.variables, self.numbers.clone(), self.private.clone());
        for _ in 0..5 {
            let goal = draw(self);
            let body = conjunction([goals, &[goal.clone(), app("throw", [atom("reached")])]].concat());
            let program = [&self.clauses[..], &[app(":-", [head.clone(), body])]].concat();
            if matches!(interpreter::run(&program, example).1, Stop::Thrown(ball) if ball == atom("reached")) {
                return goal;
            }
            (self.variables, self.numbers, self.private) = before.clone();
        }
        draw(self)
    }

    fn guarded(&mut self, predicate: &Predicate) -> Vec<Term> {
        self.start_clause();
        let operands: Vec<Term> = (0..predicate.arity)
            .map(|index| if index < predicate.numeric { self.new_number() } else { self.fresh() })
            .collect();
        let mut arguments = operands.clone();
        if predicate.numeric < predicate.arity && self.rng.bool() {
            arguments[predicate.numeric] = app(".", [operands[predicate.numeric].clone(), self.fresh()]);
        }
        let sides = [operands[0].clone(), operands.get(1).filter(|_| self.rng.bool()).cloned().unwrap_or(Term::Int(1))];
        let (variables, numbers) = (self.variables, self.numbers.clone());
        let guards = self.guards(&sides, predicate.numeric > 0);
        let clause = |(number, guard): (i128, Term)| {
            (self.variables, self.numbers, self.private) = (variables, numbers.clone(), Vec::new());
            let mut arguments = arguments.clone();
            // An output in the head is bound before the guard runs, and may be the guard's operand too.
            if self.rng.u8(..3) == 0 {
                let index = self.rng.usize(..predicate.arity).max(self.rng.usize(..predicate.arity));
                arguments[index] = self.term(1);
            }
            let mut goals = vec![guard];
            goals.extend((self.rng.u8(..4) == 0).then(|| self.test()));
            goals.extend((self.rng.u8(..3) == 0).then(|| atom("!")));
            goals.push(if self.rng.bool() { app("note", [Term::Int(number)]) } else { self.goals(1) });
            app(":-", [app(&predicate.name, arguments), conjunction(goals)])
        };
        (0..).zip(guards).map(clause).collect()
    }

    /// A few tests of one kind on the same operands, in either order.
    fn guards(&mut self, sides: &[Term; 2], are_numbers: bool) -> Vec<Term> {
        let kind = if are_numbers && self.rng.u8(..4) > 0 { 0 } else { self.rng.u8(..5) };
        let count = self.rng.usize(2..5);
        let guard = |_| {
            let mut either_way = sides.clone();
            either_way.rotate_left(usize::from(self.rng.u8(..3) == 0));
            let test = match kind {
                0 => app(self.pick(&COMPARISONS), either_way),
                1 => app(self.pick(&TERM_RELATIONS), either_way),
                2 => app(self.pick(&["=", "=", "=="]), [sides[0].clone(), self.key()]),
                _ => app(self.pick(&TYPE_TESTS), [sides[0].clone()]),
            };
            match self.rng.u8(..12) {
                0 => app("\\+", [test]),
                1 => atom("true"),
                _ => test,
            }
        };
        (0..count).map(guard).collect()
    }

    fn row(&mut self, predicate: &Predicate, number: i128) -> Term {
        self.start_clause();
        let argument = |_| if self.rng.u8(..10) == 0 { self.variable() } else { self.key() };
        let head = app(&predicate.name, (0..predicate.arity).map(argument));
        let body = match self.rng.u8(..12) {
            0 => atom("!"),
            1 | 2 => app("note", [Term::Int(number)]),
            3 => self.test(),
            _ => atom("true"),
        };
        app(":-", [head, body])
    }

    /// A term of any kind that an index tells apart, from few enough that calls and heads often agree.
    fn key(&mut self) -> Term {
        match self.rng.u8(..12) {
            0..4 => atom(self.pick(&["a", "b", "c", "d", "f", "g", "[]"])),
            4..7 => Term::Int(self.rng.i128(-1..6)),
            7 => self.pick(&[Term::Float(1.0), Term::Float(2.5), Term::Int(1 << 62), Term::Int(1 << 70)]),
            8 => app(self.pick(&["f", "g", "."]), [self.key(), self.term(0)]),
            9 => list(vec![self.key()]),
            _ => app("f", [self.key()]),
        }
    }

    fn fresh(&mut self) -> Term {
        self.variables += 1;
        Term::Var(self.variables - 1)
    }

    fn private(&mut self) -> Term {
        self.private.push(self.variables);
        self.fresh()
    }

    fn new_number(&mut self) -> Term {
        let variable = self.fresh();
        self.numbers.push(variable.clone());
        variable
    }

    fn variable(&mut self) -> Term {
        let number = self.rng.usize(..=self.variables);
        if number == self.variables || self.private.contains(&number) { self.fresh() } else { Term::Var(number) }
    }

    /// Mostly small; else near a width at which the representation may change.
    fn integer(&mut self) -> Term {
        match self.rng.u8(..12) {
            0 => Term::Int((self.pick(&[1, -1]) << self.pick(&[31, 32, 59, 60, 61, 63, 64])) + self.rng.i128(-1..2)),
            _ => Term::Int(self.rng.i128(-1..4)),
        }
    }

    fn number(&mut self) -> Term {
        match self.rng.u8(..24) {
            0 => self.variable(),
            1 => Term::Float(self.pick(&[1.0, 2.5])),
            2..16 if !self.numbers.is_empty() => self.pick(&self.numbers.clone()),
            _ => self.integer(),
        }
    }

    fn term(&mut self, depth: u32) -> Term {
        match self.rng.u8(..if depth == 0 { 9 } else { 14 }) {
            0..6 => self.variable(),
            6 | 7 => atom(self.pick(&["a", "a", "b", "[]"])),
            8 => self.number(),
            9 => list((0..self.rng.u8(1..4)).map(|_| self.term(depth - 1)).collect()),
            _ => {
                let (name, arity) = self.pick(&[("f", 1), ("f", 2), ("g", 3), (".", 2), (".", 2)]);
                app(name, (0..arity).map(|_| self.term(depth - 1)))
            }
        }
    }

    fn expression(&mut self, depth: u32) -> Term {
        if depth == 0 || self.rng.bool() {
            return self.number();
        }
        let (name, arity) = self.pick(&FUNCTIONS);
        app(name, (0..arity).map(|_| self.expression(depth - 1)))
    }

    fn arguments(&mut self, callee: &Predicate) -> Vec<Term> {
        let argument = |index| match (index < callee.numeric, self.rng.bool()) {
            (true, _) => self.number(),
            (false, true) => self.variable(),
            (false, false) if callee.shape != Shape::Free => self.key(),
            (false, false) => self.term(1),
        };
        (0..callee.arity).map(argument).collect()
    }

    fn call(&mut self) -> Term {
        let Some(callee) = self.rng.choice(&self.predicates).cloned() else { return app("note", [self.term(1)]) };
        let mut arguments = self.arguments(&callee);
        if self.rng.u8(..8) > 0 {
            return app(&callee.name, arguments);
        }
        let extra = arguments.split_off(self.rng.usize(..=callee.arity));
        let (closure, holder) = (app(&callee.name, arguments), self.private());
        match self.rng.bool() {
            true => app("call", [vec![closure], extra].concat()),
            false => {
                conjunction(vec![app("=", [holder.clone(), closure]), app("call", [vec![holder], extra].concat())])
            }
        }
    }

    fn test(&mut self) -> Term {
        match self.rng.u8(..8) {
            0..3 => app(self.pick(&TYPE_TESTS), [self.variable()]),
            3..6 => app(self.pick(&COMPARISONS), [self.expression(1), self.expression(0)]),
            6 => app(self.pick(&TERM_RELATIONS), [self.variable(), self.term(1)]),
            _ => app("=", [self.variable(), self.term(1)]),
        }
    }

    fn goals(&mut self, depth: u32) -> Term {
        conjunction((0..self.rng.u8(1..4)).map(|_| self.goal(depth)).collect())
    }

    /// Goals whose bindings the goals after them cannot count on.
    fn branch(&mut self, depth: u32) -> Term {
        let known = self.numbers.len();
        let goals = self.goals(depth - 1);
        self.numbers.truncate(known);
        goals
    }

    fn condition(&mut self, depth: u32) -> Term {
        if self.rng.bool() { self.test() } else { self.branch(depth) }
    }

    fn goal(&mut self, depth: u32) -> Term {
        match self.rng.u8(..if depth == 0 { 27 } else { 43 }) {
            0..6 => self.call(),
            6..9 => app("note", [self.term(1)]),
            9..12 => app("=", [self.variable(), self.term(2)]),
            12 => app("=", [self.term(2), self.term(2)]),
            13 | 14 => self.test(),
            15..18 => {
                let value = self.expression(2);
                app("is", [if self.rng.u8(..4) == 0 { self.variable() } else { self.new_number() }, value])
            }
            18 | 19 => atom("!"),
            20 => app("between", [Term::Int(0), Term::Int(2), self.new_number()]),
            21 | 24 => match self.rng.u8(..7) {
                0 => app("functor", [self.term(1), self.variable(), self.variable()]),
                1 => app("arg", [Term::Int(self.rng.i128(0..4)), self.term(2), self.term(0)]),
                2 => app("functor", [self.variable(), atom("f"), Term::Int(self.rng.i128(0..3))]),
                3 => app("arg", [self.number(), app("g", (0..3).map(|_| self.term(1))), self.term(1)]),
                4 => app("copy_term", [self.term(2), self.term(0)]),
                5 => app("compare", [atom(self.pick(&["<", "=", ">"])), self.term(0), self.term(0)]),
                _ => app("compare", [self.fresh(), self.term(1), self.term(1)]),
            },
            22 => atom(self.pick(&["true", "true", "fail"])),
            23 if self.rng.bool() => app("throw", [app("ball", [self.term(1)])]),
            23 => self.call(),
            25 if self.rng.bool() => app("dif", [self.variable(), self.term(1)]),
            25 => app("freeze", [self.variable(), self.simple_goal()]),
            26 => self.database(),
            _ => self.control(depth),
        }
    }

    /// A goal that shows when it is woken, by what it notes or binds or by failing.
    fn simple_goal(&mut self) -> Term {
        match self.rng.u8(..4) {
            0 => self.test(),
            1 => app(";", [0, 1].map(|value| app("=", [self.variable(), Term::Int(value)]))),
            _ => app("note", [self.term(0)]),
        }
    }

    fn database(&mut self) -> Term {
        let step = |this: &mut Self, actions: &[&str]| {
            let fact = app("fact", (0..2).map(|_| if this.rng.bool() { this.variable() } else { this.key() }));
            app(this.pick(actions), [fact])
        };
        let mut goals: Vec<_> =
            (0..self.rng.u8(1..5)).map(|_| step(self, &["assertz", "assertz", "asserta"])).collect();
        goals.extend((self.rng.bool()).then(|| step(self, &["call", "retract"])));
        conjunction(goals)
    }

    /// An if-then-else with several conditions on the same operands.
    fn chain(&mut self, depth: u32) -> Term {
        let are_numbers = !self.numbers.is_empty() && self.rng.bool();
        let sides = [if are_numbers { self.number() } else { self.variable() }, self.number()];
        let guards = self.guards(&sides, are_numbers);
        let commits = self.rng.u8(..4) > 0;
        let arms: Vec<_> = (guards.into_iter())
            .map(|guard| app(if commits { "->" } else { "," }, [guard, self.branch(depth)]))
            .collect();
        arms.into_iter().rfold(self.branch(depth), |rest, arm| app(";", [arm, rest]))
    }

    fn control(&mut self, depth: u32) -> Term {
        match self.rng.u8(..18) {
            0..3 => app(";", [self.branch(depth), self.branch(depth)]),
            3..8 => {
                let implication =
                    app(self.pick(&["->", "->", "->", "*->"]), [self.condition(depth), self.branch(depth)]);
                if self.rng.u8(..6) == 0 { implication } else { app(";", [implication, self.branch(depth)]) }
            }
            8 => app(self.pick(&["\\+", "\\+", "not"]), [self.condition(depth)]),
            9 if self.rng.u8(..6) == 0 => app(":", [atom("user"), self.branch(depth)]),
            9 => app(self.pick(&["call", "once", "ignore"]), [self.branch(depth)]),
            10 => {
                let goal = self.private();
                conjunction(vec![app("=", [goal.clone(), self.branch(depth)]), goal])
            }
            11 | 12 => {
                let catcher = match self.rng.u8(..4) {
                    0 => app("error", [self.private(), self.private()]),
                    1 => app("error", [atom("instantiation_error"), self.private()]),
                    _ => app("ball", [self.term(0)]),
                };
                app("catch", [self.branch(depth), catcher, self.branch(depth)])
            }
            13 if self.rng.bool() => app("forall", [self.branch(depth), self.condition(depth)]),
            13 => app("findall", [self.term(1), self.branch(depth), self.fresh(), self.term(0)]),
            14 => app("findall", [self.term(1), self.branch(depth), self.fresh()]),
            15 => self.chain(depth),
            _ => app("freeze", [self.variable(), self.branch(depth)]),
        }
    }
}

fn conjunction(goals: Vec<Term>) -> Term {
    goals.into_iter().rev().reduce(|rest, first| app(",", [first, rest])).unwrap_or(atom("true"))
}
