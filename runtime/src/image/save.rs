//! Saving the program. The bytes depend on nothing else: not on the time, the folder or the order of a hash table.

use bumpalo::Bump;
use cranelift_entity::{EntityRef, SecondaryMap};
use tain_compiler::syntax::{Naming, Operators};
use tain_compiler::term::{Recorder, Term, decode};
use tain_vm::image::{Endless, Place, Writer};
use tain_vm::{Atom, Cell, Functor, Machine, PredId, Record, RecordView, atom};

use super::NAMINGS;
use crate::diagnostic::{Diagnostic, Location};
use crate::link;
use crate::program::{Kind, Module, NO_ORIGIN, Origin, Predicate, Program, SourceId, Tag};
use crate::state::State;

struct Saver<'a> {
    machine: &'a mut Machine,
    program: &'a mut Program,
    arena: &'a Bump,
    recorder: Recorder,
    writer: Writer,
}

const ENDLESS: &str = "a cyclic term, or one that is too big to write out";
const CONSTRAINED: &str = "a variable with constraints";
const REFERENCE: &str = "a clause reference";

fn unsaveable(holder: &str, what: &str, place: Option<Location>) -> Box<Diagnostic> {
    let error = Diagnostic::error(format!("{holder} holds {what}, which an image cannot save")).at(place);
    error.note("make it in an initialization goal, which runs when the image starts").into()
}

/// The image of the program. `library` has the terms of `'$saved_state'/1`, and `step` is told how many predicates
/// are done, of how many.
pub fn save(
    machine: &mut Machine,
    state: &mut State,
    library: &[Cell],
    step: &mut dyn FnMut(usize, usize),
) -> Result<Vec<u8>, Box<Diagnostic>> {
    if let Some(stream) = state.streams.open_user_streams().first() {
        return Err(Diagnostic::error(format!("the stream {stream} is still open, which an image cannot save"))
            .note("close it, or open it in an initialization goal, which runs when the image starts")
            .into());
    }
    let (arena, (recorder, writer)) = (Bump::new(), Default::default());
    let mut saver = Saver { machine, program: &mut state.program, arena: &arena, recorder, writer };
    saver.syntax(&state.syntax);
    saver.sources();
    saver.modules();
    saver.initialization()?;
    library.iter().try_for_each(|&term| saver.library_state(term))?;
    let predicates = saver.predicates();
    for (done, &pred) in predicates.iter().enumerate() {
        step(done, predicates.len());
        saver.predicate(pred)?;
    }
    saver.writer.finish(&saver.machine.atoms).ok_or_else(|| Diagnostic::error("the program's atoms pass 4 GB").into())
}

fn number(value: usize) -> Term<'static> {
    Term::immediate(Cell::int(value as i64))
}

fn place(Origin { source, line, column }: Origin) -> Place {
    Place { source: source.index() as u32, line, column }
}

