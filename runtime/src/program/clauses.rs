//! The shape of a clause: its module, head and body, and the conversion that ISO asks of a body.

use bumpalo::Bump;
use smallvec::{SmallVec, smallvec};
use tain_compiler::reflect::is_control;
use tain_compiler::term::{Kind, Term};
use tain_vm::{Atom, Cell, Error, Functor, Heap, Record, Result, View, atom};

use crate::convert::{from_heap, to_heap};

/// Takes the qualifiers off the dereferenced `term`, as far as they are atoms. The innermost one decides the module.
#[inline(always)]
pub fn strip_module(heap: &Heap, mut module: Atom, mut term: Cell) -> Result<(Atom, Cell)> {
    let mut steps = 0;
    while let Some([qualifier, rest]) = heap.unpack(term, atom::COLON)
        && let Some(inner) = qualifier.as_atom()
    {
        (module, term, steps) = (inner, rest, steps + 1);
        if steps > heap.used() {
            return Err(Error::cyclic());
        }
    }
    Ok((module, term))
}

/// The functor of a head or a goal from which [`strip_module`] has taken what it could.
#[inline(always)]
pub fn callable_functor(heap: &Heap, head: Cell) -> Result<Functor> {
    match heap.view(head) {
        View::Atom(name) => Ok(Functor::new(name, 0)),
        View::Compound(head) if head.is(atom::COLON, 2) => Err(Error::expected("module", heap.arg(head, 0))),
        View::Compound(head) if head.name != atom::AT => Ok(head.functor()),
        _ => Err(Error::expected("callable", head)),
    }
}

/// `Name/Arity`, or `Module:Name/Arity` for a module that needs saying.
pub fn indicator(heap: &mut Heap, module: Atom, functor: Functor) -> Result<Cell> {
    let plain = heap.new_indicator(functor)?;
    match module {
        atom::USER | atom::LIBRARY => Ok(plain),
        _ => heap.new_compound(atom::COLON, &[module.into(), plain]),
    }
}

/// The head and the body of a clause with this functor, from its record.
pub fn paste_clause(heap: &mut Heap, functor: Functor, record: &Record) -> Result<[Cell; 2]> {
    let roots = heap.paste(record)?;
    let arguments: SmallVec<[Cell; 8]> = (0..functor.arity as usize).map(|index| roots.get(heap, index)).collect();
    Ok([heap.new_compound(functor.name, &arguments)?, roots.get(heap, arguments.len())])
}

/// `body` with `call(X)` for each variable that stands as a goal, or else its first goal that is not callable.
pub fn convert_body<'a>(arena: &'a Bump, body: Term<'a>) -> std::result::Result<Term<'a>, Term<'a>> {
    let mut pending: SmallVec<[(Term, bool); 8]> = smallvec![(body, false)];
    let mut done = SmallVec::<[Term; 8]>::new();
    while let Some((goal, is_leaving)) = pending.pop() {
        match goal.kind {
            Kind::Compound(name, _) if is_leaving => {
                let parts = done.len() - 2;
                done[parts] = Term::compound(arena, name, &done[parts..]).at(goal.span);
                done.pop();
            }
            Kind::Compound(name, parts) if is_control(Functor::new(name, parts.len())) => {
                pending.extend([(goal, true), (parts[1], false), (parts[0], false)]);
            }
            Kind::Var(_) => done.push(Term::compound(arena, atom::CALL, &[goal]).at(goal.span)),
            _ if goal.functor().is_some_and(|functor| functor.name != atom::AT) => done.push(goal),
            _ => return Err(goal),
        }
    }
    Ok(done[0])
}

/// A clause on the heap, taken apart.
#[derive(Clone, Copy)]
pub struct ClauseParts {
    pub module: Atom,
    pub functor: Functor,
    pub head: Cell,
    pub body: Cell,
    /// The module that the body runs in.
    body_module: Atom,
}

impl ClauseParts {
    /// The parts of the dereferenced `clause`, as it is written in `module`.
    #[inline(always)]
    pub fn new(heap: &Heap, module: Atom, clause: Cell) -> Result<ClauseParts> {
        let (body_module, clause) = strip_module(heap, module, clause)?;
        let [head, body] = heap.unpack(clause, atom::NECK).unwrap_or([clause, Cell::TRUE]);
        let (module, head) = strip_module(heap, body_module, head)?;
        Ok(ClauseParts { module, functor: callable_functor(heap, head)?, head, body, body_module })
    }

    /// The record that stores the clause in the module `home`. Its roots are the head's arguments, then the body.
    pub fn record(&self, heap: &mut Heap, home: Atom) -> Result<Record> {
        let body = self.stored_body(heap, home)?;
        heap.capture_clause(self.head, body)
    }

    /// The body as it is stored in the module `home`, unless the clause cannot be stored.
    #[inline(always)]
    pub fn stored_body(&self, heap: &mut Heap, home: Atom) -> Result<Cell> {
        if heap.as_compound(self.head).is_some_and(|head| heap.args(head).any(Cell::is_compound)) {
            heap.expect_tree(self.head)?;
        }
        if self.body == Cell::TRUE { Ok(self.body) } else { self.converted_body(heap, home) }
    }

    fn converted_body(&self, heap: &mut Heap, home: Atom) -> Result<Cell> {
        heap.expect_tree(self.body)?;
        let mut body = self.body;
        if !is_plain_body(heap, body)? {
            let arena = Bump::new();
            let tree = from_heap(heap, &arena, body)?.0;
            let tree = convert_body(&arena, tree).map_err(|_| Error::type_error("callable", body))?;
            let mut variables = heap.variables(body);
            body = to_heap(heap, tree, &mut variables)?;
        }
        if self.body_module == home {
            Ok(body)
        } else {
            heap.new_compound(atom::COLON, &[self.body_module.into(), body])
        }
    }
}

/// Whether every goal of an acyclic body is callable as it stands.
fn is_plain_body(heap: &Heap, body: Cell) -> Result<bool> {
    let mut pending: SmallVec<[Cell; 8]> = smallvec![body];
    // A body that shares its parts may stand for more goals than memory could hold.
    for _ in 0..heap.room() / size_of::<Term>() {
        match pending.pop().map(|goal| heap.view(goal)) {
            None => return Ok(true),
            Some(View::Compound(goal)) if is_control(goal.functor()) => pending.extend(heap.args(goal)),
            Some(View::Compound(goal)) if goal.name != atom::AT => {}
            Some(View::Atom(_)) => {}
            Some(_) => return Ok(false),
        }
    }
    Err(Error::memory())
}
