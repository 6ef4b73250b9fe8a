//! A profile as a table for a terminal.

use std::fmt::{self, Display, Formatter};

use super::report::{Counts, Kind, Place, Profile, Row};

/// How many instructions, and how many pairs of them, are listed.
const OPCODES: usize = 25;
/// Longer names push their own line to the right instead of widening the column.
const NAME_WIDTH: usize = 40;

pub struct Table<'p> {
    pub profile: &'p Profile,
    /// The most rows to show.
    pub top: usize,
    /// Whether each row is followed by its clauses, callers and callees.
    pub has_details: bool,
}

/// One line: a name, numbers, and a place.
struct Line {
    name: String,
    numbers: Vec<String>,
    place: String,
}

impl Table<'_> {
    pub const USUAL_TOP: usize = 25;

    fn share(&self, seconds: f64) -> String {
        if seconds > 0.0 { format!("{:.1}%", 100.0 * seconds / self.profile.seconds) } else { "-".to_owned() }
    }

    fn line(&self, name: String, times: [Option<f64>; 2], counts: Option<Counts>, place: Option<Place>) -> Line {
        let mut numbers = times.map(|time| time.map(|time| self.share(time)).unwrap_or_default()).to_vec();
        if let Some(counts) = counts.filter(|_| self.profile.is_counted) {
            numbers.extend(counts.values().map(thousands));
        }
        Line { name, numbers, place: place.map(|place| self.profile.place_text(place)).unwrap_or_default() }
    }

    fn row(&self, row: &Row, lines: &mut Vec<Line>) {
        let counts = (row.kind != Kind::System).then_some(row.counts);
        let mut line =
            self.line(row.name.clone(), [Some(row.self_seconds), Some(row.total_seconds)], counts, row.place);
        if !matches!(row.kind, Kind::Predicate | Kind::System | Kind::Waking) {
            line.place = format!("{} ({})", line.place, row.kind.name().replace('_', " ")).trim_start().to_owned();
        }
        lines.push(line);
        if !self.has_details {
            return;
        }
        for clause in &row.clauses {
            let name = clause.number.map_or("  clause".to_owned(), |number| format!("  clause {number}"));
            lines.push(self.line(name, [Some(clause.self_seconds), None], Some(clause.counts), clause.place));
        }
        for (heading, others) in [("called by", &row.callers), ("calls", &row.callees)] {
            for &(other, seconds) in others {
                let name = format!("  {heading} {}", self.profile.rows[other].name);
                lines.push(self.line(name, [None, Some(seconds)], None, None));
            }
        }
    }

    fn write_rows(&self, f: &mut Formatter) -> fmt::Result {
        let counted: &[&str] = if self.profile.is_counted { &Counts::NAMES } else { &[] };
        let headings = ["self", "total"].iter().chain(counted).map(|&name| name.to_owned());
        let mut lines = vec![Line { name: "predicate".into(), numbers: headings.collect(), place: "where".into() }];
        self.profile.rows.iter().take(self.top).for_each(|row| self.row(row, &mut lines));
        let name_width = lines.iter().map(|line| line.name.chars().count()).max().unwrap_or(0).min(NAME_WIDTH);
        let width = |column| lines.iter().filter_map(|line| line.numbers.get(column).map(String::len)).max();
        let widths: Vec<usize> = (0..).map_while(width).collect();
        for line in &lines {
            let mut text = format!("{:name_width$}", line.name);
            for (column, width) in widths.iter().enumerate() {
                text += &format!("  {:>width$}", line.numbers.get(column).map_or("", String::as_str));
            }
            writeln!(f, "{}", format!("{text}  {}", line.place).trim_end())?;
        }
        match self.profile.rows.len().saturating_sub(self.top) {
            0 => Ok(()),
            more => writeln!(f, "... and {more} more"),
        }
    }
}

impl Display for Table<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let profile = self.profile;
        writeln!(
            f,
            "{:.3} s of processor time, in {} samples\n",
            profile.seconds,
            thousands(profile.samples.len() as u64)
        )?;
        self.write_rows(f)?;
        let (seconds, freed) = (profile.collection_time.as_secs_f64(), size(profile.collected_bytes as usize));
        writeln!(f, "\ncollector: {} collections in {seconds:.3} s freed {freed}", thousands(profile.collections))?;
        let peaks: Vec<String> = profile.peaks.iter().map(|&(area, bytes)| format!("{area} {}", size(bytes))).collect();
        writeln!(f, "peak memory: {}", peaks.join(", "))?;
        write_frequencies(f, "instruction", profile.opcodes.iter().map(|&(name, count)| (name.to_owned(), count)))?;
        write_frequencies(f, "pair", profile.opcode_pairs.iter().map(|(names, count)| (names.join(" > "), *count)))
    }
}

fn write_frequencies(f: &mut Formatter, heading: &str, entries: impl Iterator<Item = (String, u64)>) -> fmt::Result {
    let entries: Vec<_> = entries.collect();
    let total: u64 = entries.iter().map(|entry| entry.1).sum();
    if total > 0 {
        writeln!(f, "\n{:>15}  {:>6}  {heading}", "count", "share")?;
    }
    entries.iter().take(OPCODES).try_for_each(|(name, count)| {
        writeln!(f, "{:>15}  {:>5.1}%  {name}", thousands(*count), 100.0 * *count as f64 / total as f64)
    })
}

fn thousands(count: u64) -> String {
    crate::writer::grouped(&count.to_string(), 3, ',')
}

fn size(bytes: usize) -> String {
    match bytes {
        ..1024 => format!("{bytes} B"),
        1024..0x10_0000 => format!("{:.1} KB", bytes as f64 / 1024.0),
        _ => format!("{:.1} MB", bytes as f64 / 1_048_576.0),
    }
}
