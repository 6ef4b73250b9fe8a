//! Prolog as a textbook would do it: copy a clause, unify, and pass on a continuation. Returning is backtracking.

use std::cell::Cell;
use std::rc::Rc;

use super::arithmetic::{Fault, compare_terms, compare_values, evaluate, satisfies};
use super::term::{Term, app, atom, list};

pub const TYPE_TESTS: [&str; 10] =
    ["ground", "var", "nonvar", "atom", "number", "integer", "float", "atomic", "compound", "callable"];
pub const COMPARISONS: [&str; 6] = ["<", ">", "=<", ">=", "=:=", "=\\="];
pub const TERM_RELATIONS: [&str; 8] = ["=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>="];

const MAX_STEPS: usize = 20_000;

/// Why a goal has no more answers.
pub enum Stop {
    Failed,
    /// No alternative is left back to the barrier with this number.
    Cut(usize),
    Thrown(Term),
    /// The run is too long, makes a cyclic term, or has an outcome that the language leaves open.
    Unsuitable,
}

type Then<'t, 'p> = &'t dyn Fn(&mut Interpreter<'p>) -> Stop;

#[derive(Clone, Default)]
struct Variable {
    value: Option<Term>,
    frozen: Option<Term>,
}

pub struct Interpreter<'p> {
    clauses: &'p [Term],
    variables: Vec<Variable>,
    trail: Vec<(usize, Variable)>,
    /// The solutions so far of each `findall` that is running.
    bags: Vec<Vec<Term>>,
    /// The pairs of terms that `dif` keeps apart.
    apart: Vec<Term>,
    /// The clauses of `fact/2`, each with whether it has been retracted.
    facts: Vec<Rc<(Term, Cell<bool>)>>,
    /// Counts work, and so also gives each cut barrier a number of its own.
    steps: usize,
    /// How often a frozen goal has been woken.
    wakes: usize,
    notes: Vec<Term>,
}

/// What `query` notes, in order, and how it ends.
pub fn run(clauses: &[Term], query: &Term) -> (Vec<Term>, Stop) {
    let (variables, trail, bags, apart, facts, notes) = Default::default();
    let mut interpreter = Interpreter { clauses, variables, trail, bags, apart, facts, steps: 0, wakes: 0, notes };
    let query = interpreter.renamed(query);
    let stop = interpreter.call(&query, &|_| Stop::Unsuitable);
    (interpreter.notes, stop)
}

fn raise(fault: Fault) -> Stop {
    fault.map_or(Stop::Unsuitable, |kind| Stop::Thrown(app("error", [atom(kind), atom("context")])))
}

/// The unifications and tests that `body` starts with, and the rest of it.
fn split_guards(body: &Term) -> [Term; 2] {
    match body.parts() {
        (",", [first, second]) => match split_guards(first) {
            [guards, rest] if rest == atom("true") => {
                let [more, rest] = split_guards(second);
                [app(",", [guards, more]), rest]
            }
            [guards, rest] => [guards, app(",", [rest, second.clone()])],
        },
        (name, _) if [&TYPE_TESTS[..], &COMPARISONS, &TERM_RELATIONS, &["\\+", "not"]].concat().contains(&name) => {
            [body.clone(), atom("true")]
        }
        _ => [atom("true"), body.clone()],
    }
}

fn is_order(term: &Term) -> bool {
    matches!(term, Term::Var(_)) || matches!(term.parts(), ("<" | "=" | ">", []))
}

impl<'p> Interpreter<'p> {
    fn renamed(&mut self, term: &Term) -> Term {
        let (first, (term, old)) = (self.variables.len(), term.normalized());
        self.variables.resize(first + old.len(), Variable::default());
        term.map_variables(&mut |number| Term::Var(first + number))
    }

    /// `term` with its bindings filled in.
    fn resolved(&mut self, term: &Term) -> Term {
        term.map_variables(&mut |number| {
            // Terms share nothing here, so their sizes can double at each binding.
            self.steps += self.variables[number].value.as_ref().map_or(1, |value| 1 + value.size() / 8);
            match self.variables[number].value.clone() {
                Some(value) if self.steps < MAX_STEPS => self.resolved(&value),
                _ => Term::Var(number),
            }
        })
    }

