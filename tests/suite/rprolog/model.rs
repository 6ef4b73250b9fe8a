//! The transitions of definition 2.17 of Sugano's paper, searched depth first.
//!
//! It departs from the definition where Tain does: the bindings that a definition's body has made stay when the new
//! substitution comes into force, and a new program or substitution that is left unbound changes nothing.

use std::rc::Rc;

use super::terms::{Substitution, Term, app, bind, list, unify};

/// A case that takes more transitions than this is left out.
const MOST_STEPS: usize = 250;

/// What waits for a definition to end.
#[derive(Clone)]
struct Continuation {
    goals: Vec<Term>,
    new_program: Term,
    new_substitution: Term,
    /// The named variables that were bound when the definition began.
    bound: Vec<Rc<str>>,
}

#[derive(Clone)]
struct State {
    /// The next goal is the last.
    goals: Vec<Term>,
    continuation: Vec<Continuation>,
    /// The names of the clauses.
    program: Vec<Term>,
    bindings: Substitution,
}

fn is_reflective(name: &str) -> bool {
    !matches!(name, "p" | "q" | "r")
}

fn fact_name(head: &Term) -> Term {
    list([app("←", []).name(), head.clone(), app("true", []).name()])
}

impl State {
    fn unified(mut self, a: &Term, b: &Term) -> Option<State> {
        unify(&mut self.bindings, a, b).then_some(self)
    }

    /// Case (a) ii: the definition has ended.
    fn leave(mut self, waiting: Continuation) -> State {
        let (program, substitution) =
            (waiting.new_program.apply(&self.bindings), waiting.new_substitution.apply(&self.bindings));
        if !matches!(program, Term::Var(_)) {
            self.program = program.items();
        }
        if !matches!(substitution, Term::Var(_)) {
            self.bindings.retain(|variable, _| !waiting.bound.contains(variable));
            for pair in substitution.items().iter().rev().map(Term::items) {
                let (Some(Term::Var(variable)), Some(value)) = (pair[0].named(), pair[1].named()) else {
                    unreachable!()
                };
                bind(&mut self.bindings, &variable, value);
            }
        }
        State { goals: waiting.goals, ..self }
    }

    /// Case (b) i, and the second half of (b) ii: a fresh variant of each clause whose head unifies.
    fn resolve(&self, goal: &Term, step: usize) -> Vec<State> {
        let rename = |variable: &Rc<str>| Some(Term::Var(format!("{variable} {step}").into()));
        let symbol = app(goal.parts().0, []).name();
        let fitting = self.program.iter().filter(|name| name.items()[1].items()[0] == symbol);
        let resolvent = |clause: Term| {
            let mut state = self.clone().unified(&clause.parts().1[0], goal)?;
            state.goals.push(clause.parts().1[1].clone());
            Some(state)
        };
        fitting.map(|name| name.named().unwrap().map_variables(&rename)).filter_map(resolvent).collect()
    }

    /// Case (b) ii: the atom goes up a level, and the rest of the goal waits.
    fn reflect(mut self, name: &str, arguments: &[Term], step: usize) -> Vec<State> {
        let [new_program, new_substitution] =
            ["program", "substitution"].map(|kind| Term::Var(format!("{kind} {step}").into()));
        // Only the query's variables have names. Those of a fresh variant have a space in theirs.
        let bound: Vec<_> = self.bindings.keys().filter(|variable| !variable.contains(' ')).cloned().collect();
        let pairs =
            bound.iter().map(|variable| list([Term::Var(variable.clone()).name(), self.bindings[variable].name()]));
        let (arguments, program) = (list(arguments.to_vec()), list(self.program.clone()));
        let shifted = app(name, [arguments, program, new_program.clone(), list(pairs), new_substitution.clone()]);
        self.continuation.push(Continuation {
            goals: std::mem::take(&mut self.goals),
            new_program,
            new_substitution,
            bound,
        });
        self.resolve(&shifted, step)
    }

    /// The helper predicates that the paper assumes, on plain lists.
    fn help(self, name: &str, arguments: &[Term]) -> Option<State> {
        let others = |pairs: &Term, variable: &Term| {
            pairs.items().into_iter().filter(|pair| pair.items()[0] != *variable).collect::<Vec<_>>()
        };
        match (name, arguments) {
            ("insert_clause", [clause, old, new]) => {
                self.unified(new, &list([old.items(), vec![clause.clone()]].concat()))
            }
            ("delete_clause", [wanted, old, new]) => {
                let (mut clauses, fact) = (old.items(), fact_name(wanted));
                let attempt = |(place, clause)| Some((place, self.clone().unified(&fact, clause)?));
                let (place, state) = clauses.iter().enumerate().find_map(attempt)?;
                clauses.remove(place);
                state.unified(new, &list(clauses))
            }
            ("get_binding", [pairs, variable, value]) => {
                let pair = pairs.items().iter().map(Term::items).find(|pair| pair[0] == *variable);
                self.unified(value, &pair.map_or(variable.clone(), |pair| pair[1].clone()))
            }
            ("set_binding", [old, variable, value, new]) => self
                .unified(new, &list([vec![list([variable.clone(), value.clone()])], others(old, variable)].concat())),
            ("remove_binding", [old, variable, new]) => self.unified(new, &list(others(old, variable))),
            _ => unreachable!("{name} is no helper"),
        }
    }

    /// The states that follow this one, which is not final.
    fn successors(mut self, step: usize) -> Vec<State> {
        let Some(goal) = self.goals.pop() else {
            let waiting = self.continuation.pop().unwrap();
            return vec![self.leave(waiting)];
        };
        if let (",", [first, rest]) = goal.parts() {
            self.goals.extend([rest.clone(), first.clone()]);
            return vec![self];
        }
        let Some(goal) = goal.evaluate(&self.bindings) else { return Vec::new() };
        match goal.parts() {
            ("true", []) => vec![self],
            (name, arguments) if name.contains('_') => self.help(name, arguments).into_iter().collect(),
            (name, arguments) if is_reflective(name) => self.reflect(name, arguments, step),
            _ => self.resolve(&goal, step),
        }
    }
}

/// The first `most` answers, worded as Tain words them, unless finding them takes too long.
pub fn answers(clauses: &[String], goals: &[String], most: usize) -> Option<Vec<String>> {
    let program = clauses.iter().map(|clause| Term::parse(clause).name()).collect();
    let goals: Vec<_> = goals.iter().map(|goal| Term::parse(goal)).collect();
    let mut shown: Vec<Rc<str>> = Vec::new();
    goals.iter().for_each(|goal| goal.collect_variables(&mut shown));
    let goals = goals.into_iter().rev().collect();
    let mut pending = vec![State { goals, continuation: Vec::new(), program, bindings: Substitution::new() }];
    let mut answers = Vec::new();
    for step in 0..MOST_STEPS {
        match pending.pop().filter(|_| answers.len() < most) {
            None => return Some(answers),
            Some(state) if state.goals.is_empty() && state.continuation.is_empty() => {
                let equation = |variable: &Rc<str>| Some(format!("{variable} = {}", state.bindings.get(variable)?));
                let equations = shown.iter().filter(|variable| !variable.starts_with('_')).filter_map(equation);
                answers.push(equations.collect::<Vec<_>>().join(", "));
            }
            Some(state) => pending.extend(state.successors(step).into_iter().rev()),
        }
    }
    None
}
