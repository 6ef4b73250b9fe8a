//! The operator table.
//!
//! Its atoms must be pinned. It iterates in order of first definition, so that images come out the same every time.

use rustc_hash::FxHashMap;
use tain_vm::{Atom, Atoms, atom};

/// The greatest priority of an operator or a term.
pub const MAX_PRIORITY: u16 = 1200;

/// Where an operator stands, and on which side it associates.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum OperatorKind {
    Fx,
    Fy,
    Xfx,
    Xfy,
    Yfx,
    Xf,
    Yf,
}

/// Where an operator stands.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

use OperatorKind::{Fx, Fy, Xf, Xfx, Xfy, Yf, Yfx};

impl OperatorKind {
    pub const ALL: [OperatorKind; 7] = [Fx, Fy, Xfx, Xfy, Yfx, Xf, Yf];

    pub fn name(self) -> &'static str {
        ["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<OperatorKind> {
        OperatorKind::ALL.into_iter().find(|kind| kind.name() == name)
    }

    pub fn fixity(self) -> Fixity {
        match self {
            Fx | Fy => Fixity::Prefix,
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Operator {
    pub priority: u16,
    pub kind: OperatorKind,
}

impl Operator {
    /// The greatest priority of the left operand.
    pub fn left(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Yfx | Yf))
    }

    /// The greatest priority of the right operand.
    pub fn right(self) -> u16 {
        self.priority - u16::from(!matches!(self.kind, Xfy | Fy))
    }
}

/// Why `op/3` is refused: `permission_error(modify, operator, ',')` for the comma, a `domain_error` for the
/// priority, and `permission_error(create, operator, Atom)` for the rest.
#[derive(Clone, Copy, PartialEq, Eq, Debug, thiserror::Error)]
pub enum OperatorError {
    #[error("the comma operator cannot be changed")]
    Comma,
    #[error("`|` can only be an infix operator with a priority above 1000")]
    Bar,
    #[error("`[]` and `{{}}` cannot be operators")]
    Brackets,
    #[error("an atom cannot be both an infix and a postfix operator")]
    InfixAndPostfix,
    #[error("an operator's priority is at most 1200")]
    Priority,
}

/// All that one atom is as an operator.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub(super) struct Roles {
    pub prefix: Option<Operator>,
    pub infix: Option<Operator>,
    pub postfix: Option<Operator>,
    /// Whether the atom is an operator before any program says so.
    pub predefined: bool,
}

impl Roles {
    pub fn any(&self) -> bool {
        self.prefix.is_some() || self.infix.is_some() || self.postfix.is_some()
    }

    pub fn slot(&mut self, fixity: Fixity) -> &mut Option<Operator> {
        match fixity {
            Fixity::Prefix => &mut self.prefix,
            Fixity::Infix => &mut self.infix,
            Fixity::Postfix => &mut self.postfix,
        }
    }
}

const DEFAULTS: &[(u16, OperatorKind, &[&str])] = &[
    (1200, Xfx, &[":-", "-->"]),
    (1200, Fx, &[":-", "?-"]),
    (1150, Fx, &["dynamic", "discontiguous", "initialization", "meta_predicate", "module_transparent"]),
    (1150, Fx, &["multifile", "public", "table", "block", "meta_mode"]),
    (1105, Xfy, &["|"]),
    (1100, Xfy, &[";"]),
    (1050, Xfy, &["->", "*->"]),
    (1000, Xfy, &[","]),
    (900, Fy, &["\\+"]),
    (700, Xfx, &["=", "\\=", "==", "\\==", "@<", "@>", "@=<", "@>=", "=..", "=@=", "\\=@="]),
    (700, Xfx, &["is", "=:=", "=\\=", "<", ">", "=<", ">="]),
    (600, Xfy, &[":"]),
    (500, Yfx, &["+", "-", "/\\", "\\/", "xor"]),
    (400, Yfx, &["*", "/", "//", "rem", "mod", "div", "<<", ">>"]),
    (200, Xfx, &["**"]),
    (200, Xfy, &["^"]),
    (200, Fy, &["-", "+", "\\"]),
];

/// The operators of a program, which all its modules and dialects share.
#[derive(Clone, PartialEq, Debug)]
pub struct Operators {
    roles: FxHashMap<Atom, Roles>,
    order: Vec<Atom>,
}

impl Operators {
    /// The standard's operators and the usual extensions.
    pub fn new(atoms: &mut Atoms) -> Operators {
        let roles = FxHashMap::with_capacity_and_hasher(100, Default::default());
        let mut operators = Operators { roles, order: Vec::with_capacity(64) };
        for &(priority, kind, names) in DEFAULTS {
            for name in names {
                let roles = operators.entry(atoms.intern_static(name));
                *roles.slot(kind.fixity()) = Some(Operator { priority, kind });
                roles.predefined = true;
            }
        }
        operators
    }

    /// Whether [`Operators::set`] would succeed.
    pub fn check(&self, atom: Atom, priority: u16, kind: OperatorKind) -> Result<(), OperatorError> {
        let roles = self.roles(atom).unwrap_or_default();
        let rival = match kind.fixity() {
            Fixity::Prefix => None,
            Fixity::Infix => roles.postfix,
            Fixity::Postfix => roles.infix,
        };
        match atom {
            _ if priority > MAX_PRIORITY => Err(OperatorError::Priority),
            atom::COMMA => Err(OperatorError::Comma),
            atom::BAR if kind.fixity() != Fixity::Infix || (1..=1000).contains(&priority) => Err(OperatorError::Bar),
            atom::NIL | atom::CURLY => Err(OperatorError::Brackets),
            _ if priority > 0 && rival.is_some() => Err(OperatorError::InfixAndPostfix),
            _ => Ok(()),
        }
    }

    /// Makes the pinned `atom` an operator, or with priority 0 stops it being one of that fixity.
    pub fn set(&mut self, atom: Atom, priority: u16, kind: OperatorKind) -> Result<(), OperatorError> {
        self.check(atom, priority, kind)?;
        *self.entry(atom).slot(kind.fixity()) = (priority > 0).then_some(Operator { priority, kind });
        Ok(())
    }

    /// Every operator, without those of the dialect.
    pub fn iter(&self) -> impl Iterator<Item = (Atom, Operator)> + '_ {
        self.order.iter().flat_map(|&atom| {
            let roles = self.roles[&atom];
            [roles.prefix, roles.infix, roles.postfix].into_iter().flatten().map(move |operator| (atom, operator))
        })
    }

    /// The roles of `atom`, if it ever had one.
    #[inline]
    pub(super) fn roles(&self, atom: Atom) -> Option<Roles> {
        self.roles.get(&atom).copied()
    }

    fn entry(&mut self, atom: Atom) -> &mut Roles {
        self.roles.entry(atom).or_insert_with(|| {
            self.order.push(atom);
            Roles::default()
        })
    }
}
