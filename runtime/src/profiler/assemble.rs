//! From the machine's recording to a report: counts summed by row, and times worked out from the samples.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use tain_vm::profile::{Recording, Samples, fold_recursion};
use tain_vm::{Machine, PredId};

use super::report::{ClauseRow, Counts, Kind, Place, Profile, Row, Sample, Source, Stack};
use super::rows::{Identity, Namer, Share};
use crate::program::{SourceId, Tag};
use crate::state::State;

struct Assembly<'e> {
    state: &'e State,
    profile: Profile,
    /// For each row, whether it is private to the library.
    is_private: Vec<bool>,
    rows: FxHashMap<String, usize>,
    /// The position of each clause in its row.
    clauses: FxHashMap<(usize, Tag), usize>,
    /// The most calls that any layer of a predicate has had.
    entries: FxHashMap<PredId, u64>,
    sources: FxHashMap<SourceId, usize>,
}

/// A part's row, and its clause in that.
type Home = (usize, Option<usize>);

/// The first `loading_samples` of the samples were taken while the program was loaded.
pub fn assemble(machine: &Machine, state: &State, recording: Recording, loading_samples: usize) -> Profile {
    let Recording { parts, samples, memory, opcodes } = recording;
    let (profile, is_private, rows, clauses, entries, sources) = Default::default();
    let mut assembly = Assembly { state, profile, is_private, rows, clauses, entries, sources };
    let (mut namer, sampled) = (Namer::new(machine, state), samples.stacks.iter().flatten().collect::<FxHashSet<_>>());
    let homes = parts.into_iter().zip(0..).map(|((part, counts), number)| {
        (counts != Counts::default() || sampled.contains(&number)).then(|| assembly.add(namer.identify(part), counts))
    });
    let homes: Vec<Option<Home>> = homes.collect();
    assembly.add_samples(&samples, &homes, loading_samples);
    assembly.add_totals();

    let (mut singles, mut pairs) = (BTreeMap::new(), Vec::new());
    for (first, second, count) in opcodes {
        *singles.entry(second.name()).or_default() += count;
        pairs.extend(first.map(|first| ([first.name(), second.name()], count)));
    }
    let mut singles: Vec<_> = singles.into_iter().collect();
    singles.sort_by_key(|entry| Reverse(entry.1));
    pairs.sort_by_key(|entry| Reverse(entry.1));
    Profile {
        seconds: samples.total.as_secs_f64(),
        collections: memory.collections,
        collected_bytes: memory.collected_bytes,
        collection_time: memory.collection_time,
        peaks: vec![
            ("heap", memory.heap_bytes),
            ("environments", memory.environment_bytes),
            ("choicepoints", memory.choicepoint_bytes),
            ("trail", memory.trail_bytes),
            ("other", memory.other_bytes),
        ],
        opcodes: singles,
        opcode_pairs: pairs,
        ..assembly.sorted()
    }
}

