//! The choices in how a term is written.

use rustc_hash::FxHashMap;
use tain_compiler::syntax::MAX_PRIORITY;
use tain_vm::Cell;

/// The default is that of `write_term(Term, [])`.
#[derive(Clone, Debug)]
pub struct WriteOptions {
    pub quoted: bool,
    pub ignore_ops: bool,
    pub numbervars: bool,
    /// Whether a space follows each comma.
    pub spaced: bool,
    /// Whether `'$portrayed'(Text)` stands for its text.
    pub portrayed: bool,
    /// The greatest priority that the term may have without brackets.
    pub priority: u16,
    /// What lies deeper is written `...`. With 0 there is no such depth.
    pub max_depth: usize,
    /// The text is cut, and ends in `...`, after about this many bytes.
    pub max_length: usize,
    /// The names of dereferenced variables, and of the compound terms at which cycles close.
    pub variable_names: FxHashMap<Cell, String>,
}

impl Default for WriteOptions {
    fn default() -> WriteOptions {
        WriteOptions {
            quoted: false,
            ignore_ops: false,
            numbervars: false,
            spaced: false,
            portrayed: false,
            priority: MAX_PRIORITY,
            max_depth: 0,
            max_length: usize::MAX,
            variable_names: FxHashMap::default(),
        }
    }
}

impl WriteOptions {
    /// As `write/1`.
    pub fn plain() -> WriteOptions {
        WriteOptions { numbervars: true, ..WriteOptions::default() }
    }

    /// As `writeq/1`.
    pub fn quoted() -> WriteOptions {
        WriteOptions { quoted: true, ..WriteOptions::plain() }
    }

    /// As `write_canonical/1`.
    pub fn canonical() -> WriteOptions {
        WriteOptions { quoted: true, ignore_ops: true, ..WriteOptions::default() }
    }
}
