//! The toplevel on a terminal: line editing, history, completion, single keys after an answer, and Ctrl-C.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use console::{Key, Term};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use tain_runtime::{Engine, Interrupter};

use super::user::{Line, User};
use crate::stop::{Outcome, Stop};
use crate::{input, report};

const BANNER: &str =
    concat!("Tain ", env!("CARGO_PKG_VERSION"), ". Type help. for help, and halt. or Ctrl-D to leave.");
const HISTORY_LENGTH: usize = 1000;
/// The number of Ctrl-Cs that a query may leave unanswered before the process ends.
const PATIENCE: usize = 3;

pub struct Terminal {
    editor: Editor<Names, FileHistory>,
    history: Option<PathBuf>,
    interrupter: Interrupter,
    /// How often Ctrl-C has been pressed since the last prompt.
    interrupts: Arc<AtomicUsize>,
}

impl Terminal {
    pub fn new(interrupter: Interrupter) -> Outcome<Terminal> {
        let config = Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_LENGTH);
        let mut editor = config.and_then(|config| Editor::with_config(config.build())).map_err(trouble)?;
        let history = history_file();
        if let Some(path) = &history {
            // There is no history before the first session.
            let _ = editor.load_history(path);
        }
        let interrupts = Arc::new(AtomicUsize::new(0));
        let (count, signal) = (interrupts.clone(), interrupter.clone());
        let handler = move || {
            // The terminal has echoed the key, and left the line open.
            let _ = writeln!(io::stderr());
            if count.fetch_add(1, Ordering::Relaxed) >= PATIENCE {
                report::error("the query does not answer to Ctrl-C");
                std::process::exit(130);
            }
            signal.interrupt();
        };
        ctrlc::set_handler(handler).map_err(|error| Stop::Message(format!("cannot catch Ctrl-C: {error}")))?;
        writeln!(io::stdout(), "{BANNER}")?;
        Ok(Terminal { editor, history, interrupter, interrupts })
    }
}

/// `TAIN_HISTORY`, which may be empty to keep no history, or else a file in the home folder.
fn history_file() -> Option<PathBuf> {
    match std::env::var_os("TAIN_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => Some(std::env::home_dir()?.join(".tain_history")),
    }
}

fn trouble(error: ReadlineError) -> Stop {
    Stop::Message(format!("cannot use the terminal: {error}"))
}

impl User for Terminal {
    fn read_line(&mut self, engine: &mut Engine, is_first: bool) -> Outcome<Line> {
        if is_first {
            // What one query left unread of a line is not input for the next.
            engine.set_input(input::interruptible());
            self.editor.set_helper(Some(Names(engine.predicate_names())));
        }
        let line = self.editor.readline(if is_first { "?- " } else { "|  " });
        self.interrupter.withdraw();
        self.interrupts.store(0, Ordering::Relaxed);
        match line {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            Err(error) => Err(trouble(error)),
        }
    }

    fn wants_more(&mut self, _: &mut Engine) -> Outcome<bool> {
        loop {
            match Term::stdout().read_key_raw()? {
                Key::Char(';' | ' ' | 'n') | Key::Tab => return Ok(true),
                Key::Char('.' | 'q' | '\u{4}') | Key::Enter | Key::Escape | Key::CtrlC => return Ok(false),
                _ => {}
            }
        }
    }

    fn remember(&mut self, query: &str) {
        // A history that cannot be kept is no reason to disturb the session.
        let _ = self.editor.add_history_entry(query);
        if let Some(path) = &self.history {
            let _ = self.editor.append_history(path);
        }
    }
}

/// Completes the names of predicates, and inside quotes those of files.
struct Names(Vec<String>);

impl Completer for Names {
    type Candidate = Pair;

    fn complete(&self, line: &str, position: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        if before.matches('\'').count() % 2 == 1 {
            return FilenameCompleter::new().complete_path(line, position);
        }
        let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let names = self.0.iter().filter(|name| start < position && name.starts_with(&before[start..]));
        Ok((start, names.map(|name| Pair { display: name.clone(), replacement: name.clone() }).collect()))
    }
}

impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::Helper for Names {}