    /// A copy with new variables, unless it would have to copy a constraint.
    fn copy(&mut self, term: &Term) -> Option<Term> {
        let (term, kept_apart) = (self.resolved(term), self.resolved(&list(self.apart.clone())).normalized().1);
        let is_plain = |number: &usize| self.variables[*number].frozen.is_none() && !kept_apart.contains(number);
        term.normalized().1.iter().all(is_plain).then(|| self.renamed(&term))
    }

    fn breaks_dif(&mut self) -> bool {
        self.apart.clone().iter().any(|pair| matches!(self.resolved(pair).parts().1, [left, right] if left == right))
    }

    fn change(&mut self, number: usize) -> &mut Variable {
        self.trail.push((number, self.variables[number].clone()));
        &mut self.variables[number]
    }

    /// Runs `first`; if that just fails, undoes its bindings and runs `second`.
    fn either(&mut self, first: Then<'_, 'p>, second: Then<'_, 'p>) -> Stop {
        let mark = self.trail.len();
        match first(self) {
            Stop::Failed => self.undo(mark),
            stop => return stop,
        }
        second(self)
    }

    fn undo(&mut self, mark: usize) {
        for (number, old) in self.trail.drain(mark..).rev() {
            self.variables[number] = old;
        }
    }

    fn unify(&mut self, left: &Term, right: &Term, then: Then<'_, 'p>) -> Stop {
        let (mut pending, mut woken) = (vec![(left.clone(), right.clone())], Vec::new());
        while let Some((left, right)) = pending.pop() {
            let (number, value) = match (self.resolved(&left), self.resolved(&right)) {
                (left, right) if left == right => continue,
                (Term::Var(frozen), Term::Var(other)) if self.variables[frozen].frozen.is_some() => {
                    (other, Term::Var(frozen))
                }
                (Term::Var(number), value) | (value, Term::Var(number)) => (number, value),
                (Term::App(f, xs), Term::App(g, ys)) if f == g && xs.len() == ys.len() => {
                    pending.extend(xs.iter().cloned().zip(ys.iter().cloned()));
                    continue;
                }
                _ => return Stop::Failed,
            };
            woken.extend(self.variables[number].frozen.clone());
            // The order in which the goals of two variables run is left open.
            let is_open = woken.len() > 1 || matches!(value, Term::Var(_)) && self.variables[number].frozen.is_some();
            if is_open || value.normalized().1.contains(&number) || self.steps >= MAX_STEPS {
                return Stop::Unsuitable;
            }
            self.change(number).value = Some(value);
        }
        match (woken.pop(), self.breaks_dif()) {
            (Some(_), true) => Stop::Unsuitable,
            (Some(goal), false) => {
                self.wakes += 1;
                self.call(&goal, then)
            }
            (None, true) => Stop::Failed,
            (None, false) => then(self),
        }
    }

    /// Runs `body`, giving it the barrier for its cuts.
    fn cuttable(&mut self, body: impl FnOnce(&mut Self, usize) -> Stop) -> Stop {
        self.steps += 1;
        let barrier = self.steps;
        match body(self, barrier) {
            _ if self.steps >= MAX_STEPS => Stop::Unsuitable,
            Stop::Cut(reached) if reached == barrier => Stop::Failed,
            stop => stop,
        }
    }

    fn call(&mut self, goal: &Term, then: Then<'_, 'p>) -> Stop {
        match if let Term::Var(_) = goal { self.resolved(goal) } else { goal.clone() } {
            goal @ Term::App(..) => self.cuttable(|this, barrier| this.solve(&goal, barrier, then)),
            _ => Stop::Unsuitable,
        }
    }

