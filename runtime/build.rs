//! Compiles the library to an image that is linked in, so that an engine starts without reading any text.
//!
//! No goal can run here, so the library's only directives are `public`, `dynamic`, `meta_predicate` and `op`.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use bumpalo::Bump;
use tain_compiler::grammar::translate_rule;
use tain_compiler::reflect::{Expander, Scope, split_clause};
use tain_compiler::syntax::{Dialect, LineIndex, OperatorKind, ReadTerm, Syntax, read};
use tain_compiler::term::{Recorder, Term};
use tain_compiler::{Options, compile_predicate};
use tain_vm::image::Writer;
use tain_vm::{Atoms, Functor, Record, atom};

#[derive(Default)]
struct Predicate<'a> {
    /// The file that has its clauses.
    file: Option<&'a Path>,
    clauses: Vec<Record>,
    meta: Option<&'a [Term<'a>]>,
    is_dynamic: bool,
    is_public: bool,
}

struct Library<'a> {
    arena: &'a Bump,
    atoms: Atoms,
    recorder: Recorder,
    predicates: BTreeMap<(String, usize), Predicate<'a>>,
}

impl<'a> Library<'a> {
    fn read(&mut self, path: &'a Path) -> Result<(), Box<dyn Error>> {
        let (text, mut offset) = (fs::read_to_string(path)?, 0);
        let mut syntax = Syntax::new(&mut self.atoms);
        syntax.set_dialect(Dialect::from_path(path));
        let located = |start, message: &str| {
            let (line, column) = LineIndex::new(&text).position(&text, start);
            format!("{}:{line}:{column}: {message}", path.display())
        };
        while let Some(clause) = read(self.arena, &mut self.atoms, &syntax, &text, &mut offset)
            .map_err(|error| located(error.span.start, &error.message))?
        {
            let taken = match clause.term.unpack(atom::NECK) {
                Some([directive]) => self.directive(&mut syntax, directive).ok_or("the library has no such directive"),
                None => self.clause(path, syntax.dialect, clause),
            };
            taken.map_err(|message| located(clause.term.span.start, message))?;
        }
        Ok(())
    }

