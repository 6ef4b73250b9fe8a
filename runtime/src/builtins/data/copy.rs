//! Copying terms, and calling lambda expressions, which are copied at each call.
//!
//! Most terms that programs copy have a small part with variables, and perhaps large ground parts. Those are copied
//! here in one pass that shares what is ground. Any other term goes to the heap's general copy.

use smallvec::SmallVec;
use tain_vm::{Cell, Error, Heap, Result, atom};

use crate::call::{Builtin, Call, Outcome};

pub const BUILTINS: &[Builtin] = &[
    ("copy_term", 2, copy_term),
    ("copy_term_nat", 2, copy_term_nat),
    ("duplicate_term", 2, duplicate_term),
    ("$lambda", 2, lambda),
    ("$lambda", 3, lambda),
    ("$lambda", 4, lambda),
    ("$lambda", 5, lambda),
    ("$lambda", 6, lambda),
    ("$lambda", 7, lambda),
    ("$lambda", 8, lambda),
];

const MAX_VARIABLES: usize = 32;
/// The compound terms that a small copy opens. This also bounds its recursion.
const MAX_OPENED: usize = 96;
/// The further compound terms that it tests for being ground.
const MAX_TESTED: usize = 16;

#[derive(Default)]
struct SmallCopy {
    /// Each variable met, with what stands for it.
    variables: SmallVec<[(Cell, Cell); 8]>,
    compounds: usize,
    wants_attributes: bool,
}

impl SmallCopy {
    /// The copy of a dereferenced term, unless it is not small or memory has run out.
    #[inline]
    fn term(&mut self, heap: &mut Heap, term: Cell) -> Option<Cell> {
        match term {
            _ if term.is_compound() => self.compound(heap, term),
            _ if term.is_var() => self.known(term).or_else(|| self.variable(heap, term)),
            _ => Some(term),
        }
    }

    #[inline]
    fn known(&self, var: Cell) -> Option<Cell> {
        self.variables.iter().find(|&&(old, _)| old == var).map(|&(_, new)| new)
    }

    fn variable(&mut self, heap: &mut Heap, var: Cell) -> Option<Cell> {
        if self.variables.len() >= MAX_VARIABLES || self.wants_attributes && var.is_attributed() {
            return None;
        }
        heap.new_var().ok().inspect(|&new| self.variables.push((var, new)))
    }

    fn compound(&mut self, heap: &mut Heap, term: Cell) -> Option<Cell> {
        self.compounds += 1;
        if self.compounds > MAX_OPENED {
            return (self.compounds <= MAX_OPENED + MAX_TESTED && heap.is_ground(term)).then_some(term);
        }
        let (compound, mut arguments, mut is_same) = (heap.as_compound(term)?, SmallVec::<[Cell; 8]>::new(), true);
        for index in 0..compound.arity {
            let old = heap.arg(compound, index);
            let new = self.term(heap, old)?;
            is_same &= new == old;
            arguments.push(new);
        }
        if is_same { Some(term) } else { heap.new_compound(compound.name, &arguments).ok() }
    }
}

/// A copy of a dereferenced term that may share its ground parts.
pub fn copy(heap: &mut Heap, term: Cell, wants_attributes: bool) -> Result<Cell> {
    match (SmallCopy { wants_attributes, ..SmallCopy::default() }).term(heap, term) {
        Some(copy) => Ok(copy),
        None if heap.is_ground(term) => Ok(term),
        None => heap.copy(term, wants_attributes),
    }
}

/// `copy_term(?Term, ?Copy)`: a copy with new variables, which have copies of the attributes.
fn copy_term(call: &mut Call) -> Outcome {
    let term = call.arg(0);
    copy(call.heap(), term, true).and_then(|copy| call.unify(1, copy))
}

/// `copy_term_nat(?Term, ?Copy)`: a copy with new variables that have no attributes.
fn copy_term_nat(call: &mut Call) -> Outcome {
    let term = call.arg(0);
    copy(call.heap(), term, false).and_then(|copy| call.unify(1, copy))
}

/// `duplicate_term(?Term, ?Copy)`: a copy that shares nothing, so that `setarg/3` changes only one of the two.
fn duplicate_term(call: &mut Call) -> Outcome {
    let term = call.arg(0);
    call.heap().copy(term, true).and_then(|copy| call.unify(1, copy))
}

/// The body of a small lambda expression with the arguments in the places of its parameters, if those are as many
/// distinct variables.
#[inline]
fn substitute(call: &mut Call) -> Option<Cell> {
    let (mut copy, mut parameters, body) = (SmallCopy::default(), call.arg(0), call.arg(1));
    for index in 2..call.arity {
        let (parameter, rest) = call.heap().as_cons(parameters)?;
        if !parameter.is_var() || copy.known(parameter).is_some() {
            return None;
        }
        copy.variables.push((parameter, call.arg(index)));
        parameters = rest;
    }
    if parameters == Cell::NIL { copy.term(call.heap(), body) } else { None }
}

/// Calls a lambda expression, given its head, its body and the arguments.
fn lambda(call: &mut Call) -> Outcome {
    if let Some(goal) = substitute(call) {
        return call.continue_with(goal);
    }
    let arguments: SmallVec<[Cell; 8]> = (2..call.arity).map(|index| call.arg(index)).collect();
    let (head, body, heap) = (call.arg(0), call.arg(1), call.heap());
    let [free, parameters] = heap.unpack(head, atom::SLASH).unwrap_or([Cell::NIL, head]);
    let shared = heap.variables(free);
    let shared = heap.new_list(&shared)?;
    let whole = heap.new_compound(atom::CALL, &[shared, parameters, body])?;
    let whole = copy(heap, whole, false)?;
    let Some([own, mut parameters, body]) = heap.unpack(whole, atom::CALL) else { return Ok(false) };
    let (mut pairs, mut arguments) = (SmallVec::<[_; 8]>::from_slice(&[(own, shared)]), arguments.as_slice());
    while parameters != Cell::NIL {
        let (Some((parameter, later)), [argument, rest @ ..]) = (heap.as_cons(parameters), arguments) else {
            return Err(match parameters.is_var() {
                true => Error::instantiation(),
                false => Error::domain("lambda_parameters", head),
            });
        };
        pairs.push((parameter, *argument));
        (parameters, arguments) = (later, rest);
    }
    let goal = match arguments {
        [] => body,
        _ => heap.new_compound(atom::CALL, &[&[body], arguments].concat())?,
    };
    Ok(pairs.into_iter().all(|(left, right)| heap.unify(left, right)) && call.continue_with(goal)?)
}
