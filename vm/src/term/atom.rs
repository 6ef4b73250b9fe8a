//! The atom table, and the atoms that the machine and the compiler know by name.
//!
//! An atom is either *pinned*, and lives as long as the table, or *transient*, and is reclaimed once no term
//! holds it. Rust code that keeps an [`Atom`] outside a term beyond one built-in call must pin it.

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;
use std::hash::BuildHasher;

/// An interned piece of text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Atom(pub(crate) u32);

impl Atom {
    /// The atom's position in its table.
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether no text interns to this atom, so that only a dialect's own syntax or Tain itself can produce it.
    pub const fn is_reserved(self) -> bool {
        self.0 < RESERVED
    }

    /// The reserved atom at `index`. Images store these indices, so their order never changes.
    pub fn reserved(index: usize) -> Option<Atom> {
        (index < RESERVED as usize).then_some(Atom(index as u32))
    }
}

macro_rules! known_atoms {
    ($($(#[$doc:meta])* $name:ident = $text:literal,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Known { $($name),* }
        $($(#[$doc])* pub const $name: Atom = Atom(Known::$name as u32);)*
        const KNOWN: &[&str] = &[$($text),*];
    };
}

const RESERVED: u32 = NIL.0;

known_atoms! {
    /// The functor of a compound name, `Symbol @ Arguments`.
    AT = "@",
    /// The functor of an up expression that is to be evaluated.
    UP = "/\\",
    /// The functor of a down expression that is to be evaluated.
    DOWN = "\\/",
    /// The module of the built-ins and the library. As no program can spell it, none can call what is private there.
    LIBRARY = "$library",
    NIL = "[]", DOT = ".", CURLY = "{}", EMPTY = "", COMMA = ",", SEMICOLON = ";", BAR = "|", ARROW = "->",
    SOFT_ARROW = "*->", NOT = "\\+", CUT = "!", NECK = ":-", QUERY = "?-", GRAMMAR = "-->", COLON = ":",
    TRUE = "true", FALSE = "false", FAIL = "fail", CALL = "call", ONCE = "once", PHRASE = "phrase",
    EQUALS = "=", NOT_EQUALS = "\\=", IDENTICAL = "==", NOT_IDENTICAL = "\\==", LESS = "<", GREATER = ">",
    IS = "is", PLUS = "+", MINUS = "-", STAR = "*", SLASH = "/", DOUBLE_SLASH = "//", CARET = "^",
    QUESTION = "?", UNDERSCORE = "_", ERROR = "error", CONTEXT = "context", USER = "user",
    END_OF_FILE = "end_of_file", NUMBERED_VAR = "$VAR", ATT = "att", LAZY = "$lazy",
}

struct Entry {
    /// A short text is held in place.
    text: SmolStr,
    chars: u32,
    life: Life,
}

#[derive(Clone, Copy, PartialEq)]
enum Life {
    Pinned,
    Transient,
    Free,
}

/// The atoms of one machine.
pub struct Atoms {
    entries: Vec<Entry>,
    by_text: HashTable<(Digest, u32)>,
    free: Vec<u32>,
    bytes: usize,
    /// The atom of each ASCII character.
    ascii: Vec<Atom>,
}

const ENTRY_BYTES: usize = size_of::<Entry>() + 40;

/// A text's length and up to eleven of its bytes. It is all of a short text, so that most lookups need not wait for the
/// entry and its text to come from memory.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Digest([u32; 3]);

impl Digest {
    const WHOLE: usize = 11;

    #[inline]
    fn of(text: &str) -> Digest {
        let (bytes, length) = (text.as_bytes(), text.len());
        let word = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
        let [first, second, last] = match length {
            0 => [0; 3],
            1..4 => [0, length / 2, length - 1].map(|at| bytes[at].into()),
            4..8 => [word(0), word(length - 4), 0],
            _ => [word(0), word(4), word(length - 4) >> 8],
        };
        Digest([first, second, last << 8 | length.min(255) as u32])
    }

    /// The hash of the text that this is the digest of. That text is asked for only if it is long.
    #[inline]
    fn hash<'t>(self, text: impl FnOnce() -> &'t str) -> u64 {
        let is_whole = usize::from(self.0[2] as u8) <= Digest::WHOLE;
        if is_whole { FxBuildHasher.hash_one(self.0) } else { FxBuildHasher.hash_one(text()) }
    }
}

static ASCII: [u8; 128] = {
    let (mut codes, mut code) = ([0; 128], 0);
    while code < 128 {
        codes[code] = code as u8;
        code += 1;
    }
    codes
};

impl Default for Atoms {
    fn default() -> Self {
        let (entries, by_text) = (Vec::with_capacity(2048), HashTable::with_capacity(2048));
        let mut atoms = Atoms { entries, by_text, free: Vec::new(), bytes: 0, ascii: Vec::new() };
        let (reserved, ordinary) = KNOWN.split_at(RESERVED as usize);
        for &text in reserved {
            atoms.entries.push(Entry { text: text.into(), chars: text.len() as u32, life: Life::Pinned });
        }
        for &text in ordinary {
            atoms.intern_static(text);
        }
        let all = str::from_utf8(&ASCII).unwrap_or_default();
        atoms.ascii = (0..all.len()).map(|code| atoms.intern_static(&all[code..=code])).collect();
        atoms
    }
}

impl Atoms {
    /// A table for reading the library's own sources, in which the text of [`LIBRARY`] is that atom.
    pub fn for_library() -> Atoms {
        let mut atoms = Atoms::default();
        atoms.index(LIBRARY);
        atoms
    }

    /// The atom for `text`, pinned.
    pub fn intern(&mut self, text: &str) -> Atom {
        let atom = self.transient(text);
        self.pin(atom)
    }

    /// Like [`Atoms::intern`], without copying the text.
    pub fn intern_static(&mut self, text: &'static str) -> Atom {
        let atom = self.find(text).unwrap_or_else(|| self.add(SmolStr::new_static(text)));
        self.pin(atom)
    }

    /// The atom for `text`, which lives only while a term holds it, unless it is pinned already.
    pub fn transient(&mut self, text: &str) -> Atom {
        self.find(text).unwrap_or_else(|| self.add(text.into()))
    }

    /// The atom of one character, which may be transient.
    #[inline]
    pub fn character(&mut self, character: char) -> Atom {
        self.ascii
            .get(character as usize)
            .copied()
            .unwrap_or_else(|| self.transient(character.encode_utf8(&mut [0; 4])))
    }

    /// The atoms of the ASCII characters, by their codes.
    pub fn ascii(&self) -> &[Atom] {
        &self.ascii
    }

    /// Keeps `atom` for good.
    pub fn pin(&mut self, atom: Atom) -> Atom {
        self.entries[atom.index()].life = Life::Pinned;
        atom
    }

    /// The atom for `text`, if there is one.
    pub fn find(&self, text: &str) -> Option<Atom> {
        let digest = Digest::of(text);
        let is_same = |&(known, id): &(Digest, u32)| {
            known == digest && (text.len() <= Digest::WHOLE || self.entries[id as usize].text == text)
        };
        self.by_text.find(digest.hash(|| text), is_same).map(|&(_, id)| Atom(id))
    }

    #[inline]
    pub fn text(&self, atom: Atom) -> &str {
        &self.entries[atom.index()].text
    }

    /// The number of characters in `atom`. It equals the length of its text exactly when that is ASCII.
    #[inline]
    pub fn char_count(&self, atom: Atom) -> usize {
        self.entries[atom.index()].chars as usize
    }

    /// The memory that the table holds.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The number of atoms alive.
    pub fn count(&self) -> usize {
        self.entries.len() - self.free.len()
    }

    /// One more than the greatest index of any atom.
    pub fn capacity(&self) -> usize {
        self.entries.len()
    }

    fn add(&mut self, text: SmolStr) -> Atom {
        self.bytes += text.len() + ENTRY_BYTES;
        let entry = Entry { chars: text.chars().count() as u32, text, life: Life::Transient };
        let id = self.free.pop().unwrap_or(self.entries.len() as u32);
        match self.entries.get_mut(id as usize) {
            Some(slot) => *slot = entry,
            None => self.entries.push(entry),
        }
        self.index(Atom(id));
        Atom(id)
    }

    /// Lets `atom` be found by its text.
    #[inline]
    fn index(&mut self, Atom(id): Atom) {
        let hash = |&(digest, id): &(Digest, u32)| digest.hash(|| &self.entries[id as usize].text);
        let key = (Digest::of(&self.entries[id as usize].text), id);
        self.by_text.insert_unique(hash(&key), key, hash);
    }

    /// Frees the transient atoms whose index is not marked in `used`.
    pub fn sweep(&mut self, used: &[bool]) {
        for (id, entry) in self.entries.iter_mut().enumerate() {
            if entry.life == Life::Transient && !used[id] {
                let code = Digest::of(&entry.text).hash(|| &entry.text);
                if let Ok(found) = self.by_text.find_entry(code, |&(_, other)| other as usize == id) {
                    found.remove();
                }
                self.bytes -= entry.text.len() + ENTRY_BYTES;
                *entry = Entry { text: "".into(), chars: 0, life: Life::Free };
                self.free.push(id as u32);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_texts_that_differ_anywhere_have_different_digests() {
        let changed = |length, at| (0..length).map(|index| if index == at { 'a' } else { '\0' }).collect::<String>();
        let texts: Vec<_> =
            (0..=Digest::WHOLE).flat_map(|length| (0..=length).map(move |at| changed(length, at))).collect();
        for text in &texts {
            assert_eq!(texts.iter().filter(|other| Digest::of(other) == Digest::of(text)).count(), 1, "{text:?}");
        }
    }
}
