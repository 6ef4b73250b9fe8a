//! Samples of the stack, and the most memory that was in use.
//!
//! Another thread asks for a sample, and the machine takes it at its next trap. It stands for all the processor time
//! since the one before, so a late sample loses no time, and a deep stack can be paid for by sampling less often.

use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use rustix::time::{ClockId, clock_gettime};

use super::{Level, Part};
use crate::machine::frames::Choice;
use crate::machine::pc::Pc;
use crate::machine::{Exit, Machine, PredId, Statistics};
use crate::term::stack::{Stack, WORD};

/// The program gets this many times as long as it took to walk its stack.
const REST_FACTOR: u32 = 40;
/// A run of this many zeros lies above all that a stack has held.
const UNTOUCHED_WORDS: usize = 1024;

#[derive(Default)]
pub struct Samples {
    /// The distinct stacks, each as parts from the outermost in, less the repeats of recursion.
    pub stacks: Vec<Vec<u32>>,
    /// For each sample in turn, its stack and the time that it stands for.
    pub taken: Vec<(u32, Duration)>,
    pub total: Duration,
}

#[derive(Default)]
pub(super) struct Sampler {
    stacks: FxHashMap<Vec<u32>, u32>,
    taken: Vec<(u32, Duration)>,
    started: Duration,
    last: Duration,
    not_before: Duration,
    collecting: Duration,
    /// The peaks so far, and the collector's totals at the start.
    memory: Statistics,
}

fn thread_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default()
}

/// `frames` without the loops that show nothing new. Each pair of neighbours is still there, and no other is.
pub fn fold_recursion(frames: impl IntoIterator<Item = u32>) -> Vec<u32> {
    let (mut path, mut edges) = (Vec::<u32>::new(), FxHashSet::default());
    // The frames from here on have brought no new pair, and are all different.
    let mut settled = 0;
    for frame in frames {
        match path.last() {
            Some(&top) if top == frame => continue,
            Some(&top) if edges.insert((top, frame)) => settled = path.len(),
            _ => path
                .truncate(path[settled..].iter().position(|&seen| seen == frame).map_or(path.len(), |at| settled + at)),
        }
        path.push(frame);
    }
    path
}

/// The most bytes that `stack` has held since its free part was cleared, which is at least `seen`.
fn high_water(stack: &Stack, seen: usize) -> usize {
    let above = stack.slice(stack.base() + seen, (stack.end() - stack.base() - seen) / WORD);
    let touched = above.chunks(UNTOUCHED_WORDS).map_while(|words| words.iter().rposition(|word| word.0 != 0));
    seen + touched.enumerate().last().map_or(0, |(chunk, last)| (chunk * UNTOUCHED_WORDS + last + 1) * WORD)
}

fn clear_from(stack: &mut Stack, top: usize) {
    let page_end = (stack.base() + (top - stack.base()).next_multiple_of(1 << 16)).min(stack.end());
    stack.slice_mut(top, (page_end - top) / WORD).iter_mut().for_each(|word| word.0 = 0);
    stack.release_from(page_end);
}

impl Machine {
    pub(super) fn start_sampling(&mut self) {
        let tops = [self.heap.cells.top, self.heap.trail.top, self.environment_top(), self.b];
        let stacks = [&mut self.heap.cells, &mut self.heap.trail, &mut self.environments, &mut self.choices];
        stacks.into_iter().zip(tops).for_each(|(stack, top)| clear_from(stack, top));
        let now = thread_time();
        self.profiler.sampler = Sampler { started: now, last: now, memory: self.statistics(), ..Sampler::default() };
    }

    /// The number of samples so far.
    pub fn sample_count(&self) -> usize {
        self.profiler.sampler.taken.len()
    }

