//! Option lists, such as those of `open/4` and `write_term/3`.

use tain_vm::{Atom, Cell, Error, Result};

use crate::call::Call;

/// One option, `name(value)`.
#[derive(Clone, Copy)]
pub struct Setting {
    pub term: Cell,
    pub name: Atom,
    pub value: Cell,
    /// What a domain error calls options of this kind.
    domain: &'static str,
}

/// The options in the list at `index`.
pub fn settings(call: &Call, index: usize, domain: &'static str) -> Result<Vec<Setting>> {
    let items = call.list(index)?;
    if items.iter().any(|item| item.is_var()) {
        return Err(Error::instantiation());
    }
    items.into_iter().map(|term| Setting::new(call, term, domain)).collect()
}

/// The name that `choices` has for `value`.
pub fn name_of<T: PartialEq>(choices: &[(&'static str, T)], value: T) -> &'static str {
    choices.iter().find(|choice| choice.1 == value).map_or("", |choice| choice.0)
}

/// The value that `choices` has for `name`.
pub fn named<T: Copy>(choices: &[(&str, T)], name: &str) -> Option<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1)
}

impl Setting {
    pub fn new(call: &Call, term: Cell, domain: &'static str) -> Result<Setting> {
        let heap = &call.machine.heap;
        let compound =
            heap.as_compound(term).filter(|term| term.arity == 1).ok_or_else(|| Error::domain(domain, term))?;
        Ok(Setting { term, name: compound.name, value: heap.arg(compound, 0), domain })
    }

    /// The error for an option that is unknown, or whose value is wrong.
    pub fn refusal(self) -> Error {
        Error::domain(self.domain, self.term)
    }

    /// What `convert` makes of the value, which must be bound.
    pub fn convert<T>(self, convert: impl FnOnce(Cell) -> Option<T>) -> Result<T> {
        if self.value.is_var() {
            Err(Error::instantiation())
        } else {
            convert(self.value).ok_or_else(|| self.refusal())
        }
    }

    /// What `convert` makes of the text of the value, which must be an atom.
    pub fn parse<T>(self, call: &Call, convert: impl FnOnce(&str) -> Option<T>) -> Result<T> {
        self.convert(|value| convert(call.text(value.as_atom()?)))
    }

    pub fn choice<T: Copy>(self, call: &Call, choices: &[(&str, T)]) -> Result<T> {
        self.parse(call, |name| named(choices, name))
    }

    pub fn truth(self, call: &Call) -> Result<bool> {
        self.choice(call, &[("true", true), ("false", false)])
    }

    /// The value, which must be an integer from 0 to `most`.
    pub fn count(self, most: usize) -> Result<usize> {
        self.convert(|value| usize::try_from(value.as_int()?).ok().filter(|&count| count <= most))
    }
}
