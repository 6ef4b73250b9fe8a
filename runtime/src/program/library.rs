//! The module `system`: the built-ins written in Rust, and the library written in Prolog and Tain.
//!
//! The rest of the program asks for one predicate at a time, so that nothing needs to be there before it is used.

use bumpalo::Bump;
use rustc_hash::FxHashMap;
use tain_compiler::grammar::translate_rule;
use tain_compiler::reflect::{Expander, Scope, split_clause};
use tain_compiler::syntax::{Dialect, LineIndex, OperatorKind, ReadTerm, Syntax, read};
use tain_compiler::term::{Recorder, Term};
use tain_vm::{Functor, Machine, Result, atom};

use super::Program;
use super::predicate::{Kind, MetaArgument};
use super::sources::Origin;
use crate::diagnostic::{Diagnostic, Location};

#[derive(Default)]
pub(super) struct Library {
    /// The position of each Rust built-in in the driver's table.
    builtins: FxHashMap<(&'static str, usize), u32>,
    public: Vec<Functor>,
    is_read: bool,
    pub faults: Vec<Diagnostic>,
}

impl Library {
    pub fn public_functors(&self) -> impl Iterator<Item = Functor> {
        self.public.iter().copied()
    }

    pub fn builtin_names(&self) -> impl Iterator<Item = (&str, usize)> {
        self.builtins.keys().copied()
    }
}

impl Program {
    /// A program that has only the library and the Rust built-ins with these names and arities.
    pub fn new(builtins: impl Iterator<Item = (&'static str, usize)>) -> Program {
        Program {
            library: Library { builtins: builtins.zip(0..).collect(), ..Library::default() },
            ..Program::default()
        }
    }

    /// Defines `system:functor`, if Tain has such a predicate.
    pub fn fetch_from_library(&mut self, machine: &mut Machine, functor: Functor) -> Result<()> {
        if !std::mem::replace(&mut self.library.is_read, true) {
            crate::library::SOURCES.iter().try_for_each(|&(name, text)| self.read_library(machine, name, text))?;
        }
        let name = machine.atoms.text(functor.name);
        let builtins: &FxHashMap<(&str, usize), u32> = &self.library.builtins;
        if let Some(&index) = builtins.get(&(name, functor.arity as usize)) {
            let is_exported = !name.starts_with('$');
            let pred = machine.predicate(atom::SYSTEM, functor)?;
            (self[pred].kind, self[pred].is_library, self[pred].is_exported) =
                (Kind::Builtin(index), true, is_exported);
        }
        Ok(())
    }

    fn read_library(&mut self, machine: &mut Machine, name: &str, text: &str) -> Result<()> {
        let mut syntax = Syntax::new(&mut machine.atoms);
        syntax.set_dialect(Dialect::from_path(name));
        let source = self.sources.add(&format!("library/{name}"), None, None)?;
        let file = &mut self.sources[source];
        (file.is_library, file.module, file.dialect, file.naming) = (true, atom::SYSTEM, syntax.dialect, syntax.naming);
        let (lines, mut arena, mut recorder, mut offset) = (LineIndex::new(text), Bump::new(), Recorder::default(), 0);
        loop {
            arena.reset();
            let (start, fault) = match read(&arena, &mut machine.atoms, &syntax, text, &mut offset) {
                Ok(None) => return Ok(()),
                Err(error) => (error.span.start, error.message),
                Ok(Some(read)) => {
                    let (line, column) = lines.position(text, read.term.span.start);
                    let taken = match read.term.unpack(atom::NECK) {
                        Some([directive]) => self.library_directive(machine, &mut syntax, directive),
                        None => {
                            self.library_clause(machine, &arena, &mut recorder, read, Origin { source, line, column })
                        }
                    };
                    if taken.is_some() {
                        continue;
                    }
                    (read.term.span.start, "the library cannot hold this".to_owned())
                }
            };
            let (line, column) = lines.position(text, start);
            self.library.faults.push(Diagnostic::warning(fault).at(Location::new(
                name,
                line as usize,
                column as usize,
            )));
        }
    }

    fn library_clause<'a>(
        &mut self,
        machine: &mut Machine,
        arena: &'a Bump,
        recorder: &mut Recorder,
        ReadTerm { mut term, variables }: ReadTerm<'a>,
        origin: Origin,
    ) -> Option<()> {
        if let Some([head, body]) = term.unpack(atom::GRAMMAR) {
            term = translate_rule(arena, head, body, &mut (variables.len() as u32)).ok()?;
        }
        if self.sources[origin.source].dialect != Dialect::Iso {
            term = Expander::new(arena, &mut machine.atoms, Scope::LIBRARY).clause(term).unwrap_or(term);
        }
        let (head, body) = split_clause(term);
        let pred = machine.predicate(atom::SYSTEM, head.functor()?).ok()?;
        let record = recorder.record(head.as_callable()?.1.iter().copied().chain([body]));
        let tag = self.sources.tag(origin, &[]);
        self.add_clause(machine, pred, record, tag, false).ok()?;
        self[pred].is_library = true;
        Some(())
    }

    fn library_directive(&mut self, machine: &mut Machine, syntax: &mut Syntax, directive: Term) -> Option<()> {
        let (name, arguments) = directive.as_callable()?;
        let declaration = machine.atoms.text(name).to_owned();
        if let ("op", &[priority, kind, name]) = (declaration.as_str(), arguments) {
            let kind = OperatorKind::from_name(machine.atoms.text(kind.as_atom()?))?;
            return syntax.operators.set(machine.atoms.pin(name.as_atom()?), priority.as_int()? as u16, kind).ok();
        }
        let mut items = arguments.to_vec();
        while let Some(item) = items.pop() {
            if let Some(parts) = item.unpack::<2>(atom::COMMA).or(item.unpack(atom::DOT)).filter(|_| !is_consult(item))
            {
                items.extend(parts);
                continue;
            }
            let functor = match (item.unpack(atom::SLASH), item.unpack(atom::DOUBLE_SLASH)) {
                _ if item.as_atom() == Some(atom::NIL) => continue,
                _ if declaration == "meta_predicate" => item.functor()?,
                (Some([name, arity]), _) => Functor::new(name.as_atom()?, arity.as_int()? as usize),
                (_, Some([name, arity])) => Functor::new(name.as_atom()?, arity.as_int()? as usize + 2),
                _ => return None,
            };
            let pred = machine.predicate(atom::SYSTEM, functor).ok()?;
            self[pred].is_library = true;
            match declaration.as_str() {
                "public" => {
                    self[pred].is_exported = true;
                    self.library.public.push(functor);
                }
                "dynamic" => self.set_kind(machine, pred, Kind::Dynamic),
                "meta_predicate" => {
                    let specify = |argument: &Term| MetaArgument::parse(&mut machine.atoms, argument.as_immediate()?);
                    self[pred].meta = Some(item.as_callable()?.1.iter().map(specify).collect::<Option<_>>()?);
                }
                _ => return None,
            }
        }
        Some(())
    }
}

/// Whether `item` is `[:|+]`, the declaration of the list that stands for `consult/1`.
fn is_consult(item: Term) -> bool {
    item.unpack(atom::DOT).is_some_and(|[first, _]| first.as_atom() == Some(atom::COLON))
}
