//! Programs as terms: the list that a version stands for, and the version that a list stands for.

use rustc_hash::FxHashMap;
use tain_compiler::syntax::Naming;
use tain_vm::names::atom_name;
use tain_vm::{Atom, Cell, ClauseId, Error, Heap, Lazy, PredId, Record, Result, atom};

use super::clauses::{compound_name, in_order, name_of, name_parts, store_named, stores};
use super::follow;
use super::lazy::force_whole;
use crate::call::Call;
use crate::versions::{Change, Version};

/// How many clauses the first look at a program builds. Each later look builds as many as three times those before.
const FIRST_LOOK: usize = 4;

/// The program of `module` in some `versions`.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub naming: u16,
    pub versions: Cell,
    pub module: Atom,
}

impl Value {
    /// The value that `term` is, if it has not been looked at.
    #[inline(always)]
    pub fn of(heap: &Heap, term: Cell) -> Option<Value> {
        match Lazy::of(heap, term)? {
            Lazy::Program { naming, versions, module, skipped: 0 } => Some(Value { naming, versions, module }),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn lazy(self, heap: &mut Heap, skipped: usize) -> Result<Cell> {
        Lazy::Program { naming: self.naming, versions: self.versions, module: self.module, skipped }.build(heap)
    }

    #[inline(always)]
    fn version(self, call: &mut Call) -> Result<Version> {
        call.state.versions.of(call.machine, self.versions, self.module)
    }

    #[inline(always)]
    fn with(self, call: &mut Call, version: Version) -> Result<Value> {
        Ok(Value { versions: call.state.versions.with(&mut call.machine.heap, self.versions, version)?, ..self })
    }

    /// Does `work` while the store shows this program.
    fn shown<T>(self, call: &mut Call, work: impl FnOnce(&mut Call) -> T) -> T {
        call.state.versions.switch(call.machine, &mut call.state.program, self.versions);
        let result = work(call);
        follow(call.machine, call.state);
        result
    }

    /// This program with the clause that `name` names, at its end or at its start.
    #[inline(always)]
    pub fn with_clause(self, call: &mut Call, name: Cell, first: bool) -> Result<Value> {
        let version = self.version_to_change(call)?;
        let stand_in = call.state.versions.stand_in(version);
        let (pred, id) = store_named(call, self.naming, self.module, stand_in, name, first)?;
        let version = call.state.versions.derive(call.machine, version, Change::Insert(pred, id))?;
        self.with(call, version)
    }

    pub fn without_clause(self, call: &mut Call, (pred, id): (PredId, ClauseId)) -> Result<Value> {
        let version = self.version_to_change(call)?;
        let version = call.state.versions.derive(call.machine, version, Change::Delete(pred, id))?;
        self.with(call, version)
    }

    #[inline(always)]
    fn version_to_change(self, call: &mut Call) -> Result<Version> {
        call.state.versions.drop_abandoned(call.machine, &mut call.state.program);
        self.version(call)
    }

    /// This program after some deletions, with the clauses named in `before` and `after` around it.
    fn changed(
        self,
        call: &mut Call,
        before: &[Cell],
        deleted: &[(PredId, ClauseId)],
        after: &[Cell],
    ) -> Result<Value> {
        let value = deleted.iter().try_fold(self, |value, &clause| value.without_clause(call, clause))?;
        let mut added = before.iter().rev().map(|&name| (name, true)).chain(after.iter().map(|&name| (name, false)));
        added.try_fold(value, |value, (name, first)| value.with_clause(call, name, first))
    }

    /// The list of the names of the clauses after the first `skipped`: all of it, or a start with a lazy rest.
    pub fn list(self, call: &mut Call, skipped: usize, is_whole: bool) -> Result<Cell> {
        let end = if is_whole { usize::MAX } else { (4 * skipped).max(FIRST_LOOK) };
        let clauses = self.shown(call, |call| in_order(call, self.module, end.saturating_add(1)));
        let mut list = match self.naming {
            _ if clauses.len() > end => self.lazy(call.heap(), end)?,
            Naming::RPROLOG_CODE => Cell::NIL,
            _ => atom_name(atom::NIL),
        };
        for &clause in clauses.iter().take(end).skip(skipped).rev() {
            let name = name_of(call, self.naming, clause)?;
            list = match self.naming {
                Naming::RPROLOG_CODE => call.heap().new_cons(name, list)?,
                _ => compound_name(call.heap(), self.naming, atom::DOT, &[name, list])?,
            };
        }
        Ok(list)
    }

    /// The program that `term` is, for the same module as this one, which is the program in force.
    pub fn given(self, call: &mut Call, term: Cell) -> Result<Value> {
        let (mut names, rest) = elements(&call.machine.heap, term)?;
        if let Some(value) = Value::of(&call.machine.heap, rest).filter(|value| value.module == self.module) {
            return if names.is_empty() { Ok(value) } else { value.changed(call, &names, &[], &[]) };
        }
        force_whole(call, rest)?;
        let (more, end) = elements(&call.machine.heap, call.machine.heap.deref(rest))?;
        if end != Cell::NIL && end != atom_name(atom::NIL) {
            return Err(Error::type_error("program", if end.is_var() { term } else { end }));
        }
        names.extend(more);
        self.version(call)?;
        self.resembling(call, &names)?.map_or_else(|| self.built(call, &names), Ok)
    }

    /// A version derived from this one, if `names` are most of its clauses in order, and others only around them.
    fn resembling(self, call: &mut Call, names: &[Cell]) -> Result<Option<Value>> {
        let mut total = 0;
        let is_small = stores(call, self.module).all(|pred| {
            total += call.machine.clause_count(pred);
            total <= 2 * names.len()
        });
        if !is_small {
            return Ok(None);
        }
        let (clauses, mut places) =
            (in_order(call, self.module, usize::MAX), FxHashMap::<Record, Vec<usize>>::default());
        for (place, &clause) in clauses.iter().enumerate().rev() {
            let mark = call.heap().mark();
            let content = name_of(call, self.naming, clause).and_then(|name| call.heap().capture(&[name], false));
            call.heap().undo(mark);
            places.entry(content?).or_default().push(place);
        }
        let (mut kept, mut start) = (Vec::new(), 0);
        for (index, &name) in names.iter().enumerate() {
            let later = places.get_mut(&call.heap().capture(&[name], false)?);
            let is_next = |&place: &usize| kept.last().is_none_or(|&last| place > last);
            match later.and_then(|later| std::iter::from_fn(|| later.pop()).find(is_next)) {
                Some(place) => kept.push(place),
                None if kept.is_empty() => start = index + 1,
                None => break,
            }
        }
        if 2 * kept.len() <= clauses.len() {
            return Ok(None);
        }
        let is_deleted = |(place, _): &(usize, _)| kept.binary_search(place).is_err();
        let deleted: Vec<_> = clauses.into_iter().enumerate().filter(is_deleted).map(|(_, clause)| clause).collect();
        self.changed(call, &names[..start], &deleted, &names[start + kept.len()..]).map(Some)
    }

    /// The program that has only the clauses in `names`. Its code is kept for the next time that it is given.
    fn built(self, call: &mut Call, names: &[Cell]) -> Result<Value> {
        let roots: Vec<_> = [self.module.into(), Cell::int(self.naming.into())].iter().chain(names).copied().collect();
        let content = call.heap().capture(&roots, false)?;
        if let Some(root) = call.state.versions.find_built(call.machine, &call.state.program, &content) {
            return self.with(call, root);
        }
        let stand_in = call.state.program.new_stand_in(call.machine, self.module);
        let filled = names.iter().try_for_each(|&name| {
            let (pred, id) = store_named(call, self.naming, self.module, Some(stand_in), name, false)?;
            call.machine.restore_clause(pred, id);
            call.machine.mend_indexes(pred);
            Ok(())
        });
        let versions = &mut call.state.versions;
        let root = filled.and_then(|()| versions.add_built(call.machine, self.module, stand_in, content));
        let root = root.inspect_err(|_| call.state.program.free_stand_in(call.machine, stand_in))?;
        self.with(call, root)
    }
}

/// The elements that a list, or the standard name of one, starts with, and what follows them.
fn elements(heap: &Heap, whole: Cell) -> Result<(Vec<Cell>, Cell)> {
    let (mut found, mut rest) = (Vec::new(), whole);
    while found.len() <= heap.used() {
        let named = || heap.unpack::<2>(rest, atom::AT).and_then(|_| name_parts(heap, rest));
        let (first, more) = match (heap.as_cons(rest), named()) {
            (Some(cell), _) => cell,
            (_, Some((atom::DOT, parts))) if parts.len() == 2 => (parts[0], parts[1]),
            _ => return Ok((found, rest)),
        };
        found.push(first);
        rest = more;
    }
    Err(Error::cyclic())
}