    fn solve(&mut self, goal: &Term, barrier: usize, then: Then<'_, 'p>) -> Stop {
        let choice = |condition: &Term, yes, no| app(";", [app("->", [condition.clone(), atom(yes)]), atom(no)]);
        self.steps += 1;
        match goal.parts() {
            _ if self.steps >= MAX_STEPS => Stop::Unsuitable,
            ("", _) => self.call(goal, then),
            ("call", [goal]) => self.call(goal, then),
            ("call", [closure, extra @ ..]) => match self.resolved(closure) {
                Term::App(name, arguments) => self.call(&app(&name, [&arguments[..], extra].concat()), then),
                _ => Stop::Unsuitable,
            },
            (":", [_, goal]) => self.solve(goal, barrier, then),
            ("true", []) => then(self),
            ("fail", []) => Stop::Failed,
            ("!", []) => self.either(then, &|_| Stop::Cut(barrier)),
            // Whether a woken goal runs before the next unification is left open.
            (",", [first, rest]) if unifies_at(first, 1) && unifies_at(rest, 0) => {
                let (wakes, is_plain) = (self.wakes, Cell::new(false));
                let go_on = |this: &mut Self| {
                    is_plain.set(this.wakes == wakes);
                    if is_plain.get() { this.solve(rest, barrier, then) } else { Stop::Unsuitable }
                };
                let stop = self.solve(first, barrier, &go_on);
                if is_plain.get() || self.wakes == wakes { stop } else { Stop::Unsuitable }
            }
            (",", [first, rest]) => self.solve(first, barrier, &|this| this.solve(rest, barrier, then)),
            (";", [first, second]) => {
                let otherwise = |this: &mut Self| this.solve(second, barrier, then);
                match first.parts() {
                    (arrow @ ("->" | "*->"), [condition, yes]) => {
                        self.decide(condition, arrow == "->", &|this| this.solve(yes, barrier, then), &otherwise)
                    }
                    _ => self.either(&|this| this.solve(first, barrier, then), &otherwise),
                }
            }
            ("->" | "*->", [_, _]) => self.solve(&app(";", [goal.clone(), atom("fail")]), barrier, then),
            ("\\+" | "not", [goal]) => self.call(&choice(goal, "fail", "true"), then),
            ("once", [goal]) => self.call(&choice(goal, "true", "fail"), then),
            ("ignore", [goal]) => self.call(&choice(goal, "true", "true"), then),
            ("\\=", sides) => self.call(&choice(&app("=", sides.to_vec()), "fail", "true"), then),
            ("forall", [each, test]) => {
                let counterexample = app(",", [app("call", [each.clone()]), choice(test, "fail", "true")]);
                self.call(&choice(&counterexample, "fail", "true"), then)
            }
            ("catch", [goal, catcher, recovery]) => self.catch(goal, catcher, recovery, then),
            ("findall", [template, goal, result]) => self.find_all(template, goal, [result, &atom("[]")], then),
            ("findall", [template, goal, result, tail]) => self.find_all(template, goal, [result, tail], then),
            ("dif", [_, _]) => {
                self.apart.push(goal.clone());
                let stop = if self.breaks_dif() { Stop::Failed } else { then(self) };
                self.apart.pop();
                stop
            }
            ("fact", _) => self.each_fact(goal, false, then),
            ("retract", [fact]) => self.each_fact(fact, true, then),
            ("freeze", [trigger, goal]) => {
                let Term::Var(number) = self.resolved(trigger) else { return self.call(goal, then) };
                let (frozen, goal) = (&mut self.change(number).frozen, app("call", [goal.clone()]));
                *frozen = Some(app(",", [frozen.take().unwrap_or(atom("true")), goal]));
                then(self)
            }
            (name, _) if name.starts_with('p') => self.resolve(goal, then),
            _ => {
                let goal = self.resolved(goal);
                self.builtin(&goal, then)
            }
        }
    }

    fn decide(&mut self, condition: &Term, commits: bool, yes: Then<'_, 'p>, no: Then<'_, 'p>) -> Stop {
        let has_held = Cell::new(false);
        self.cuttable(|this, barrier| {
            let go_on = |this: &mut Self| {
                has_held.set(true);
                this.either(yes, &|_| if commits { Stop::Cut(barrier) } else { Stop::Failed })
            };
            this.either(&|this| this.call(condition, &go_on), &|this| {
                if has_held.get() { Stop::Failed } else { no(this) }
            })
        })
    }

