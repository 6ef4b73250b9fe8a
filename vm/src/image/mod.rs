//! The image format, which `docs/image-format.md` specifies: a program as terms, with its bytecode as a cache.
//!
//! This module knows declarations and properties only as terms; the runtime gives them their meaning. Reading trusts
//! nothing: whatever the bytes, it ends in well-formed records or an [`ImageError`], in time and memory in proportion
//! to them. A change to what is written needs a new [`VERSION`], and the readers of the earlier ones stay.

mod atoms;
mod bytes;
mod code;
mod header;
mod read;
mod terms;
mod write;

pub use code::FINGERPRINT;
pub use header::{ImageError, VERSION, is_image, seal};
pub use read::{Clauses, Entry, Image, SavedClause};
pub use terms::Endless;
pub use write::Writer;

/// Where a clause starts.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Place {
    /// The position of the source among those that the image declares.
    pub source: u32,
    pub line: u32,
    pub column: u32,
}

impl Place {
    fn next_line(self) -> Option<Place> {
        Some(Place { line: self.line.checked_add(1)?, ..self })
    }
}

/// What follows the header, in this order, each part after its length. A reader skips any further sections.
#[derive(Clone, Copy)]
enum Section {
    Atoms,
    Declarations,
    /// Where each predicate's entry, clauses and bytecode start in their sections, in a fixed width.
    Directory,
    Entries,
    Clauses,
    Code,
}

const SECTIONS: usize = Section::Code as usize + 1;

/// The bits of the number that opens a clause, for the parts that it has.
mod part {
    pub const PLACE: u64 = 1;
    /// With `PLACE`: the source and column are those of the last place, and the line is the next.
    pub const NEXT_LINE: u64 = 2;
    pub const NAMES: u64 = 4;
    pub const WRITTEN: u64 = 8;
    pub const ALL: u64 = PLACE | NEXT_LINE | NAMES | WRITTEN;
}
