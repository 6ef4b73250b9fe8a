//! The `tain` command. It holds no language semantics: it reads the arguments, drives an engine and shows results.

#![forbid(unsafe_code)]

mod commands;
mod executable;
mod input;
mod json;
mod options;
mod output;
mod profile;
mod progress;
mod proof;
mod report;
mod session;
mod stop;
mod toplevel;

use crate::commands::Arguments;

fn main() {
    let outcome = match executable::embedded_image() {
        Ok(Some(image)) => commands::run::embedded(image),
        Ok(None) => Arguments::from_command_line().run(),
        Err(stop) => Err(stop),
    };
    std::process::exit(outcome.map_or_else(stop::Stop::report, |()| 0));
}
