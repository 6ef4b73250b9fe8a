//! The texts that the program came from, and where in them each clause stands.
//!
//! The machine keeps one word, a [`Tag`], with each clause. The place of a clause without named variables fits in that
//! word, so a table of facts costs nothing here.

use std::ops::{Index, IndexMut};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use tain_compiler::syntax::{Dialect, LineIndex, Naming};
use tain_vm::{Atom, Error, PredId, Result, atom};

use crate::diagnostic::Location;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Debug)]
pub struct SourceId(u32);
entity_impl!(SourceId);

/// A place in a source. Lines and columns count from 1.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Origin {
    pub source: SourceId,
    pub line: u32,
    pub column: u32,
}

/// An [`Origin`] and the names of a clause's variables, in one word.
pub type Tag = u64;

/// The tag of a clause that no source gave.
pub const NO_ORIGIN: Tag = 0;

const COLUMN_BITS: u32 = 14;
const LINE_BITS: u32 = 29;
/// Set if the bits below are an index into [`Source::details`].
const DETAILED: Tag = 1 << (LINE_BITS + COLUMN_BITS);
const SOURCE_SHIFT: u32 = LINE_BITS + COLUMN_BITS + 1;
const MAX_SOURCES: usize = (1 << (64 - SOURCE_SHIFT)) - 1;
/// A line longer than this many bytes is of no use as an excerpt.
const MAX_EXCERPT: usize = 2000;

/// A file or a text. One that is included has a source for each file that includes it.
pub struct Source {
    /// As the user would write it.
    pub name: String,
    /// The canonical path, if this is a file.
    pub path: Option<PathBuf>,
    pub modified: Option<SystemTime>,
    pub dialect: Dialect,
    pub naming: Naming,
    /// The source whose loading read this one: itself, unless it was included.
    pub file: SourceId,
    /// The module that the file declares, or else the one that it was loaded into.
    pub module: Atom,
    pub declares_module: bool,
    /// Whether its clauses have been taken out again.
    pub is_unloaded: bool,
    /// Whether an image declared it, so that its text was not read.
    pub is_from_image: bool,
    /// The predicates that the file gave clauses or declarations.
    pub predicates: Vec<PredId>,
    text: Option<Arc<String>>,
    lines: OnceLock<LineIndex>,
    details: Vec<(u32, u32, Box<[Atom]>)>,
}

impl Source {
    /// The text, unless it was too large to keep or the program came from an image.
    pub fn text(&self) -> Option<&Arc<String>> {
        self.text.as_ref()
    }

    pub fn set_text(&mut self, text: Option<Arc<String>>) {
        (self.text, self.lines) = (text, OnceLock::new());
    }

    /// The offset in the text at which `line` starts.
    pub fn line_start(&self, line: u32) -> Option<usize> {
        let text = self.text()?;
        Some(self.lines.get_or_init(|| LineIndex::new(text)).line_start(line)? as usize)
    }

    /// The line that holds byte `offset` of the text.
    pub fn line_of(&self, offset: u32) -> Option<u32> {
        let text = self.text()?;
        Some(self.lines.get_or_init(|| LineIndex::new(text)).line(offset))
    }

    fn excerpt(&self, line: u32) -> Option<&str> {
        let rest = &self.text()?[self.line_start(line)?..];
        let near = &rest[..rest.floor_char_boundary(MAX_EXCERPT)];
        near.split_once('\n').map(|(line, _)| line).or((near.len() == rest.len()).then_some(near))
    }
}

#[derive(Default)]
pub struct Sources {
    all: PrimaryMap<SourceId, Source>,
    /// By path, or else name, and by the including file.
    by_identity: FxHashMap<(PathBuf, Option<SourceId>), SourceId>,
}

impl Sources {
    /// The source with this path, or else this name, made if it is new.
    pub fn add(&mut self, name: &str, path: Option<PathBuf>, included_in: Option<SourceId>) -> Result<SourceId> {
        let identity = (path.clone().unwrap_or_else(|| name.into()), included_in);
        if let Some(&known) = self.by_identity.get(&identity) {
            return Ok(known);
        }
        if self.all.len() == MAX_SOURCES {
            return Err(Error::resource("source_files"));
        }
        let id = self.all.next_key();
        self.by_identity.insert(identity, id);
        Ok(self.all.push(Source {
            name: name.to_owned(),
            path,
            modified: None,
            dialect: Dialect::Iso,
            naming: Naming::Standard,
            file: included_in.unwrap_or(id),
            module: atom::USER,
            declares_module: false,
            is_from_image: false,
            is_unloaded: false,
            predicates: Vec::new(),
            text: None,
            lines: OnceLock::new(),
            details: Vec::new(),
        }))
    }