    fn predicate(&mut self, functor: Functor) -> &mut Predicate<'a> {
        self.predicates.entry((self.atoms.text(functor.name).into(), functor.arity as usize)).or_default()
    }

    fn clause(&mut self, path: &'a Path, dialect: Dialect, read: ReadTerm<'a>) -> Result<(), &'static str> {
        let mut term = read.term;
        if let Some([head, body]) = term.unpack(atom::GRAMMAR) {
            let translated = translate_rule(self.arena, head, body, &mut (read.variables.len() as u32));
            term = translated.map_err(|_| "this is not a grammar rule")?;
        }
        if dialect != Dialect::Iso {
            term = Expander::new(self.arena, &mut self.atoms, Scope::LIBRARY).clause(term).unwrap_or(term);
        }
        let (head, body) = split_clause(term);
        let (name, arguments) = head.as_callable().ok_or("this is not a clause")?;
        let record = self.recorder.record(arguments.iter().copied().chain([body]));
        let predicate = self.predicate(Functor::new(name, arguments.len()));
        if *predicate.file.get_or_insert(path) != path {
            return Err("another file of the library defines this predicate");
        }
        // A program's image holds every clause of such a predicate, so these would come twice.
        if predicate.is_dynamic {
            return Err("a dynamic predicate of the library starts without clauses");
        }
        predicate.clauses.push(record);
        Ok(())
    }

    fn directive(&mut self, syntax: &mut Syntax, directive: Term<'a>) -> Option<()> {
        let (name, arguments) = directive.as_callable()?;
        let declaration = self.atoms.text(name).to_owned();
        if let ("op", &[priority, kind, name]) = (declaration.as_str(), arguments) {
            let kind = OperatorKind::from_name(self.atoms.text(kind.as_atom()?))?;
            return syntax.operators.set(name.as_atom()?, priority.as_int()? as u16, kind).ok();
        }
        let mut items = arguments.to_vec();
        while let Some(item) = items.pop() {
            // The list `[:|+]` is itself a declaration, of the goal that consults files.
            let list = item.unpack(atom::DOT).filter(|[first, _]| first.as_atom() != Some(atom::COLON));
            if let Some(parts) = item.unpack::<2>(atom::COMMA).or(list) {
                items.extend(parts);
                continue;
            }
            match declaration.as_str() {
                _ if item.as_atom() == Some(atom::NIL) => {}
                "public" => self.predicate(indicated(item)?).is_public = true,
                "dynamic" => self.predicate(indicated(item)?).is_dynamic = true,
                "meta_predicate" => self.predicate(item.functor()?).meta = Some(item.as_callable()?.1),
                _ => return None,
            }
        }
        Some(())
    }

    fn image(&mut self) -> Option<Vec<u8>> {
        let mut writer = Writer::default();
        for ((name, arity), predicate) in &self.predicates {
            let functor = Functor::new(self.atoms.intern(name), *arity);
            let properties = [
                predicate.is_dynamic.then_some(("dynamic", &[][..])),
                predicate.file.map(|_| ("static", &[][..])),
                predicate.meta.map(|arguments| ("meta", arguments)),
            ];
            let property = |(name, arguments)| Term::compound(self.arena, self.atoms.intern(name), arguments);
            let properties: Vec<_> = properties.into_iter().flatten().map(property).collect();
            let properties = self.recorder.record([Term::list(self.arena, &properties, Term::atom(atom::NIL))]);
            writer.predicate(atom::LIBRARY, functor, &properties).ok()?;
            predicate.clauses.iter().try_for_each(|clause| writer.clause(clause, None, None, &[])).ok()?;
            if predicate.file.is_some() {
                let clauses: Vec<_> = predicate.clauses.iter().collect();
                let code = compile_predicate(&mut self.atoms, atom::LIBRARY, functor, &clauses, &Options::default());
                writer.code(&code).ok()?;
            }
        }
        writer.finish(&self.atoms)
    }
}

/// The predicate that `Name/Arity` or `Name//Arity` stands for.
fn indicated(item: Term) -> Option<Functor> {
    let ([name, arity], extra) = match item.unpack(atom::SLASH) {
        Some(parts) => (parts, 0),
        None => (item.unpack(atom::DOUBLE_SLASH)?, 2),
    };
    Some(Functor::new(name.as_atom()?, arity.as_int()? as usize + extra))
}

/// The Prolog and Tain files directly in `folder`, sorted by name.
fn sources(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|end| end == "pl" || end == "tn" || end == "rp"));
    paths.sort();
    Ok(paths)
}

fn build() -> Result<(), Box<dyn Error>> {
    let folder = |variable| PathBuf::from(env::var_os(variable).expect("cargo sets it"));
    let (home, out) = (folder("CARGO_MANIFEST_DIR").join("library"), folder("OUT_DIR"));

    let (arena, paths) = (Bump::new(), sources(&home)?);
    let (atoms, (recorder, predicates)) = (Atoms::for_library(), Default::default());
    let mut library = Library { arena: &arena, atoms, recorder, predicates };
    paths.iter().try_for_each(|path| library.read(path))?;
    fs::write(out.join("library.tbc"), library.image().ok_or("the library is too big for an image")?)?;

    let public: Vec<_> = library.predicates.iter().filter(|entry| entry.1.is_public).map(|entry| entry.0).collect();
    fs::write(out.join("public.rs"), format!("&{public:?}"))?;

    let row = |path: &PathBuf| format!("({:?}, include_str!({path:?})),\n", path.file_name().unwrap_or_default());
    let rows: String = sources(&home.join("include"))?.iter().map(row).collect();
    Ok(fs::write(out.join("includes.rs"), format!("&[{rows}]"))?)
}

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=library");
    build().inspect_err(|error| eprintln!("{error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