    fn catch(&mut self, goal: &Term, catcher: &Term, recovery: &Term, then: Then<'_, 'p>) -> Stop {
        let (mark, is_outside) = (self.trail.len(), Cell::new(false));
        let leave = |this: &mut Self| {
            let stop = then(this);
            is_outside.set(matches!(stop, Stop::Thrown(_)));
            stop
        };
        let ball = match self.call(goal, &leave) {
            Stop::Thrown(ball) if !is_outside.get() => ball,
            stop => return stop,
        };
        self.undo(mark);
        // Whether a goal that the catcher wakes can make it miss is left open.
        if self.copy(catcher).is_none() {
            return Stop::Unsuitable;
        }
        let matches = app("=", [catcher.clone(), ball.clone()]);
        self.decide(&matches, true, &|this| this.call(recovery, then), &|_| Stop::Thrown(ball.clone()))
    }

    fn find_all(&mut self, template: &Term, goal: &Term, [result, tail]: [&Term; 2], then: Then<'_, 'p>) -> Stop {
        let bag = self.bags.len();
        self.bags.push(Vec::new());
        let keep = |this: &mut Self| {
            let Some(solution) = this.copy(template) else { return Stop::Unsuitable };
            this.bags[bag].push(solution);
            Stop::Failed
        };
        self.either(&|this| this.call(goal, &keep), &|this| {
            // Whether a result that is no list fails or raises is left open.
            if !matches!(this.resolved(result), Term::Var(_)) {
                return Stop::Unsuitable;
            }
            let all = this.bags[bag].iter().rfold(tail.clone(), |rest, first| app(".", [first.clone(), rest]));
            this.unify(result, &all, then)
        })
    }

    /// Tries the facts that there are now, whatever happens to them meanwhile.
    fn each_fact(&mut self, pattern: &Term, retracts: bool, then: Then<'_, 'p>) -> Stop {
        let mark = self.trail.len();
        // Whether a woken goal runs before or after the fact is gone is left open.
        if retracts && self.copy(pattern).is_none() {
            return Stop::Unsuitable;
        }
        for fact in self.facts.iter().filter(|fact| !fact.1.get()).cloned().collect::<Vec<_>>() {
            let head = self.renamed(&fact.0);
            let go_on = |this: &mut Self| if retracts && fact.1.replace(true) { Stop::Unsuitable } else { then(this) };
            match self.unify(pattern, &head, &go_on) {
                Stop::Failed => self.undo(mark),
                stop => return stop,
            }
        }
        Stop::Failed
    }

    /// How many things have been done that backtracking does not undo.
    fn effects(&self) -> usize {
        self.notes.len() + self.facts.iter().map(|fact| 1 + usize::from(fact.1.get())).sum::<usize>()
    }

    fn resolve(&mut self, goal: &Term, then: Then<'_, 'p>) -> Stop {
        let is_relevant = |clause: &&Term| clause.parts().1[0].parts().0 == goal.parts().0;
        let clauses: Vec<&Term> = self.clauses.iter().filter(is_relevant).collect();
        self.cuttable(|this, barrier| {
            let mark = this.trail.len();
            for clause in &clauses {
                let clause = this.renamed(clause);
                let [head, body] = clause.parts().1 else { unreachable!("a clause is Head :- Body") };
                let ([guards, rest], has_passed) = (split_guards(body), Cell::new(false));
                let enter = |this: &mut Self| {
                    has_passed.set(true);
                    this.solve(&rest, barrier, then)
                };
                let (wakes, effects) = (this.wakes, this.effects());
                match this.unify(goal, head, &|this| this.solve(&guards, barrier, &enter)) {
                    // A clause that its guards refuse may be passed over before its head wakes anything.
                    stop if !has_passed.get()
                        && this.wakes > wakes
                        && (this.effects() > effects || matches!(stop, Stop::Thrown(_))) =>
                    {
                        return Stop::Unsuitable;
                    }
                    Stop::Failed => this.undo(mark),
                    stop => return stop,
                }
            }
            if clauses.is_empty() { Stop::Unsuitable } else { Stop::Failed }
        })
    }

