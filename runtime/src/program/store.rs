//! Adding and erasing clauses, so that no code compiled from the old ones is called again.

use tain_vm::{Cell, Clause, ClauseId, Machine, PredId, Record, Result};

use super::Program;
use super::predicate::Kind;
use super::sources::Tag;

impl Program {
    /// Adds a clause to any predicate. An undefined one becomes static.
    #[inline]
    pub fn add_clause(
        &mut self,
        machine: &mut Machine,
        pred: PredId,
        record: Record,
        tag: Tag,
        first: bool,
    ) -> Result<ClauseId> {
        let id = machine.add_clause(pred, record, tag, first)?;
        if self[pred].kind == Kind::Undefined {
            self.set_kind(machine, pred, Kind::Static);
        }
        self.clauses_changed(machine, pred);
        Ok(id)
    }

    /// Notes that a source is about to give `pred` another clause.
    #[inline]
    pub fn grow(&mut self, pred: PredId) {
        self[pred].is_growing |= self[pred].is_compiled;
    }

    /// Notes that the source has given `pred` all its clauses.
    pub fn stop_growing(&mut self, machine: &mut Machine, pred: PredId) {
        if std::mem::take(&mut self[pred].is_growing) {
            self.invalidate(machine, pred);
        }
    }

    /// Says whether the clause was still there.
    pub fn erase_clause(&mut self, machine: &mut Machine, pred: PredId, id: ClauseId) -> bool {
        self.forget_written(machine, id);
        self.clauses_changed(machine, pred);
        machine.erase_clause(pred, id)
    }

    /// Frees a clause that no version of the program has any more.
    pub fn discard_clause(&mut self, machine: &mut Machine, pred: PredId, id: ClauseId) {
        self.forget_written(machine, id);
        machine.discard_clause(pred, id);
    }

    fn forget_written(&mut self, machine: &mut Machine, id: ClauseId) {
        if !self.written.is_empty()
            && let Some(written) = self.written.remove(&id)
        {
            machine.release(written.bytes());
        }
    }

    pub fn erase_clauses(&mut self, machine: &mut Machine, pred: PredId) {
        if self[pred].has_expanded_clauses {
            let ids: Vec<_> = machine.clauses(pred).map(Clause::id).collect();
            ids.into_iter().for_each(|id| _ = self.erase_clause(machine, pred, id));
        }
        machine.erase_clauses(pred);
        self.clauses_changed(machine, pred);
    }

    #[inline]
    fn clauses_changed(&mut self, machine: &mut Machine, pred: PredId) {
        if self[pred].is_compiled {
            self.invalidate(machine, pred);
        }
    }

    /// Notes that the clause `id`, which is stored expanded, was written as `written`, a record with the same roots.
    pub fn set_written(&mut self, machine: &mut Machine, pred: PredId, id: ClauseId, written: Record) -> Result<()> {
        machine.charge(written.bytes())?;
        self[pred].has_expanded_clauses = true;
        self.written.insert(id, written);
        Ok(())
    }

    /// The clause as it was written, if it is stored in another form.
    pub fn written_apart(&self, id: ClauseId) -> Option<&Record> {
        self.written.get(&id)
    }

    /// The clause as it was written, which is what `clause/2` and `listing/1` show.
    pub fn written<'a>(&'a self, clause: &'a Clause) -> &'a Record {
        self.written_apart(clause.id()).unwrap_or(&clause.record)
    }

    /// Shows the atom collector the records that the program keeps outside the machine.
    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        let goals = self.initialization.iter().map(|pending| &pending.goal);
        self.written.values().chain(goals).for_each(|record| visit(record.cells()));
    }
}