    pub(super) fn finish_sampling(&mut self) -> (Samples, Statistics) {
        self.note_peaks();
        let Sampler { stacks, mut taken, started, last, not_before, collecting, memory: seen } =
            std::mem::take(&mut self.profiler.sampler);
        let (total, now) = (thread_time().saturating_sub(started), self.statistics());
        // No sample follows the last rest to stand for it.
        taken
            .last_mut()
            .into_iter()
            .for_each(|(_, time)| *time += not_before.min(started + total).saturating_sub(last));
        let memory = Statistics {
            heap_bytes: high_water(&self.heap.cells, seen.heap_bytes),
            trail_bytes: high_water(&self.heap.trail, seen.trail_bytes),
            environment_bytes: high_water(&self.environments, seen.environment_bytes),
            choicepoint_bytes: high_water(&self.choices, seen.choicepoint_bytes),
            other_bytes: seen.other_bytes,
            collections: now.collections - seen.collections,
            collected_bytes: now.collected_bytes - seen.collected_bytes,
            collection_time: collecting,
        };
        let mut ordered = vec![Vec::new(); stacks.len()];
        stacks.into_iter().for_each(|(stack, number)| ordered[number as usize] = stack);
        (Samples { stacks: ordered, taken, total }, memory)
    }

    /// Notes the size of each area, as must be done before any gives pages back.
    #[inline(never)]
    pub(in crate::machine) fn note_peaks(&mut self) {
        let (now, peak) = (self.statistics(), &mut self.profiler.sampler.memory);
        peak.heap_bytes = peak.heap_bytes.max(now.heap_bytes);
        peak.trail_bytes = peak.trail_bytes.max(now.trail_bytes);
        peak.environment_bytes = peak.environment_bytes.max(now.environment_bytes);
        peak.choicepoint_bytes = peak.choicepoint_bytes.max(now.choicepoint_bytes);
        peak.other_bytes = peak.other_bytes.max(now.other_bytes);
    }

    /// Samples a call or a return that has trapped: the time has gone on the clause that makes it, or on `service`.
    pub(in crate::machine) fn sample_trap(&mut self, service: Option<Part>) {
        if self.signals.take_sample_request() {
            let part = self.part_at(self.pc).unwrap_or(self.profiler.current);
            self.sample(Some(part), service, (self.e, self.cp));
        }
    }

    /// Collects garbage, for a machine that has trapped.
    #[inline(never)]
    pub(in crate::machine) fn collect_profiled(&mut self) {
        self.note_peaks();
        self.profiler.switch(self.profiler.current, self.heap.cells.top);
        let start = thread_time();
        self.collect();
        self.profiler.sampler.collecting += thread_time().saturating_sub(start);
        self.profiler.heap_top = self.heap.cells.top;
        self.sample_trap(Some(Part::Collector));
    }

    /// Samples what the runtime has done since the machine stopped.
    #[inline]
    pub(super) fn sample_runtime(&mut self) {
        if self.signals.take_sample_request() {
            match self.exit {
                Exit::Builtin { .. } => self.sample(Some(self.profiler.current), None, (self.e, self.cp)),
                Exit::Resolve(_) | Exit::CompileClause(..) => {
                    self.sample(None, Some(Part::Compiler), (self.e, self.cp))
                }
                Exit::CollectAtoms => self.sample(None, Some(Part::Collector), (self.e, self.cp)),
                _ => self.sample(None, None, (self.e, self.stubs.answer)),
            }
        }
    }

    /// Samples code that has failed, before the newest choicepoint is restored.
    pub(in crate::machine) fn sample_failure(&mut self) {
        if !self.signals.take_sample_request() {
            return;
        }
        let frames = match self.cp {
            cp if cp == self.stubs.answer => (self.e, cp),
            // Whether the environment is an interrupt's cannot be told, so the choicepoint's must do.
            cp if cp == self.stubs.resume => {
                let [e, cp] = [Choice::Environment, Choice::Continuation].map(|field| self.choice(self.b, field));
                self.alternative_of(self.b).owner(e, Pc(cp))
            }
            // The code had made an environment and no call, or else this drops one frame of a recursion.
            cp if cp == self.links(self.e).1 => self.links(self.e),
            cp => (self.e, cp),
        };
        self.sample(Some(self.profiler.current).filter(|_| self.profiler.level >= Level::Counts), None, frames);
    }

