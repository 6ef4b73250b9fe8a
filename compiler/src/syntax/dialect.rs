//! The dialects, and the settings that decide how a text reads.

use super::operators::{Operator, OperatorKind, Operators, Roles};
use std::collections::BTreeMap;
use std::path::Path;
use tain_vm::names::Naming;
use tain_vm::{Atom, Atoms, atom};

/// A way to spell the one language.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Debug)]
pub enum Dialect {
    #[default]
    Iso,
    Tain,
    Reflective,
    RProlog,
    Demo,
}

impl Dialect {
    pub const ALL: [Dialect; 5] = [Dialect::Iso, Dialect::Tain, Dialect::Reflective, Dialect::RProlog, Dialect::Demo];

    pub fn name(self) -> &'static str {
        ["iso", "tain", "reflective", "rprolog", "demo"][self as usize]
    }

    /// The usual extension of the dialect's files, without the dot.
    pub fn extension(self) -> &'static str {
        ["pl", "tn", "rp", "rpl", "demo"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Dialect> {
        Dialect::ALL.into_iter().find(|dialect| dialect.name() == name)
    }

    /// The dialect that a file's extension stands for, in any case of letters.
    pub fn from_path(path: impl AsRef<Path>) -> Dialect {
        let extension = path.as_ref().extension().unwrap_or_default();
        Dialect::ALL.into_iter().find(|dialect| extension.eq_ignore_ascii_case(dialect.extension())).unwrap_or_default()
    }

    /// The naming of a file that picks none.
    pub fn naming(self) -> Naming {
        match self {
            Dialect::Reflective => Naming::Reflective,
            Dialect::RProlog => Naming::RProlog,
            Dialect::Iso | Dialect::Tain | Dialect::Demo => Naming::Standard,
        }
    }
}

/// What text in double quotes reads as, in the dialects that give it no meaning of their own.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub enum DoubleQuotes {
    #[default]
    Codes,
    Chars,
    Atom,
}

impl DoubleQuotes {
    pub fn name(self) -> &'static str {
        ["codes", "chars", "atom"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<DoubleQuotes> {
        [DoubleQuotes::Codes, DoubleQuotes::Chars, DoubleQuotes::Atom].into_iter().find(|kind| kind.name() == name)
    }
}

/// Everything that decides how a text reads and how a term is written.
#[derive(Clone, Debug)]
pub struct Syntax {
    pub operators: Operators,
    pub dialect: Dialect,
    pub naming: Naming,
    pub double_quotes: DoubleQuotes,
    /// The table of `char_conversion/2`.
    pub char_conversions: BTreeMap<char, char>,
    /// The flag `char_conversion`: whether that table applies.
    pub convert_chars: bool,
    /// The flag `iso`: whether to refuse the extensions that other Prolog systems accept and the standard does not.
    pub strict: bool,
    /// The operators of every dialect but `iso`. They yield to the program's own.
    overlay: [(Atom, Operator); 5],
}

impl Syntax {
    /// The `iso` dialect with its defaults.
    pub fn new(atoms: &mut Atoms) -> Syntax {
        let operator = |priority, kind| Operator { priority, kind };
        Syntax {
            operators: Operators::new(atoms),
            dialect: Dialect::Iso,
            naming: Naming::Standard,
            double_quotes: DoubleQuotes::Codes,
            char_conversions: BTreeMap::new(),
            convert_chars: false,
            strict: false,
            overlay: [
                (atom::AT, operator(150, OperatorKind::Xfx)),
                (atom::UP, operator(200, OperatorKind::Fy)),
                (atom::DOWN, operator(200, OperatorKind::Fy)),
                (atoms.intern_static("&"), operator(550, OperatorKind::Xfy)),
                (atoms.intern_static("reflective"), operator(1150, OperatorKind::Fx)),
            ],
        }
    }

    /// Switches to `dialect`, with its operators and its naming.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
        self.naming = dialect.naming();
    }

    pub fn prefix(&self, atom: Atom) -> Option<Operator> {
        self.roles(atom).prefix
    }

    pub fn infix(&self, atom: Atom) -> Option<Operator> {
        self.roles(atom).infix
    }

    pub fn postfix(&self, atom: Atom) -> Option<Operator> {
        self.roles(atom).postfix
    }

    pub fn is_operator(&self, atom: Atom) -> bool {
        self.roles(atom).any()
    }

    /// Whether a prefix operator that is a word is read as an atom before an infix symbol, as in `table-1`.
    pub fn yields_to_symbols(&self, atom: Atom) -> bool {
        self.roles(atom).predefined && !self.strict
    }

    /// Every operator in force, those of the dialect included.
    pub fn current_operators(&self) -> impl Iterator<Item = (Atom, Operator)> + '_ {
        let applies = |&(atom, _): &(Atom, Operator)| self.operators.roles(atom).is_none() && self.is_operator(atom);
        self.operators.iter().chain(self.overlay.into_iter().filter(applies))
    }

    #[inline]
    pub(super) fn roles(&self, atom: Atom) -> Roles {
        self.operators.roles(atom).unwrap_or_else(|| {
            let mut roles = Roles::default();
            if self.dialect != Dialect::Iso
                && let Some(&(_, operator)) = self.overlay.iter().find(|entry| entry.0 == atom)
            {
                *roles.slot(operator.kind.fixity()) = Some(operator);
                roles.predefined = true;
            }
            roles
        })
    }
}