impl Assembly<'_> {
    fn place(&mut self, tag: Tag) -> Option<Place> {
        let known = &self.state.program.sources;
        let origin = known.origin(tag)?;
        let source = *self.sources.entry(origin.source).or_insert_with(|| {
            let source = &known[origin.source];
            self.profile.sources.push(Source { name: source.name.clone(), text: source.text().cloned() });
            self.profile.sources.len() - 1
        });
        Some(Place { source, line: origin.line })
    }

    fn add(&mut self, Identity { name, kind, is_private, tag, share }: Identity, counts: Counts) -> Home {
        let place = self.place(tag);
        let row = *self.rows.entry(name).or_insert_with_key(|name| {
            let (counts, self_seconds, total_seconds, clauses, callers, callees) = Default::default();
            let name = name.clone();
            self.profile.rows.push(Row {
                name,
                kind,
                place,
                counts,
                self_seconds,
                total_seconds,
                clauses,
                callers,
                callees,
            });
            self.is_private.push(is_private);
            self.profile.rows.len() - 1
        });
        let (calls, clause) = match share {
            Share::Entry(pred) => {
                let most = self.entries.entry(pred).or_default();
                (counts.calls.saturating_sub(std::mem::replace(most, counts.calls.max(*most))), None)
            }
            Share::Clause { tag, number, is_whole } => {
                let place = self.place(tag);
                let clauses = &mut self.profile.rows[row].clauses;
                let clause = *self.clauses.entry((row, tag)).or_insert_with(|| {
                    clauses.push(ClauseRow { number, place, counts: Counts::default(), self_seconds: 0.0 });
                    clauses.len() - 1
                });
                clauses[clause].counts.add(counts);
                (if is_whole { counts.calls } else { 0 }, Some(clause))
            }
            Share::Nothing => (0, None),
        };
        self.profile.rows[row].counts.add(Counts { calls, ..counts });
        (row, clause)
    }

    /// The rows of a stack of parts, without the library's own way in to the program.
    fn path(&mut self, homes: impl Iterator<Item = Home>, is_loading: bool) -> Vec<u32> {
        let mut rows: Vec<usize> = homes.map(|(row, _)| row).collect();
        let first = rows.iter().position(|&row| match self.profile.rows[row].kind {
            Kind::Library | Kind::Builtin if is_loading => false,
            _ => !self.is_private[row],
        });
        if is_loading {
            let (loading, _) = self.add(Identity::own("(loading)", Kind::System), Counts::default());
            rows.splice(..first.unwrap_or(rows.len()), [loading]);
        } else {
            rows.drain(..first.unwrap_or(rows.len() - 1));
        }
        fold_recursion(rows.into_iter().map(|row| row as u32))
    }

    fn add_samples(&mut self, samples: &Samples, homes: &[Option<Home>], loading_samples: usize) {
        let (mut known, mut children) = (FxHashMap::default(), FxHashMap::default());
        for (position, &(number, time)) in samples.taken.iter().enumerate() {
            let parts = samples.stacks[number as usize].iter().filter_map(|&part| homes[part as usize]);
            let stack = *known.entry((number, position < loading_samples)).or_insert_with_key(|&(_, is_loading)| {
                self.path(parts.clone(), is_loading).into_iter().fold(None, |parent, row| {
                    Some(*children.entry((parent, row)).or_insert_with(|| {
                        self.profile.stacks.push(Stack { parent, row: row as usize, seconds: 0.0 });
                        self.profile.stacks.len() - 1
                    }))
                })
            });
            let (Some(stack), seconds) = (stack, time.as_secs_f64()) else { continue };
            self.profile.samples.push(Sample { stack, seconds });
            self.profile.stacks[stack].seconds += seconds;
            let row = &mut self.profile.rows[self.profile.stacks[stack].row];
            row.self_seconds += seconds;
            if let Some((_, Some(clause))) =
                parts.clone().next_back().filter(|home| home.0 == self.profile.stacks[stack].row)
            {
                row.clauses[clause].self_seconds += seconds;
            }
        }
    }

    /// Charges each stack once to every row and every call in it, however often recursion repeats them.
    fn add_totals(&mut self) {
        let (profile, mut edges) = (&mut self.profile, BTreeMap::<(usize, usize), f64>::new());
        for stack in 0..profile.stacks.len() {
            let seconds = profile.stacks[stack].seconds;
            let rows: Vec<usize> = if seconds > 0.0 { profile.frames(stack).collect() } else { continue };
            for &row in rows.iter().collect::<FxHashSet<_>>() {
                profile.rows[row].total_seconds += seconds;
            }
            for edge in rows.windows(2).map(|pair| (pair[1], pair[0])).collect::<FxHashSet<_>>() {
                *edges.entry(edge).or_default() += seconds;
            }
        }
        let mut edges: Vec<_> = edges.into_iter().collect();
        edges.sort_by(|a, b| b.1.total_cmp(&a.1));
        for ((caller, callee), seconds) in edges {
            profile.rows[caller].callees.push((callee, seconds));
            profile.rows[callee].callers.push((caller, seconds));
        }
    }

    /// The profile with its costliest rows first, and without the library's private rows that no sample has seen.
    fn sorted(self) -> Profile {
        let Assembly { mut profile, is_private, .. } = self;
        let (mut moved, rows) = (vec![0; profile.rows.len()], std::mem::take(&mut profile.rows));
        let is_sampled: FxHashSet<usize> = profile.stacks.iter().map(|stack| stack.row).collect();
        let is_shown = |(old, row): &(usize, Row)| {
            is_sampled.contains(old) || !is_private[*old] && row.counts != Counts::default()
        };
        let mut rows: Vec<(usize, Row)> = rows.into_iter().enumerate().filter(is_shown).collect();
        rows.sort_by(|(_, a), (_, b)| {
            let by_time = b.self_seconds.total_cmp(&a.self_seconds).then(b.total_seconds.total_cmp(&a.total_seconds));
            by_time.then(b.counts.calls.cmp(&a.counts.calls)).then(a.name.cmp(&b.name))
        });
        rows.iter().enumerate().for_each(|(new, &(old, _))| moved[old] = new);
        for (_, mut row) in rows {
            row.callers.iter_mut().chain(&mut row.callees).for_each(|(other, _)| *other = moved[*other]);
            row.clauses.sort_by_key(|clause| (clause.number, clause.place.map(|place| (place.source, place.line))));
            profile.rows.push(row);
        }
        profile.stacks.iter_mut().for_each(|stack| stack.row = moved[stack.row]);
        profile
    }
}
