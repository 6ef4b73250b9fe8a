//! Terms as plain Rust values, which belong to no engine.
//!
//! A value may be nested as deeply as a term, so dropping, cloning, comparing and displaying one all use loops.

mod display;
mod heap;

use std::fmt;
use std::str::FromStr;

use dashu_int::IBig;
use tain_vm::Atom;

pub(crate) use heap::{from_heap, to_heap};

/// A Prolog term.
///
/// It displays as `write_canonical/1` would write it, with no operators.
///
/// ```
/// use tain_runtime::Value;
///
/// let point = Value::compound("point", [Value::from(1), Value::from("Far away")]);
/// assert_eq!(point.to_string(), "point(1,'Far away')");
/// assert_eq!(Value::from(vec![1, 2]).as_list().map(<[_]>::len), Some(2));
/// ```
#[non_exhaustive]
pub enum Value {
    /// An unbound variable. Among the values of one answer, query or call, equal numbers mean the same variable.
    Variable(usize),
    /// An atom other than `[]`, which is the empty list.
    Atom(String),
    /// An integer that fits in 64 bits.
    Integer(i64),
    /// An integer that does not fit in 64 bits.
    BigInteger(BigInteger),
    /// A floating-point number.
    Float(f64),
    /// A proper list. One that ends in anything but `[]` is a chain of compound terms named `.`.
    List(Vec<Value>),
    /// A compound term: its name and its arguments.
    Compound(String, Vec<Value>),
    /// A name: a term that mentions another.
    Name(Name),
}

/// An integer of any size. It displays in decimal, and parses from it.
#[derive(Clone, PartialEq, Eq, Debug)]
pub struct BigInteger(IBig);

/// A name, such as `` `a ``. It can be displayed, compared and passed back; `\/` in a query gives what it names.
#[derive(Clone, PartialEq, Debug)]
pub struct Name {
    form: Form,
    level: u32,
    /// The symbol of an atomic name, or the arguments of a reserved functor.
    parts: Vec<Value>,
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Form {
    Constant,
    Variable,
    Generated(u32),
    Predicate,
    /// One of the symbols that no text spells, such as the `@` of a compound name.
    Reserved(Atom),
}

impl Value {
    /// The term `name(arguments...)`.
    pub fn compound(name: impl Into<String>, arguments: impl IntoIterator<Item = impl Into<Value>>) -> Value {
        Value::Compound(name.into(), arguments.into_iter().map(Into::into).collect())
    }

    /// The text of an atom.
    pub fn as_atom(&self) -> Option<&str> {
        if let Value::Atom(text) = self { Some(text) } else { None }
    }

    /// The value of an integer that fits in 64 bits.
    pub fn as_integer(&self) -> Option<i64> {
        if let Value::Integer(value) = self { Some(*value) } else { None }
    }

    /// The value of a float.
    pub fn as_float(&self) -> Option<f64> {
        if let Value::Float(value) = self { Some(*value) } else { None }
    }

    /// The elements of a proper list.
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Value::List(items) = self { Some(items) } else { None }
    }

    /// The name and arguments of a compound term.
    pub fn as_compound(&self) -> Option<(&str, &[Value])> {
        if let Value::Compound(name, arguments) = self { Some((name, arguments)) } else { None }
    }

    fn parts(&self) -> &[Value] {
        match self {
            Value::List(parts) | Value::Compound(_, parts) | Value::Name(Name { parts, .. }) => parts,
            _ => &[],
        }
    }

    fn take_parts(&mut self) -> Vec<Value> {
        match self {
            Value::List(parts) | Value::Compound(_, parts) | Value::Name(Name { parts, .. }) => std::mem::take(parts),
            _ => Vec::new(),
        }
    }

    /// A value like this one, but made of `parts`.
    fn with_parts(&self, parts: Vec<Value>) -> Value {
        match self {
            Value::Variable(number) => Value::Variable(*number),
            Value::Atom(text) => Value::Atom(text.clone()),
            Value::Integer(value) => Value::Integer(*value),
            Value::BigInteger(value) => Value::BigInteger(value.clone()),
            Value::Float(value) => Value::Float(*value),
            Value::List(_) => Value::List(parts),
            Value::Compound(name, _) => Value::Compound(name.clone(), parts),
            Value::Name(name) => Value::Name(Name { parts, ..*name }),
        }
    }

    /// Rebuilds the value from the leaves up: `rebuild` gets each value in it with what it made of the parts.
    fn fold<T, E>(&self, mut rebuild: impl FnMut(&Value, Vec<T>) -> Result<T, E>) -> Result<T, E> {
        let mut outer = Vec::new();
        let (mut value, mut done) = (self, Vec::with_capacity(self.parts().len()));
        loop {
            if let Some(next) = value.parts().get(done.len()) {
                outer.push((value, done));
                (value, done) = (next, Vec::with_capacity(next.parts().len()));
                continue;
            }
            let result = rebuild(value, done)?;
            let Some(parent) = outer.pop() else { return Ok(result) };
            (value, done) = parent;
            done.push(result);
        }
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        let mut pending = self.take_parts();
        while let Some(mut value) = pending.pop() {
            pending.append(&mut value.take_parts());
        }
    }
}

impl Clone for Value {
    fn clone(&self) -> Value {
        let Ok(copy) = self.fold(|value, parts| Ok::<_, std::convert::Infallible>(value.with_parts(parts)));
        copy
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            let is_alike = match (left, right) {
                (Value::Variable(left), Value::Variable(right)) => left == right,
                (Value::Atom(left), Value::Atom(right)) => left == right,
                (Value::Integer(left), Value::Integer(right)) => left == right,
                (Value::BigInteger(left), Value::BigInteger(right)) => left == right,
                (Value::Float(left), Value::Float(right)) => left == right,
                (Value::List(_), Value::List(_)) => true,
                (Value::Compound(left, _), Value::Compound(right, _)) => left == right,
                (Value::Name(left), Value::Name(right)) => (left.form, left.level) == (right.form, right.level),
                _ => false,
            };
            if !is_alike || left.parts().len() != right.parts().len() {
                return false;
            }
            pending.extend(left.parts().iter().zip(right.parts()));
        }
        true
    }
}

macro_rules! value_from {
    ($($type:ty: |$value:ident| $body:expr;)*) => {$(
        impl From<$type> for Value {
            fn from($value: $type) -> Value {
                $body
            }
        }
    )*};
}

value_from! {
    i32: |value| Value::Integer(value.into());
    i64: |value| Value::Integer(value);
    u32: |value| Value::Integer(value.into());
    u64: |value| BigInteger(value.into()).into();
    usize: |value| BigInteger(value.into()).into();
    BigInteger: |value| i64::try_from(&value.0).map_or(Value::BigInteger(value), Value::Integer);
    f64: |value| Value::Float(value);
    bool: |truth| truth.to_string().into();
    &str: |text| text.to_owned().into();
    String: |text| if text == "[]" { Value::List(Vec::new()) } else { Value::Atom(text) };
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Value {
        Value::List(items.into_iter().map(Into::into).collect())
    }
}

impl fmt::Display for BigInteger {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl FromStr for BigInteger {
    type Err = Box<dyn std::error::Error + Send + Sync>;

    fn from_str(digits: &str) -> Result<BigInteger, Self::Err> {
        digits.parse().map(BigInteger).map_err(|error| format!("not an integer: {error}").into())
    }
}
