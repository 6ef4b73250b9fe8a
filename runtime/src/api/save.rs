//! Saving an engine's program as an image.

use tain_vm::atom;

use super::engine::Engine;
use super::error::Error;
use super::internal::Detail;
use crate::image;
use crate::program::{Initialization, NO_ORIGIN};

#[doc(hidden)]
impl Engine {
    /// Internal: the image of the program, which runs `goal` after its `initialization` goals. `step` is told how many
    /// predicates are done, of how many.
    pub fn save(&mut self, goal: Option<&str>, step: &mut dyn FnMut(usize, usize)) -> Result<Vec<u8>, Error> {
        if let Some(goal) = goal {
            let query = self.open(goal, &[], Detail::Nothing)?;
            let (goal, heap) = (query.run.root(0), &mut query.run.engine.driver.machine.heap);
            let goal = heap.new_compound(atom::COLON, &[atom::LIBRARY.into(), goal]);
            let goal = goal.and_then(|goal| heap.capture(&[goal], false)).map_err(Error::from_fault)?;
            drop(query);
            self.driver.state.program.initialization.push(Initialization { goal, tag: NO_ORIGIN, is_main: true });
        }
        let mut run = self.start(|machine| {
            let terms = machine.heap.new_var()?;
            Ok(vec![machine.heap.new_compound(machine.atoms.intern_static("$saved_terms"), &[terms])?, terms])
        })?;
        run.advance()?;
        let (terms, driver) = (run.root(1), &mut run.engine.driver);
        let terms = driver.machine.heap.list_items(terms).map_err(Error::from_fault)?;
        image::save(&mut driver.machine, &mut driver.state, &terms, step).map_err(|refusal| Error::load(*refusal))
    }
}
