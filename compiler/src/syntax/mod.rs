//! Text to terms.

/// Everything that decides how text reads and how terms are written.
#[derive(Clone)]
pub struct Syntax {}

impl Syntax {
    pub fn new(_atoms: &mut tain_vm::Atoms) -> Syntax {
        Syntax {}
    }
}