    /// The parts that wait for a return, outermost first. Each is followed by the predicate that it called, which is
    /// all that is left of a chain of last calls; but not the last, if it is `running` and so calls nothing.
    fn callers(&mut self, (e, cp): (usize, Pc), running: Option<u32>) -> Vec<u32> {
        let (mut places, mut numbers) = (Vec::<u32>::new(), FxHashMap::<Pc, u32>::default());
        let mut add = |pc: Pc| {
            let fresh = numbers.len() as u32;
            let number = *numbers.entry(pc).or_insert(fresh);
            places.extend(Some(number).filter(|number| places.last() != Some(number)));
        };
        for (e, pc) in self.frames(e, cp) {
            if pc != self.stubs.resume {
                add(Pc(pc.0 - 1));
            } else if self.is_waking(e) {
                [pc, self.interrupted(e)].into_iter().for_each(&mut add);
            }
        }
        let mut parts = vec![[None; 2]; numbers.len()];
        for (pc, number) in numbers {
            parts[number as usize] = match pc == self.stubs.resume {
                true => [Some(self.profiler.number(Part::Waking)), None],
                false => [self.part_at(pc), self.callee_before(Pc(pc.0 + 1)).map(|id| self.profiler.predicate(id))],
            };
        }
        let part = |number: Option<u32>| number.map(|number| self.profiler.parts[number as usize]);
        let is_calling = |&place: &u32| running.is_some() && part(parts[place as usize][0]) != part(running);
        let innermost = places.first().map(|place| match is_calling(place) {
            true => parts[*place as usize],
            false => [parts[*place as usize][0], None],
        });
        let outer = places.iter().skip(1).rev().map(|&place| parts[place as usize]);
        fold_recursion(outer.chain(innermost).flatten().flatten())
    }

    /// The store of the predicate whose call returns to `continuation`, unless that was a call of a term.
    fn callee_before(&self, continuation: Pc) -> Option<PredId> {
        let (start, unit) = self.units.find(continuation)?;
        let pieces =
            &unit.pieces[..unit.pieces.partition_point(|&(offset, _)| start.0 + (offset as usize) < continuation.0)];
        let mut pc = Pc(start.0 + pieces.last()?.0 as usize);
        while pc.next() < continuation {
            pc = pc.next();
        }
        pc.callee().filter(|_| pc.next() == continuation).map(|callee| self.store_of(callee))
    }

    /// Takes a sample of the part that is `running`, if that is known, and of any `service` that it waits for.
    #[cold]
    fn sample(&mut self, running: Option<u32>, service: Option<Part>, frames: (usize, Pc)) {
        let now = thread_time();
        if !self.profiler.is_on() || now < self.profiler.sampler.not_before {
            return;
        }
        self.note_peaks();
        let mut stack = self.callers(frames, running);
        stack.extend(running.into_iter().chain(service.map(|part| self.profiler.number(part))));
        if stack.is_empty() {
            stack.push(self.profiler.number(Part::Goal));
        }
        let sampler = &mut self.profiler.sampler;
        let fresh = sampler.stacks.len() as u32;
        let stack = *sampler.stacks.entry(stack).or_insert(fresh);
        sampler.taken.push((stack, now.saturating_sub(sampler.last)));
        (sampler.last, sampler.not_before) = (now, now + thread_time().saturating_sub(now) * REST_FACTOR);
    }
}

#[cfg(test)]
mod tests {
    use super::fold_recursion;

    #[test]
    fn folding_keeps_each_call_once_and_the_innermost_frame_last() {
        assert_eq!(fold_recursion([1, 1, 1, 2]), [1, 2]);
        assert_eq!(fold_recursion([1, 2, 1, 2, 1, 2, 1, 3]), [1, 2, 1, 3]);
        assert_eq!(fold_recursion([1, 2, 3, 1, 2, 4]), [1, 2, 3, 1, 2, 4]);
        assert_eq!(fold_recursion([1, 2, 3].repeat(1000).into_iter().chain([1, 2])), [1, 2, 3, 1, 2]);
    }
}
