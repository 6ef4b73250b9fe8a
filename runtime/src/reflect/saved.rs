//! The state of reflection as a term, for images. Clauses are known by their position, since their ids do not last.
//!
//! Plans are left out: making one again finds the generated clauses as they should be, and keeps their code.

use std::ops::Range;

use rustc_hash::FxHashMap;
use tain_vm::names::Naming;
use tain_vm::{Atom, Cell, Clause, ClauseId, Error, Functor, Machine, PredId, Result, atom};

use super::axioms::{Provenance, Universal};
use super::principles::{Principle, Schedule};
use super::{Editor, Key};

const BUILT_IN_NAMINGS: [Naming; 4] = [Naming::Standard, Naming::Identity, Naming::Reflective, Naming::RProlog];

/// Builds the term, which is made of lists alone.
struct Saver<'m> {
    machine: &'m mut Machine,
    positions: FxHashMap<PredId, FxHashMap<ClauseId, i64>>,
}

impl Saver<'_> {
    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        save: impl Fn(&mut Self, T) -> Result<Cell>,
    ) -> Result<Cell> {
        let cells = items.into_iter().map(|item| save(self, item)).collect::<Result<Vec<_>>>()?;
        self.row(&cells)
    }

    fn row(&mut self, cells: &[Cell]) -> Result<Cell> {
        self.machine.heap.new_list(cells)
    }

    fn atoms(&mut self, atoms: &[Atom]) -> Result<Cell> {
        self.list(atoms, |_, &atom| Ok(atom.into()))
    }

    fn key(&mut self, (module, functor): Key) -> Result<Cell> {
        self.row(&[module.into(), functor.name.into(), Cell::int(functor.arity.into())])
    }

    fn clause(&mut self, pred: PredId, id: ClauseId) -> Result<Cell> {
        let positions =
            self.positions.entry(pred).or_insert_with(|| self.machine.clauses(pred).map(Clause::id).zip(0..).collect());
        let position = Cell::int(positions.get(&id).copied().unwrap_or(-1));
        let key = self.key(self.machine.key(pred))?;
        self.row(&[key, position])
    }

    fn provenance(&mut self, source: Provenance) -> Result<Cell> {
        let clause = self.clause(source.pred, source.id)?;
        self.row(&[Cell::int(source.principle as i64), clause])
    }

    fn principle(&mut self, principle: &Principle) -> Result<Cell> {
        let schedule = match &principle.schedule {
            Schedule::Ahead => Cell::TRUE,
            Schedule::OnDemand => atom::FALSE.into(),
            Schedule::Following(inputs) => self.list(inputs, |saver, &input| saver.key((principle.home, input)))?,
        };
        let key = self.key((principle.home, Functor { name: principle.name, arity: principle.arity }))?;
        let (modules, given) = (
            self.atoms(&principle.modules)?,
            self.list(&principle.given, |saver, (&id, &pred)| saver.clause(pred, id))?,
        );
        self.row(&[key, schedule, modules, given])
    }

    fn naming(&mut self, naming: Naming) -> Result<Cell> {
        match naming {
            Naming::User { up, down } => self.atoms(&[up, down]),
            _ => Ok(Cell::int(BUILT_IN_NAMINGS.iter().position(|&known| known == naming).unwrap_or(0) as i64)),
        }
    }
}

/// Reads the term back. It comes from a file, so nothing about it is taken on trust.
struct Restorer<'m> {
    machine: &'m mut Machine,
    ids: FxHashMap<PredId, Vec<ClauseId>>,
    /// The numbers that the saved principles have now.
    principles: Range<usize>,
}

fn damaged(cell: Cell) -> Error {
    Error::domain("saved_reflection", cell)
}

impl Restorer<'_> {
    fn list<T>(&mut self, list: Cell, restore: impl Fn(&mut Self, Cell) -> Result<T>) -> Result<Vec<T>> {
        self.machine.heap.list_items(list)?.into_iter().map(|item| restore(self, item)).collect()
    }

    fn row<const N: usize>(&self, list: Cell) -> Result<[Cell; N]> {
        self.machine.heap.list_items(list)?.try_into().map_err(|_| damaged(list))
    }

    fn atom(&mut self, cell: Cell) -> Result<Atom> {
        cell.as_atom().map(|atom| self.machine.atoms.pin(atom)).ok_or_else(|| damaged(cell))
    }

    fn below(&self, cell: Cell, bound: usize) -> Result<usize> {
        cell.as_int()
            .and_then(|value| usize::try_from(value).ok())
            .filter(|&value| value < bound)
            .ok_or_else(|| damaged(cell))
    }

    fn key(&mut self, cell: Cell) -> Result<Key> {
        let [module, name, arity] = self.row(cell)?;
        Ok((self.atom(module)?, Functor::new(self.atom(name)?, self.below(arity, tain_vm::MAX_PREDICATE_ARITY + 1)?)))
    }

    fn clause(&mut self, cell: Cell) -> Result<(ClauseId, PredId)> {
        let [key, position] = self.row(cell)?;
        let (module, functor) = self.key(key)?;
        let pred = self.machine.predicate(module, functor)?;
        let count = self.ids.entry(pred).or_insert_with(|| self.machine.clauses(pred).map(Clause::id).collect()).len();
        Ok((self.ids[&pred][self.below(position, count)?], pred))
    }

    fn provenance(&mut self, cell: Cell) -> Result<Provenance> {
        let [principle, clause] = self.row(cell)?;
        let (id, pred) = self.clause(clause)?;
        Ok(Provenance { principle: self.principles.start + self.below(principle, self.principles.len())?, pred, id })
    }

    fn universal(&mut self, cell: Cell) -> Result<Universal> {
        let [key, clause, names, source] = self.row(cell)?;
        let (functor, clause) = (self.key(key)?.1, self.machine.heap.capture(&[clause], false)?);
        Ok(Universal { functor, clause, names: self.list(names, Self::atom)?, source: self.provenance(source)? })
    }

    fn principle(&mut self, cell: Cell) -> Result<Principle> {
        let [key, schedule, modules, given] = self.row(cell)?;
        let (home, Functor { name, arity }) = self.key(key)?;
        let schedule = match schedule.as_atom() {
            Some(atom::TRUE) => Schedule::Ahead,
            Some(atom::FALSE) => Schedule::OnDemand,
            _ => Schedule::Following(self.list(schedule, |restorer, input| Ok(restorer.key(input)?.1))?),
        };
        let (modules, given) = (self.list(modules, Self::atom)?, self.list(given, Self::clause)?.into_iter().collect());
        Ok(Principle { home, name, arity, schedule, file: None, modules, given })
    }

    fn naming(&mut self, cell: Cell) -> Result<Naming> {
        if cell.as_int().is_some() {
            return Ok(BUILT_IN_NAMINGS[self.below(cell, BUILT_IN_NAMINGS.len())?]);
        }
        let [up, down] = self.row(cell)?;
        Ok(Naming::User { up: self.atom(up)?, down: self.atom(down)? })
    }
}