impl<'a> Saver<'a> {
    fn term(&mut self, name: &str, arguments: &[Term<'a>]) -> Term<'a> {
        Term::compound(self.arena, self.machine.atoms.intern(name), arguments)
    }

    fn list(&self, items: impl IntoIterator<Item = Term<'a>>) -> Term<'a> {
        Term::list(self.arena, &items.into_iter().collect::<Vec<_>>(), Term::atom(atom::NIL))
    }

    fn declare(&mut self, name: &str, arguments: &[Term<'a>]) {
        let declaration = self.term(name, arguments);
        self.writer.declare(&self.recorder.record([declaration])).expect("a tree has an end");
    }

    fn naming(&mut self, naming: Naming) -> Term<'a> {
        match naming {
            Naming::User { up, down } => self.term("user", &[up, down].map(Term::atom)),
            _ => self.term(NAMINGS.iter().find(|entry| entry.1 == naming).map_or("", |entry| entry.0), &[]),
        }
    }

    /// `at(Source, Line, Column)`, or `[]`.
    fn origin(&mut self, origin: Option<Origin>) -> Term<'a> {
        let Some(Place { source, line, column }) = origin.map(place) else { return Term::atom(atom::NIL) };
        self.term("at", &[source, line, column].map(|part| number(part as usize)))
    }

    fn syntax(&mut self, syntax: &tain_compiler::syntax::Syntax) {
        let arguments = [self.term(syntax.dialect.name(), &[]), self.naming(syntax.naming)];
        self.declare("syntax", &arguments);
        let standard: Vec<_> = Operators::new(&mut self.machine.atoms).iter().collect();
        let present: Vec<_> = syntax.operators.iter().collect();
        let gone = standard.iter().filter(|entry| !present.contains(entry)).map(|&(name, op)| (name, op.kind, 0));
        let new =
            present.iter().filter(|entry| !standard.contains(entry)).map(|&(name, op)| (name, op.kind, op.priority));
        for (name, kind, priority) in gone.chain(new) {
            let kind = self.term(kind.name(), &[]);
            self.declare("op", &[number(priority.into()), kind, Term::atom(name)]);
        }
        for (&from, &to) in &syntax.char_conversions {
            self.declare("char_conversion", &[from, to].map(|character| number(character as usize)));
        }
    }

    fn sources(&mut self) {
        for id in self.program.sources.iter().map(|(id, _)| id).collect::<Vec<SourceId>>() {
            let source = &self.program.sources[id];
            let (name, dialect, naming) = (source.name.clone(), source.dialect, source.naming);
            let (file, module) = (number(source.file.index()), Term::atom(source.module));
            let arguments = [self.term(&name, &[]), self.term(dialect.name(), &[]), self.naming(naming), file, module];
            self.declare("source", &arguments);
        }
    }

    fn modules(&mut self) {
        for index in 0..self.program.modules().len() {
            let Module { name, declaration, ref exports, unknown_fails, .. } = self.program.modules()[index];
            if name == atom::LIBRARY {
                continue;
            }
            let indicator = |functor: &Functor| {
                Term::compound(self.arena, atom::SLASH, &[Term::atom(functor.name), number(functor.arity as usize)])
            };
            let arguments = [Term::atom(name), self.list(exports.iter().map(indicator)), self.origin(declaration)];
            self.declare("module", &arguments);
            if unknown_fails {
                self.declare("unknown_fails", &[Term::atom(name)]);
            }
        }
    }

    fn initialization(&mut self) -> Result<(), Box<Diagnostic>> {
        for index in 0..self.program.initialization.len() {
            let pending = &self.program.initialization[index];
            let (name, tag) = (if pending.is_main { "main" } else { "initialization" }, pending.tag);
            if let Some(fault) = self.fault(&pending.goal, 1) {
                return Err(unsaveable("an initialization goal", fault, self.program.sources.locate(tag)));
            }
            let arguments = [decode(self.arena, &pending.goal, 1).0[0], self.origin(self.program.sources.origin(tag))];
            self.declare(name, &arguments);
        }
        Ok(())
    }

    /// Saves a term of the library's, which is known to the user by its name and its first argument.
    fn library_state(&mut self, term: Cell) -> Result<(), Box<Diagnostic>> {
        let Machine { heap, atoms, .. } = &mut *self.machine;
        let holder = heap.as_compound(term).map_or_else(String::new, |state| {
            let key = heap.arg(state, 0).as_atom().map_or("", |key| atoms.text(key));
            format!("the {} {key}", atoms.text(state.name).replace('_', " "))
        });
        if heap.subterms(term).any(Cell::is_attributed) {
            return Err(unsaveable(&holder, CONSTRAINED, None));
        }
        let wrapped = heap.new_compound(atoms.intern_static("library"), &[term]);
        let record =
            wrapped.and_then(|term| heap.capture(&[term], false)).map_err(|_| unsaveable(&holder, ENDLESS, None))?;
        self.writer.declare(&record).map_err(|Endless| unsaveable(&holder, ENDLESS, None))?;
        self.fault(&record, 1).map_or(Ok(()), |fault| Err(unsaveable(&holder, fault, None)))
    }

    /// What keeps the first `roots` roots of an acyclic record out of an image.
    fn fault(&self, record: &Record, roots: usize) -> Option<&'static str> {
        let reference = Functor::new(self.machine.atoms.find("$clause")?, 2);
        let is_number = |slot| matches!(record.view(slot), RecordView::Immediate(cell) if cell.as_int().is_some());
        let mut pending: Vec<_> = (0..roots).filter(|&slot| record.cells()[slot].is_compound()).collect();
        while let Some(slot) = pending.pop() {
            if let RecordView::Compound(functor, first) = record.view(slot) {
                if functor == reference && is_number(first) && is_number(first + 1) {
                    return Some(REFERENCE);
                }
                pending.extend(first..first + functor.arity as usize);
            }
        }
        None
    }

    /// What there is to save: those that each module lists, in that order, and then those that are only declared.
    fn predicates(&self) -> Vec<PredId> {
        let listed = self.program.modules().iter().flat_map(|module| self.program.predicates_in(module.name));
        let mut is_taken = SecondaryMap::<PredId, bool>::new();
        let is_wanted = |&pred: &PredId| match &self.program[pred] {
            known if known.is_library => known.kind == Kind::Dynamic && self.machine.clause_count(pred) > 0,
            Predicate { kind: Kind::Undefined, meta, is_public, is_multifile, is_discontiguous, .. } => {
                meta.is_some() || *is_public || *is_multifile || *is_discontiguous
            }
            _ => true,
        };
        let all = listed.chain(self.machine.predicates());
        let all = all.filter(|&pred| self.program.real_module(self.machine.key(pred).0) == self.machine.key(pred).0);
        all.filter(|&pred| !std::mem::replace(&mut is_taken[pred], true)).filter(is_wanted).collect()
    }

    fn properties(&mut self, pred: PredId) -> Record {
        let known = self.program[pred].clone();
        let mut properties = Vec::new();
        match known.kind {
            Kind::Imported(from) => {
                let (module, functor) = self.machine.key(from);
                properties.push(self.term("imported", &[module, functor.name].map(Term::atom)));
            }
            Kind::Static => properties.push(self.term("static", &[])),
            Kind::Dynamic => properties.push(self.term("dynamic", &[])),
            Kind::Undefined | Kind::Builtin(_) => {}
        }
        let marks = [
            ("discontiguous", known.is_discontiguous),
            ("multifile", known.is_multifile),
            ("public", known.is_public),
            ("tabled", known.is_tabled),
            ("tabled_for_search", known.is_tabled_for_search),
            ("versioned", known.is_versioned),
        ];
        properties.extend(marks.iter().filter(|mark| mark.1).map(|mark| self.term(mark.0, &[])));
        let meta = known.meta.map(|meta| meta.iter().map(|part| Term::immediate(part.cell())).collect::<Vec<_>>());
        properties.extend(meta.map(|arguments| self.term("meta", &arguments)));
        properties.extend(known.reflective.map(|naming| self.term("reflective", &[number(naming.into())])));
        properties.extend(known.file.map(|file| self.term("file", &[number(file.index())])));
        properties.extend((known.top_layer > 0).then(|| self.term("layers", &[number(known.top_layer.into())])));
        self.recorder.record([self.list(properties)])
    }

    fn refusal(&self, pred: PredId, tag: Tag, what: &str) -> Box<Diagnostic> {
        let functor = self.machine.key(pred).1;
        let holder = format!("a clause of {}/{}", self.machine.atoms.text(functor.name), functor.arity);
        unsaveable(&holder, what, self.program.sources.locate(tag))
    }

    fn predicate(&mut self, pred: PredId) -> Result<(), Box<Diagnostic>> {
        let ((module, functor), properties) = (self.machine.key(pred), self.properties(pred));
        self.writer.predicate(module, functor, &properties).expect("a tree has an end");
        for clause in self.machine.clauses(pred) {
            let (written, sources) = (self.program.written_apart(clause.id()), &self.program.sources);
            let (place, names): (_, &[Atom]) =
                (sources.origin(clause.tag).map(place), sources.variable_names(clause.tag));
            let saved = self.writer.clause(&clause.record, written, place, names);
            let fault = saved.map_or(Some(ENDLESS), |()| self.fault(&clause.record, functor.arity as usize + 1));
            fault.map_or(Ok(()), |fault| Err(self.refusal(pred, clause.tag, fault)))?;
        }
        if self.program.is_compiled_whole(self.machine, pred) && link::has_default_options(self.machine, module) {
            let code = self.program.static_code(self.machine, pred);
            self.writer.code(&code).map_err(|Endless| self.refusal(pred, NO_ORIGIN, ENDLESS))?;
        }
        Ok(())
    }
}
