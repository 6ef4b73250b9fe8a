//! The toplevel: reads a query, shows its answers one by one, and reads the next.
//!
//! Nothing but `halt`, the end of the input or a broken output ends it: the program survives every error.

mod pipe;
mod terminal;
mod user;

use std::io::IsTerminal;

use tain_runtime::Error;
use tain_runtime::internal::Detail;

use self::user::{Line, User};
use crate::options::Files;
use crate::report;
use crate::session::Session;
use crate::stop::{Outcome, Stop};

pub fn run(session: &mut Session, files: &Files) -> Outcome {
    let mut user: Box<dyn User> = match std::io::stdin().is_terminal() && std::io::stdout().is_terminal() {
        true => Box::new(terminal::Terminal::new(session.engine.interrupter())?),
        false => Box::new(pipe::Pipe::default()),
    };
    survive(session, |session| session.load(files))?;
    survive(session, |session| session.initialize())?;
    let mut typed = String::new();
    while let Some(goal) = next_query(session, user.as_mut(), &mut typed)? {
        user.remember(goal.trim());
        survive(session, |session| answer(session, user.as_mut(), goal.trim()))?;
    }
    Ok(())
}

/// Does `step`, and reports whatever stops it, unless that must end the toplevel.
fn survive(session: &mut Session, step: impl FnOnce(&mut Session) -> Outcome) -> Outcome {
    let outcome = step(session);
    if let Err(Stop::Engine(Error::Halted(_) | Error::Io(_))) = outcome {
        return outcome;
    }
    session.engine.print_on_new_line("")?;
    report::gathered(&mut session.engine);
    if let Err(stop) = outcome {
        session.engine.restore_streams();
        stop.report();
    }
    Ok(())
}

/// Takes one whole query from the start of `typed`, reading lines into it until it holds one.
fn next_query(session: &mut Session, user: &mut dyn User, typed: &mut String) -> Outcome<Option<String>> {
    let mut scanner = session.engine.clause_scanner();
    loop {
        if let Some(end) = scanner.find_end(typed) {
            return Ok(Some(typed.drain(..end).collect()));
        }
        if !scanner.has_started() {
            typed.clear();
            scanner = session.engine.clause_scanner();
        }
        match user.read_line(&mut session.engine, typed.is_empty())? {
            Line::Text(line) => typed.extend([&line, "\n"]),
            Line::Cancelled => {
                typed.clear();
                scanner = session.engine.clause_scanner();
            }
            Line::End => return Ok(scanner.has_started().then(|| std::mem::take(typed))),
        }
    }
}

fn answer(session: &mut Session, user: &mut dyn User, goal: &str) -> Outcome {
    let mut answers = session.engine.open(goal, &[], Detail::Text)?;
    while let Some(answer) = answers.next().transpose()? {
        report::gathered(answers.engine());
        let text = answer.to_string();
        if answers.is_finished() {
            // A period straight after a symbol would read as part of it.
            let gap = if text.ends_with(|c| "+-*/\\^<>=~:.?@#&$".contains(c)) { " " } else { "" };
            return Ok(answers.engine().print_on_new_line(&format!("{text}{gap}.\n"))?);
        }
        answers.engine().print_on_new_line(&format!("{text} "))?;
        let wants_more = user.wants_more(answers.engine())?;
        answers.engine().print(if wants_more { ";\n" } else { ".\n" })?;
        if !wants_more {
            return Ok(());
        }
    }
    report::gathered(answers.engine());
    Ok(answers.engine().print_on_new_line("false.\n")?)
}