    /// The loaded file with this canonical path, or the text with this name.
    pub fn find(&self, identity: &Path) -> Option<SourceId> {
        self.by_identity.get(&(identity.to_owned(), None)).copied()
    }

    /// Frees what the tags of a file's clauses refer to, once those are erased.
    pub(super) fn forget(&mut self, file: SourceId) {
        for source in self.all.values_mut().filter(|source| source.file == file) {
            source.details.clear();
        }
        (self.all[file].is_unloaded, self.all[file].declares_module) = (true, false);
    }

    pub fn iter(&self) -> impl Iterator<Item = (SourceId, &Source)> {
        self.all.iter()
    }

    /// Every file that was read, included ones too.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.all.values().filter_map(|source| source.path.as_deref())
    }

    /// The tag for a clause at `origin`. `variables` are pinned and in order of first occurrence, `_` for an anonymous
    /// one; there may be none.
    pub fn tag(&mut self, Origin { source, line, column }: Origin, variables: &[Atom]) -> Tag {
        let high = (source.index() as Tag + 1) << SOURCE_SHIFT;
        if variables.iter().all(|&name| name == atom::UNDERSCORE)
            && line >> LINE_BITS == 0
            && column >> COLUMN_BITS == 0
        {
            return high | Tag::from(line) << COLUMN_BITS | Tag::from(column);
        }
        let details = &mut self.all[source].details;
        details.push((line, column, variables.into()));
        high | DETAILED | (details.len() - 1) as Tag
    }

    /// The source of a clause. This is quicker than [`Sources::origin`].
    pub fn source_of(&self, tag: Tag) -> Option<SourceId> {
        Some(SourceId::new(((tag >> SOURCE_SHIFT) as usize).checked_sub(1)?))
    }

    fn details(&self, tag: Tag) -> Option<&(u32, u32, Box<[Atom]>)> {
        self.all[self.source_of(tag)?].details.get((tag & (DETAILED - 1)) as usize).filter(|_| tag & DETAILED != 0)
    }

    pub fn origin(&self, tag: Tag) -> Option<Origin> {
        let (line, column) = match tag & DETAILED {
            0 => (((tag & (DETAILED - 1)) >> COLUMN_BITS) as u32, tag as u32 & ((1 << COLUMN_BITS) - 1)),
            _ => self.details(tag).map(|&(line, column, _)| (line, column))?,
        };
        Some(Origin { source: self.source_of(tag)?, line, column })
    }

    /// The names of a clause's variables in order of first occurrence, or none at all if none has a name.
    pub fn variable_names(&self, tag: Tag) -> &[Atom] {
        self.details(tag).map_or(&[], |(_, _, names)| names)
    }

    /// `origin` as a diagnostic shows it.
    pub fn location(&self, origin: Origin) -> Location {
        let source = &self.all[origin.source];
        let text = source.excerpt(origin.line).unwrap_or_default().to_owned();
        Location { text, ..Location::new(&source.name, origin.line as usize, origin.column as usize) }
    }

    /// Where the clause with this tag starts.
    pub fn locate(&self, tag: Tag) -> Option<Location> {
        self.origin(tag).map(|origin| self.location(origin))
    }
}

impl Index<SourceId> for Sources {
    type Output = Source;

    fn index(&self, id: SourceId) -> &Source {
        &self.all[id]
    }
}

impl IndexMut<SourceId> for Sources {
    fn index_mut(&mut self, id: SourceId) -> &mut Source {
        &mut self.all[id]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tag_gives_back_its_origin_and_names() {
        let mut sources = Sources::default();
        sources.add("first", None, None).unwrap();
        let source = sources.add("second", None, None).unwrap();
        for (line, column) in [(1, 1), (500_000, 80), (u32::MAX, 1), (1, u32::MAX)] {
            for names in [&[][..], &[atom::TRUE, atom::UNDERSCORE]] {
                let origin = Origin { source, line, column };
                let tag = sources.tag(origin, names);
                assert_eq!((sources.origin(tag), sources.variable_names(tag)), (Some(origin), names));
            }
        }
        assert_eq!(sources.origin(NO_ORIGIN), None);
    }
}
