//! The options that several commands share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueHint};

use crate::stop::{Outcome, Stop};

pub const DIALECTS: [&str; 5] = ["iso", "tain", "reflective", "rprolog", "demo"];
const MEMORY_LIMIT: &str = "TAIN_MEMORY_LIMIT";

/// The files of a program.
#[derive(Args, Default)]
pub struct Files {
    /// Source files, or an image; `-` is standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub paths: Vec<PathBuf>,

    /// Read the files in this dialect, whatever their extension
    #[arg(long, value_parser = DIALECTS)]
    pub dialect: Option<String>,
}

/// What a command that runs code may use.
#[derive(Args, Default)]
pub struct Limits {
    /// The most memory for terms, stacks, clauses and atoms, as in 512M or 4G [default: 1G]
    #[arg(long, value_name = "SIZE", env = MEMORY_LIMIT, value_parser = size)]
    pub memory_limit: Option<usize>,

    /// Stop after this many seconds; at the toplevel, for each query
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Collect garbage at every call, to test the collector
    #[arg(long, hide = true)]
    pub collect_always: bool,
}

impl Limits {
    /// The limits of a standalone executable, which has no options of its own to take them from.
    pub fn from_environment() -> Outcome<Limits> {
        let limit = std::env::var(MEMORY_LIMIT).ok().map(|text| size(&text)).transpose();
        let memory_limit = limit.map_err(|reason| Stop::Message(format!("{MEMORY_LIMIT} is wrong: {reason}")))?;
        Ok(Limits { memory_limit, ..Limits::default() })
    }
}

fn size(text: &str) -> Result<usize, String> {
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err("expected a number and K, M, G or T, as in 512M".into()),
    };
    let number: f64 = number.trim().parse().map_err(|_| "expected a number and K, M, G or T, as in 512M")?;
    let bytes = (number * (1u64 << shift) as f64) as usize;
    if (1 << 20..=1 << 40).contains(&bytes) { Ok(bytes) } else { Err("the limit must be from 1M to 1T".into()) }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a number of seconds above 0, as in 2.5".into())
}
