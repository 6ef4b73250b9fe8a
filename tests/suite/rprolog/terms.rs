//! The terms of R-Prolog for the model: reading them, their names, and substitutions.

use std::collections::BTreeMap;
use std::fmt;
use std::iter::Peekable;
use std::rc::Rc;
use std::str::Chars;

#[derive(Clone, PartialEq, Eq)]
pub enum Term {
    Var(Rc<str>),
    /// A constant or a compound term. `↑` and `↓` are functors here.
    App(Rc<Application>),
    /// The name of a variable, a constant or another such name. That of a compound term is a list.
    Quoted(Rc<Term>),
}

#[derive(PartialEq, Eq)]
pub struct Application {
    name: String,
    arguments: Vec<Term>,
    /// Lets a substitution pass over a whole program at once.
    is_ground: bool,
}

/// No variable that it binds occurs in a value.
pub type Substitution = BTreeMap<Rc<str>, Term>;

pub fn app(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
    let arguments: Vec<_> = arguments.into_iter().collect();
    Term::App(Application { name: name.into(), is_ground: arguments.iter().all(Term::is_ground), arguments }.into())
}

fn partial_list(items: Vec<Term>, tail: Term) -> Term {
    items.into_iter().rev().fold(tail, |tail, item| app(".", [item, tail]))
}

pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
    partial_list(items.into_iter().collect(), app("[]", []))
}

impl Term {
    pub fn parse(text: &str) -> Term {
        read(&mut text.replace(' ', "").chars().peekable())
    }

    pub fn parts(&self) -> (&str, &[Term]) {
        if let Term::App(term) = self { (&term.name, &term.arguments) } else { ("", &[]) }
    }

    pub fn items(&self) -> Vec<Term> {
        let cells = std::iter::successors(Some(self), |cell| cell.parts().1.get(1));
        cells.filter_map(|cell| cell.parts().1.first().cloned()).collect()
    }

    pub fn name(&self) -> Term {
        match self.parts() {
            (_, []) => Term::Quoted(self.clone().into()),
            (name, arguments) => list([app(name, []).name()].into_iter().chain(arguments.iter().map(Term::name))),
        }
    }

    /// What this is the name of.
    pub fn named(&self) -> Option<Term> {
        if let Term::Quoted(term) = self {
            return Some((**term).clone());
        }
        let parts = self.items().iter().map(Term::named).collect::<Option<Vec<_>>>()?;
        Some(app(parts.first()?.parts().0, parts[1..].to_vec()))
    }

    fn is_ground(&self) -> bool {
        if let Term::App(term) = self { term.is_ground } else { matches!(self, Term::Quoted(_)) }
    }

    pub fn map_variables(&self, change: &impl Fn(&Rc<str>) -> Option<Term>) -> Term {
        match (self, self.parts()) {
            _ if self.is_ground() => self.clone(),
            (Term::Var(variable), _) => change(variable).unwrap_or_else(|| self.clone()),
            (_, (name, parts)) => app(name, parts.iter().map(|part| part.map_variables(change))),
        }
    }

    /// Adds the variables that `found` lacks, left to right.
    pub fn collect_variables(&self, found: &mut Vec<Rc<str>>) {
        match self {
            Term::Var(variable) if !found.contains(variable) => found.push(variable.clone()),
            _ => self.parts().1.iter().for_each(|part| part.collect_variables(found)),
        }
    }

    pub fn apply(&self, bindings: &Substitution) -> Term {
        self.map_variables(&|variable| bindings.get(variable).cloned())
    }

    /// The paper's η: the term under `bindings`, with its ups and downs carried out.
    pub fn evaluate(&self, bindings: &Substitution) -> Option<Term> {
        match self.parts() {
            ("↑", [term]) => Some(term.evaluate(bindings)?.name()),
            ("↓", [name]) => Some(name.evaluate(bindings)?.named()?.apply(bindings)),
            (_, []) => Some(self.apply(bindings)),
            (name, parts) => {
                Some(app(name, parts.iter().map(|part| part.evaluate(bindings)).collect::<Option<Vec<_>>>()?))
            }
        }
    }
}

pub fn bind(bindings: &mut Substitution, variable: &Rc<str>, value: Term) {
    let step = Substitution::from([(variable.clone(), value)]);
    bindings.values_mut().for_each(|old| *old = old.apply(&step));
    bindings.extend(step);
}

/// Composes `bindings` with a most general unifier. Of two variables, that in `fresh` is bound.
pub fn unify(bindings: &mut Substitution, fresh: &Term, other: &Term) -> bool {
    match (fresh.apply(bindings), other.apply(bindings)) {
        (a, b) if a == b => {}
        (Term::Var(variable), value) | (value, Term::Var(variable)) => bind(bindings, &variable, value),
        (Term::App(a), Term::App(b)) if a.name == b.name && a.arguments.len() == b.arguments.len() => {
            return a.arguments.iter().zip(&b.arguments).all(|(a, b)| unify(bindings, a, b));
        }
        _ => return false,
    }
    true
}

/// Terms separated by commas.
fn read_several(text: &mut Peekable<Chars>) -> Vec<Term> {
    let mut terms = vec![read(text)];
    while text.next_if_eq(&',').is_some() {
        terms.push(read(text));
    }
    terms
}

fn read(text: &mut Peekable<Chars>) -> Term {
    let (term, closing) = match text.next().unwrap() {
        '\'' => return read(text).name(),
        arrow @ ('↑' | '↓') => return app(&arrow.to_string(), [read(text)]),
        '[' if text.peek() == Some(&']') => (list([]), ']'),
        '[' => {
            let items = read_several(text);
            (partial_list(items, text.next_if_eq(&'|').map_or(list([]), |_| read(text))), ']')
        }
        '(' => {
            let head = read(text);
            assert_eq!(text.next(), Some('←'));
            let body = read_several(text).into_iter().rev().reduce(|rest, goal| app(",", [goal, rest]));
            (app("←", [head, body.unwrap()]), ')')
        }
        first => {
            let rest = std::iter::from_fn(|| text.next_if(|&next| next.is_alphanumeric() || next == '_'));
            let word: String = [first].into_iter().chain(rest).collect();
            match text.next_if_eq(&'(') {
                Some(_) => (app(&word, read_several(text)), ')'),
                None if first.is_lowercase() => return app(&word, []),
                None => return Term::Var(word.into()),
            }
        }
    };
    assert_eq!(text.next(), Some(closing));
    term
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let joined = |terms: &[Term]| terms.iter().map(Term::to_string).collect::<Vec<_>>().join(",");
        match (self, self.parts()) {
            (Term::Var(name), _) => f.write_str(name),
            (Term::Quoted(term), _) => write!(f, "'{term}"),
            (_, (name, [])) => f.write_str(name),
            (_, (".", _)) => write!(f, "[{}]", joined(&self.items())),
            (_, (name, arguments)) => write!(f, "{name}({})", joined(arguments)),
        }
    }
}