impl Editor<'_> {
    /// The state, unless the program has no reflection.
    pub fn save(&mut self) -> Result<Option<Cell>> {
        let (reflection, principles) = (&*self.reflection, &self.reflection.principles);
        if !reflection.is_used && !reflection.is_watching {
            return Ok(None);
        }
        let mut saver = Saver { machine: self.machine, positions: FxHashMap::default() };
        let mut axioms: Vec<_> = principles.axioms.values().flatten().copied().collect();
        axioms.sort_by_key(|&(_, id)| id);
        let axioms = axioms.into_iter().filter_map(|(store, id)| Some((store, id, reflection.provenance(id)?)));
        let parts = [
            if reflection.is_watching { Cell::TRUE } else { atom::FALSE.into() },
            saver.list(&reflection.solving, |saver, &(module, naming)| {
                let naming = saver.naming(naming)?;
                saver.row(&[module.into(), naming])
            })?,
            saver.list(&principles.all, Saver::principle)?,
            saver.list(axioms, |saver, (store, id, source)| {
                let row = [saver.clause(store, id)?, saver.provenance(source)?];
                saver.row(&row)
            })?,
            saver.list(&principles.universal, |saver, axiom| {
                let (key, clause) =
                    (saver.key((atom::USER, axiom.functor))?, saver.machine.heap.paste_term(&axiom.clause)?);
                let row = [key, clause, saver.atoms(&axiom.names)?, saver.provenance(axiom.source)?];
                saver.row(&row)
            })?,
            saver.list(&principles.everywhere, |saver, (&functor, modules)| {
                let row = [saver.key((atom::USER, functor))?, saver.atoms(modules)?];
                saver.row(&row)
            })?,
            saver.list(&principles.demanded, |saver, &key| saver.key(key))?,
            saver.list(&reflection.object_level, |saver, &key| saver.key(key))?,
        ];
        saver.row(&parts).map(Some)
    }

    /// Adds a state that [`Editor::save`] gave, once the clauses are back.
    pub fn restore(&mut self, saved: Cell) -> Result<()> {
        let principles = &mut self.reflection.principles;
        let mut restorer = Restorer { machine: self.machine, ids: FxHashMap::default(), principles: 0..0 };
        let [is_watching, solving, all, axioms, universal, everywhere, demanded, object_level] = restorer.row(saved)?;
        let earlier = principles.all.len();
        principles.all.extend(restorer.list(all, Restorer::principle)?);
        restorer.principles = earlier..principles.all.len();
        principles.universal.extend(restorer.list(universal, Restorer::universal)?);
        principles.demanded.extend(restorer.list(demanded, Restorer::key)?);
        for row in restorer.list(everywhere, |restorer, row| restorer.row(row))? {
            let [key, modules] = row;
            principles
                .everywhere
                .entry(restorer.key(key)?.1)
                .or_default()
                .extend(restorer.list(modules, Restorer::atom)?);
        }
        self.reflection.object_level.extend(restorer.list(object_level, Restorer::key)?);
        let solving = restorer.list(solving, |restorer, row| {
            let [module, naming] = restorer.row(row)?;
            Ok((restorer.atom(module)?, restorer.naming(naming)?))
        })?;
        let axioms = restorer.list(axioms, |restorer, row| {
            let [axiom, source] = restorer.row(row)?;
            Ok((restorer.clause(axiom)?, restorer.provenance(source)?))
        })?;
        axioms.into_iter().for_each(|((axiom, store), source)| self.note_axiom(store, axiom, source));
        solving.into_iter().for_each(|(module, naming)| self.start_solving(module, naming));
        self.reflection.is_used = true;
        self.reflection.is_watching |= is_watching == Cell::TRUE;
        if self.reflection.is_watching {
            self.drop_plans();
            self.invalidate_modules(|module| module != atom::LIBRARY);
        }
        Ok(())
    }
}