    /// A goal that calls no other, with its bindings filled in.
    fn builtin(&mut self, goal: &Term, then: Then<'_, 'p>) -> Stop {
        let holds = match goal.parts() {
            ("=", [left, right]) => return self.unify(left, right, then),
            ("throw", [ball]) => return self.copy(ball).map_or(Stop::Unsuitable, Stop::Thrown),
            ("copy_term", [term, copy]) => {
                return self.copy(term).map_or(Stop::Unsuitable, |fresh| self.unify(copy, &fresh, then));
            }
            (end @ ("asserta" | "assertz"), [fact]) => {
                let Some(fact) = self.copy(fact) else { return Stop::Unsuitable };
                self.facts.insert(if end == "asserta" { 0 } else { self.facts.len() }, Rc::new((fact, false.into())));
                true
            }
            ("note", [term]) => {
                self.notes.push(term.normalized().0);
                true
            }
            ("is", [result, expression]) => {
                return evaluate(expression).map_or_else(raise, |value| self.unify(result, &value, then));
            }
            ("between", [Term::Int(low), Term::Int(high), result @ Term::Var(_)]) => {
                let choices = (*low..=*high).map(|value| app("=", [result.clone(), Term::Int(value)]));
                return self.call(&choices.rfold(atom("fail"), |rest, first| app(";", [first, rest])), then);
            }
            ("arg", [Term::Int(0..), Term::Var(_), _]) => return raise(Some("instantiation_error")),
            ("functor", [term @ Term::Var(_), Term::App(name, none), Term::Int(arity @ 0..4)]) if none.is_empty() => {
                let skeleton = self.renamed(&app(name, (0..*arity as usize).map(Term::Var)));
                return self.unify(term, &skeleton, then);
            }
            ("functor", [term, name, arity]) if !matches!(term, Term::Var(_)) => {
                let (text, arguments) = term.parts();
                let found =
                    [if text.is_empty() { term.clone() } else { atom(text) }, Term::Int(arguments.len() as i128)];
                return self.unify(&app("-", [name.clone(), arity.clone()]), &app("-", found), then);
            }
            ("arg", [Term::Int(index), term, result]) => match term.parts().1 {
                [] => return raise((*index >= 0).then_some("type_error")),
                _ if *index < 0 => return raise(Some("domain_error")),
                arguments => match usize::try_from(index - 1).ok().and_then(|index| arguments.get(index)) {
                    Some(argument) => return self.unify(result, argument, then),
                    None => false,
                },
            },
            ("compare", [result, left, right]) if is_order(result) => {
                let Some(order) = compare_terms(left, right) else { return Stop::Unsuitable };
                return self.unify(result, &atom(["<", "=", ">"][(order as isize + 1) as usize]), then);
            }
            (relation @ ("<" | ">" | "=<" | ">=" | "=:=" | "=\\="), sides) => match compare_values(sides) {
                Ok(order) => satisfies(relation, order),
                Err(fault) => return raise(fault),
            },
            (relation @ ("@<" | "@>" | "@=<" | "@>="), [left, right]) => match compare_terms(left, right) {
                Some(order) => satisfies(relation, order),
                None => return Stop::Unsuitable,
            },
            ("==", [left, right]) => left == right,
            ("\\==", [left, right]) => left != right,
            ("var", [term]) => matches!(term, Term::Var(_)),
            ("nonvar", [term]) => !matches!(term, Term::Var(_)),
            ("integer", [term]) => matches!(term, Term::Int(_)),
            ("float", [term]) => matches!(term, Term::Float(_)),
            ("number", [term]) => matches!(term, Term::Int(_) | Term::Float(_)),
            ("callable", [term]) => matches!(term, Term::App(..)),
            ("compound", [term]) => !term.parts().1.is_empty(),
            ("ground", [term]) => term.normalized().1.is_empty(),
            ("atom", [term]) => matches!(term, Term::App(_, arguments) if arguments.is_empty()),
            ("atomic", [term]) => !matches!(term, Term::Var(_)) && term.parts().1.is_empty(),
            _ => return Stop::Unsuitable,
        };
        if holds { then(self) } else { Stop::Failed }
    }
}

/// Whether the first (0) or the last (1) goal of a body may compile to a unification, or to nothing.
fn unifies_at(goal: &Term, side: usize) -> bool {
    match goal.parts() {
        (",", parts @ [_, _]) => unifies_at(&parts[side], side),
        (";" | "->" | "*->", parts) if side == 1 => parts.iter().any(|part| unifies_at(part, side)),
        (name, _) => matches!(name, "=" | "is" | "functor" | "true"),
    }
}
