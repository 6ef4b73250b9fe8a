//! A whole program as an image: what `docs/image-format.md` calls its declarations and properties.
//!
//! Whatever a release saves, every later one must open. So a term's meaning never changes; a new kind of state gets a
//! new term, which an earlier release refuses by name. State that only the library knows is in `library/image.pl`.

mod open;
mod save;

use tain_compiler::syntax::Naming;
pub use tain_vm::image::is_image;

pub use open::{BUILTINS, Given};
pub use save::save;

/// The namings that are not a user's.
const NAMINGS: [(&str, Naming); 4] = [
    ("standard", Naming::Standard),
    ("identity", Naming::Identity),
    ("reflective", Naming::Reflective),
    ("rprolog", Naming::RProlog),
];
