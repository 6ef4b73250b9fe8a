//! The terms of random programs. They share no code with Tain's own.

use std::fmt;
use std::rc::Rc;

use tain_runtime::Value;

#[derive(Clone, PartialEq, Debug)]
pub enum Term {
    Var(usize),
    Int(i128),
    Float(f64),
    /// An atom has no arguments.
    App(Rc<str>, Rc<[Term]>),
}

pub fn app(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
    Term::App(name.into(), arguments.into_iter().collect())
}

pub fn atom(name: &str) -> Term {
    app(name, [])
}

pub fn list(items: Vec<Term>) -> Term {
    items.into_iter().rfold(atom("[]"), |tail, head| app(".", [head, tail]))
}

impl Term {
    /// The name and arguments; neither for a variable or a number.
    pub fn parts(&self) -> (&str, &[Term]) {
        if let Term::App(name, arguments) = self { (name, arguments) } else { ("", &[]) }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().1.iter().map(Term::size).sum::<usize>()
    }

    pub fn map_variables(&self, replace: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Term::Var(number) => replace(*number),
            Term::App(name, arguments) => {
                Term::App(name.clone(), arguments.iter().map(|term| term.map_variables(replace)).collect())
            }
            number => number.clone(),
        }
    }

    /// The variant whose variables are numbered from 0, and what their numbers were.
    pub fn normalized(&self) -> (Term, Vec<usize>) {
        let mut seen = Vec::new();
        let term = self.map_variables(&mut |number| {
            Term::Var(seen.iter().position(|&other| other == number).unwrap_or_else(|| {
                seen.push(number);
                seen.len() - 1
            }))
        });
        (term, seen)
    }
}

impl From<&Value> for Term {
    fn from(value: &Value) -> Term {
        match value {
            Value::Variable(number) => Term::Var(*number),
            Value::Float(number) => Term::Float(*number),
            Value::Atom(name) => atom(name),
            Value::List(items) => list(items.iter().map(Term::from).collect()),
            Value::Compound(name, arguments) => app(name, arguments.iter().map(Term::from)),
            other => other.to_string().parse().map_or_else(|_| atom(&other.to_string()), Term::Int),
        }
    }
}

const INFIX: &str =
    ":- , ; -> *-> = \\= == \\== @< @> @=< @>= is < > =< >= =:= =\\= + - * // mod rem div >> << /\\ \\/ :";

fn is_infix(name: &str) -> bool {
    INFIX.split(' ').any(|infix| infix == name)
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self, self.parts()) {
            (Term::Var(number), _) => write!(f, "_V{number}"),
            (Term::Int(number), _) => write!(f, "{number}"),
            (Term::Float(number), _) => write!(f, "{number:?}"),
            (_, (name, [])) if is_infix(name) => write!(f, "({name})"),
            (_, (name, [])) => f.write_str(name),
            (_, (".", [head, tail])) => write!(f, "[{head}|{tail}]"),
            (_, (name, [left, right])) if is_infix(name) => {
                write!(f, "({left} {name} {right})")
            }
            (_, (name, arguments)) => {
                write!(f, "{name}({})", arguments.iter().map(Term::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}
