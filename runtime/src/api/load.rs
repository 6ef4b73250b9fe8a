//! Loading sources and images into an engine.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::engine::Engine;
use super::error::Error;
use super::internal::Source;
use crate::diagnostic::Diagnostic;
use crate::image;
use crate::value::Value;

impl Engine {
    /// Loads a source, then runs its `initialization` goals unless it has errors.
    ///
    /// `name` stands for it in diagnostics, and its extension picks the dialect. The clauses that have no errors are
    /// loaded even if others have. They replace those of an earlier source of the same name.
    ///
    /// ```
    /// use tain_runtime::{Engine, Error};
    ///
    /// let mut engine = Engine::new()?;
    /// let Err(Error::Load(faults)) = engine.load_text("sky.pl", "sky(blue).\nsky(grey.\n") else { panic!() };
    /// assert_eq!(faults[0].location.as_ref().unwrap().line, 2);
    /// assert!(engine.once("sky(blue)")?.is_some());
    /// # Ok::<(), Error>(())
    /// ```
    pub fn load_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.load_and_initialize(|engine| engine.load(Source::Text(name, text), None))
    }

    /// Like [`Engine::load_text`], for a source file or an image file.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.load_and_initialize(|engine| engine.load(Source::File(path.as_ref()), None))
    }

    /// Loads an image that `tain build` made, then runs its `initialization` goals.
    pub fn load_image(&mut self, bytes: impl Into<Vec<u8>>) -> Result<(), Error> {
        let earlier = self.driver.state.diagnostics.len();
        self.load_and_initialize(|engine| {
            engine.open_image("the image", bytes.into())?;
            engine.errors_since(earlier)
        })
    }

    fn load_and_initialize(&mut self, load: impl FnOnce(&mut Engine) -> Result<(), Error>) -> Result<(), Error> {
        // The goals of a source that has errors must not run with those of the next.
        load(self).inspect_err(|_| self.driver.state.program.initialization.clear())?;
        self.initialize()
    }

    fn open_image(&mut self, name: &str, bytes: Vec<u8>) -> Result<(), Error> {
        self.driver.state.extensions.get::<image::Given>().0 = bytes;
        self.call(&Value::compound("$load_image", [name])).map(drop)
    }

    /// Internal: loads `source` and leaves its `initialization` goals pending.
    #[doc(hidden)]
    pub fn load(&mut self, source: Source, dialect: Option<&str>) -> Result<(), Error> {
        let earlier = self.driver.state.diagnostics.len();
        let options = Value::List(dialect.into_iter().map(|name| Value::compound("dialect", [name])).collect());
        match source {
            Source::File(path) => {
                if let Some(bytes) = unless_plain_file(path)? {
                    return self.load(Source::Bytes(&path.to_string_lossy(), bytes), dialect);
                }
                self.driver.state.flags.given_file = Some(path.into());
                let loaded =
                    self.call(&Value::compound("$load_file", [path.to_string_lossy().as_ref().into(), options]));
                self.driver.state.flags.given_file = None;
                loaded?;
            }
            Source::Text(name, text) => {
                self.call(&Value::compound("$load_text", [name.into(), text.into(), options]))?;
            }
            Source::Bytes(name, bytes) if image::is_image(&bytes) => self.open_image(name, bytes)?,
            Source::Bytes(name, bytes) => {
                let (text, warning) = tain_compiler::syntax::decode_source(&bytes);
                let warning = warning.map(|warning| Diagnostic::warning(format!("{name}: {warning}")));
                self.driver.state.diagnostics.extend(warning);
                self.load(Source::Text(name, &text), dialect)?;
            }
        }
        self.errors_since(earlier)
    }

    /// Takes the diagnostics after the first `earlier`, if there is an error among them.
    fn errors_since(&mut self, earlier: usize) -> Result<(), Error> {
        let diagnostics = &mut self.driver.state.diagnostics;
        if diagnostics[earlier..].iter().any(Diagnostic::is_error) {
            return Err(Error::Load(diagnostics.split_off(earlier)));
        }
        Ok(())
    }

    /// Internal: runs the pending `initialization` goals.
    #[doc(hidden)]
    pub fn initialize(&mut self) -> Result<(), Error> {
        self.call(&"$initialize".into())?.map(drop).ok_or_else(|| self.failure("an initialization goal failed".into()))
    }

    /// The failure that the loader has just reported, or else one that says `message`.
    pub(super) fn failure(&mut self, message: String) -> Error {
        let reported = self.driver.state.diagnostics.pop_if(|diagnostic| diagnostic.is_error());
        Error::Failed(Box::new(reported.unwrap_or_else(|| Diagnostic::error(message))))
    }
}

/// The content of a pipe, which can be read only once, or of a file whose name no atom can spell. Anything else is
/// left to the loader, which also tries the extensions that a source's name may lack.
fn unless_plain_file(path: &Path) -> Result<Option<Vec<u8>>, Error> {
    let read = || {
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        if file.metadata()?.is_file() && path.to_str().is_some() {
            return Ok(None);
        }
        file.read_to_end(&mut bytes).map(|_| Some(bytes))
    };
    read().or_else(|error: io::Error| match error.kind() {
        io::ErrorKind::NotFound if !path.as_os_str().is_empty() => Ok(None),
        kind => Err(Error::load(Diagnostic::error(format!("cannot read {}: {kind}", path.display())))),
    })
}
