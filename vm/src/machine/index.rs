//! Indexes on stored clauses, built when a call first needs them.
//!
//! An index looks at some *places*, which are arguments or parts of arguments, and chains together the clauses that
//! have the same symbols there. Clauses with a variable in the way are on a chain of their own, which every search
//! merges with that of its key. Index 0 looks at nothing, so it is the order of all clauses.

use hashbrown::HashTable;
use smallvec::SmallVec;

use super::clauses::Clause;
use crate::term::stack::WORD;
use crate::term::{Cell, Heap, Record, tag};

/// No clause.
pub(super) const END: u32 = u32::MAX;
/// A predicate with no more clauses than this is searched from end to end.
const FEW: usize = 6;
/// An index that leaves no more candidates than this is as good as any.
const SHARP: usize = 2;
/// How far a restored clause's neighbour on its chain is looked for.
const NEAR: usize = 32;
const MAX_PLACES: usize = 64;
const MAX_DEPTH: usize = 6;
/// The most arguments of a compound term that become places.
const MAX_PARTS: usize = 4;

/// An argument's position, then the positions of the arguments that lead into it.
type Place = SmallVec<[u16; 8]>;

/// The terms that keys are taken from: a clause's head, or the arguments of a call.
pub(super) trait Terms {
    fn root(&self, index: usize) -> Cell;
    fn word(&self, address: usize) -> Cell;
    fn deref(&self, cell: Cell) -> Cell;

    /// The first argument of a compound term, and how many it has.
    #[inline(always)]
    fn parts(&self, cell: Cell) -> (usize, usize) {
        match cell.tag() {
            tag::LIST => (cell.address(), 2),
            tag::STRUCTURE => (cell.address() + WORD, self.word(cell.address()).functor().arity as usize),
            _ => (0, 0),
        }
    }

    /// The term at `place`, or the one at which the way there ends.
    #[inline(always)]
    fn at(&self, place: &[u16]) -> Cell {
        let mut cell = self.root(place[0].into());
        for &step in &place[1..] {
            match self.parts(cell) {
                (first, count) if usize::from(step) < count => {
                    cell = self.deref(self.word(first + usize::from(step) * WORD))
                }
                _ => break,
            }
        }
        cell
    }

    /// A word that is the same for any two terms that unify, unless one is a variable.
    #[inline(always)]
    fn symbol(&self, cell: Cell) -> Option<u64> {
        match cell.tag() {
            tag::REF | tag::ATTRIBUTED => None,
            tag::LIST => Some(tag::LIST),
            tag::STRUCTURE => Some(self.word(cell.address()).0),
            tag::BOX => Some(self.word(cell.address() + WORD).0),
            _ => Some(cell.0),
        }
    }

    #[inline(always)]
    fn key(&self, places: &[Place]) -> Option<u32> {
        let mut hash = 0u64;
        for place in places {
            let product = u128::from(hash ^ self.symbol(self.at(place))?) * 0x9e37_79b9_7f4a_7c15;
            hash = product as u64 ^ (product >> 64) as u64;
        }
        Some((hash ^ hash >> 32) as u32)
    }
}

impl Terms for Record {
    #[inline(always)]
    fn root(&self, index: usize) -> Cell {
        self.cells()[index]
    }

    #[inline(always)]
    fn word(&self, address: usize) -> Cell {
        self.cells()[address / WORD]
    }

    #[inline(always)]
    fn deref(&self, cell: Cell) -> Cell {
        cell
    }
}

/// The dereferenced arguments of a call.
pub(super) struct Goal<'m> {
    pub heap: &'m Heap,
    pub arguments: &'m [Cell],
}

impl Terms for Goal<'_> {
    #[inline(always)]
    fn root(&self, index: usize) -> Cell {
        self.arguments[index]
    }

    #[inline(always)]
    fn word(&self, address: usize) -> Cell {
        self.heap.cells.get(address)
    }

    #[inline(always)]
    fn deref(&self, cell: Cell) -> Cell {
        self.heap.deref(cell)
    }
}

#[derive(Clone, Copy)]
struct Chain {
    key: u32,
    first: u32,
    last: u32,
}

impl Chain {
    const EMPTY: Chain = Chain { key: 0, first: END, last: END };

    /// The first clause, once those that a new search would only pass over are dropped.
    #[inline(always)]
    fn start(&mut self, next: &[u32], clauses: &[Clause], unlinked: &mut Unlinked) -> u32 {
        while self.first != END && clauses[self.first as usize].is_erased() {
            if clauses[self.first as usize].is_withdrawn() {
                unlinked.insert(self.first as usize);
            }
            self.first = next[self.first as usize];
        }
        self.first
    }
}

/// The positions of the withdrawn clauses that are on no chain.
#[derive(Default)]
struct Unlinked(Vec<u64>);

impl Unlinked {
    #[cold]
    fn insert(&mut self, position: usize) {
        self.0.resize(self.0.len().max(position / 64 + 1), 0);
        self.0[position / 64] |= 1 << (position % 64);
    }

    /// Says whether it was there.
    #[inline]
    fn remove(&mut self, position: usize) -> bool {
        let bit = 1 << (position % 64);
        self.0.get_mut(position / 64).is_some_and(|word| std::mem::replace(word, *word & !bit) & bit != 0)
    }
}

#[inline(always)]
fn spread(key: u32) -> u64 {
    u64::from(key) << 32 | u64::from(key)
}

pub(super) struct Index {
    places: Box<[Place]>,
    chains: HashTable<Chain>,
    unkeyed: Chain,
    unkeyed_count: usize,
    unlinked: Unlinked,
    /// Whether a restored clause is still missing from its chain.
    is_torn: bool,
    /// For each clause, the next on its chain.
    pub next: Vec<u32>,
}

impl Index {
    fn new(places: Box<[Place]>, clauses: &[Clause]) -> Index {
        let (chains, unkeyed_count, unlinked, is_torn, next) = Default::default();
        let mut index = Index { places, chains, unkeyed: Chain::EMPTY, unkeyed_count, unlinked, is_torn, next };
        index.rebuild(clauses);
        index
    }

    fn rebuild(&mut self, clauses: &[Clause]) {
        self.chains.clear();
        self.chains.shrink_to(64 + 4 * clauses.len(), |chain| spread(chain.key));
        self.next.clear();
        self.next.reserve(clauses.len());
        (self.unkeyed, self.unkeyed_count, self.is_torn) = (Chain::EMPTY, 0, false);
        self.unlinked.0.clear();
        clauses.iter().for_each(|clause| self.add(clause));
    }

    #[inline]
    fn add(&mut self, clause: &Clause) {
        let chain = match clause.record.key(&self.places).filter(|_| !self.places.is_empty()) {
            Some(key) => {
                let entry = self.chains.entry(spread(key), |chain| chain.key == key, |chain| spread(chain.key));
                entry.or_insert(Chain { key, ..Chain::EMPTY }).into_mut()
            }
            None => {
                self.unkeyed_count += 1;
                &mut self.unkeyed
            }
        };
        let position = self.next.len() as u32;
        self.next.push(END);
        if clause.is_withdrawn() {
            self.unlinked.insert(position as usize);
        } else if chain.first == END {
            (chain.first, chain.last) = (position, position);
        } else if clause.order < 0 {
            self.next[position as usize] = std::mem::replace(&mut chain.first, position);
        } else {
            self.next[std::mem::replace(&mut chain.last, position) as usize] = position;
        }
    }

    /// Puts a clause that was withdrawn back on its chain, unless its place there takes long to find.
    #[inline]
    pub fn restore(&mut self, position: usize, clauses: &[Clause]) {
        if self.unlinked.remove(position) && !self.is_torn {
            self.link_again(position, clauses);
        }
    }

    #[inline(never)]
    fn link_again(&mut self, position: usize, clauses: &[Clause]) {
        let key_of = |clause: &Clause| clause.record.key(&self.places).filter(|_| !self.places.is_empty());
        let (key, order) = (key_of(&clauses[position]), clauses[position].order);
        let keyed = key.and_then(|key| self.chains.find_mut(spread(key), |chain| chain.key == key));
        let (chain, next) = (keyed.unwrap_or(&mut self.unkeyed), &mut self.next);
        let is_before = |other: u32| clauses.get(other as usize).is_some_and(|other| other.order < order);
        let mut previous = if !is_before(chain.first) {
            chain.last = if chain.first == END { position as u32 } else { chain.last };
            next[position] = std::mem::replace(&mut chain.first, position as u32);
            return;
        } else if is_before(chain.last) {
            std::mem::replace(&mut chain.last, position as u32)
        } else {
            let is_near = |&other: &usize| order > 0 && !clauses[other].is_erased() && key_of(&clauses[other]) == key;
            (0..position).rev().take(NEAR).find(is_near).map_or(chain.first, |other| other as u32)
        };
        for _ in 0..2 * NEAR {
            if !is_before(next[previous as usize]) {
                next[position] = std::mem::replace(&mut next[previous as usize], position as u32);
                return;
            }
            previous = next[previous as usize];
        }
        self.is_torn = true;
    }

    #[inline]
    pub fn mend(&mut self, clauses: &[Clause]) {
        if self.is_torn {
            self.rebuild(clauses);
        }
    }

    /// The number of clauses that a search can expect to look at.
    fn candidates(&self) -> usize {
        self.unkeyed_count + (self.next.len() - self.unkeyed_count).div_ceil(self.chains.len().max(1))
    }

    /// Where the two chains for `key` start.
    #[inline(always)]
    fn start(&mut self, key: u32, clauses: &[Clause]) -> [u32; 2] {
        let keyed = self.chains.find_mut(spread(key), |chain| chain.key == key);
        let keyed = keyed.map_or(END, |chain| chain.start(&self.next, clauses, &mut self.unlinked));
        [keyed, self.unkeyed.start(&self.next, clauses, &mut self.unlinked)]
    }
}

pub(super) struct Indexes {
    /// None ever goes away, since a running search holds its number.
    pub all: Vec<Index>,
    places: Vec<Place>,
    /// For a set of places that a call has bound, the best index.
    plans: Vec<(u64, usize)>,
    /// The last index that was found to be sharp, or 0.
    favourite: usize,
    /// The number of clauses that may yet be added before the plans are made again.
    trusted_for: usize,
}

impl Indexes {
    pub fn new(arity: usize, clauses: &[Clause]) -> Indexes {
        let places = (0..arity.min(MAX_PLACES) as u16).map(|argument| Place::from_slice(&[argument])).collect();
        Indexes { all: vec![Index::new([].into(), clauses)], places, plans: Vec::new(), favourite: 0, trusted_for: 0 }
    }

    #[inline]
    pub fn add(&mut self, clause: &Clause) {
        self.all.iter_mut().for_each(|index| index.add(clause));
        self.trusted_for = self.trusted_for.saturating_sub(1);
    }

    pub fn rebuild(&mut self, clauses: &[Clause]) {
        self.all.iter_mut().for_each(|index| index.rebuild(clauses));
    }

    /// The index to search for `goal`, and where its two chains start.
    #[inline(always)]
    pub fn select(&mut self, goal: &Goal, clauses: &[Clause], count: usize) -> (usize, [u32; 2]) {
        if count <= FEW {
            let Index { unkeyed, next, unlinked, .. } = &mut self.all[0];
            return (0, [END, unkeyed.start(next, clauses, unlinked)]);
        }
        let is_trusted = self.favourite > 0 && self.trusted_for > 0;
        let (number, key) = match goal.key(&self.all[self.favourite].places) {
            Some(key) if is_trusted => (self.favourite, key),
            _ => self.plan(goal, clauses),
        };
        (number, self.all[number].start(key, clauses))
    }

    /// The best index for `goal`, and its key there.
    fn plan(&mut self, goal: &Goal, clauses: &[Clause]) -> (usize, u32) {
        if self.trusted_for == 0 {
            (self.favourite, self.trusted_for) = (0, (3 * clauses.len()).max(32));
            self.plans.clear();
        }
        loop {
            let is_bound = |place: &Place| u64::from(!goal.at(place).is_var());
            let bound = self.places.iter().rev().fold(0, |set, place| set << 1 | is_bound(place));
            if let Some(&(_, number)) = self.plans.iter().find(|&&(set, _)| set == bound) {
                return (number, goal.key(&self.all[number].places).unwrap_or_default());
            }
            match self.choose(bound, clauses) {
                Some(number) => self.plans.push((bound, number)),
                None => self.plans.clear(),
            }
        }
    }

    /// The best index for calls that have the `bound` places, unless it has found more places to think of.
    fn choose(&mut self, bound: u64, clauses: &[Clause]) -> Option<usize> {
        let known = self.places.len();
        let mut found = Vec::new();
        for number in (0..known).filter(|number| bound >> number & 1 == 1) {
            let place = self.places[number].clone();
            let candidates = self.estimate(std::slice::from_ref(&place), clauses);
            if candidates <= SHARP {
                self.favourite = self.index_on(vec![place], clauses);
                return Some(self.favourite);
            }
            self.add_parts(&place, clauses);
            found.push((candidates, place));
        }
        if self.places.len() > known {
            return None;
        }
        found.sort_by_key(|&(candidates, _)| candidates);
        let (mut best, mut places) = (clauses.len(), Vec::new());
        for (_, place) in found {
            places.push(place);
            match self.estimate(&places, clauses) {
                candidates if best > SHARP && candidates * 4 <= best * 3 => best = candidates,
                _ => _ = places.pop(),
            }
        }
        Some(self.index_on(places, clauses))
    }

    /// The number of candidates that an index on `places` leaves.
    fn estimate(&self, places: &[Place], clauses: &[Clause]) -> usize {
        if let Some(index) = self.all.iter().find(|index| *index.places == *places) {
            return index.candidates();
        }
        // The keys are counted by the bits that they set in a table too large for many to collide.
        let mut seen = vec![0u64; clauses.len().div_ceil(8).next_power_of_two()];
        let (mask, mut unkeyed) = (seen.len() - 1, 0);
        for clause in clauses {
            match clause.record.key(places) {
                Some(key) => seen[(key / 64) as usize & mask] |= 1 << (key % 64),
                None => unkeyed += 1,
            }
        }
        let keys = seen.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        unkeyed + (clauses.len() - unkeyed).div_ceil(keys.max(1))
    }

    /// Makes places of the arguments of the compound terms at `place`, if many clauses have one there.
    fn add_parts(&mut self, place: &Place, clauses: &[Clause]) {
        let counts = clauses.iter().map(|clause| clause.record.parts(clause.record.at(place)).1);
        let (compounds, parts) =
            counts.fold((0, 0), |(compounds, most), count| (compounds + count.min(1), count.max(most)));
        for step in 0..if compounds * 2 > clauses.len() && place.len() < MAX_DEPTH { parts.min(MAX_PARTS) } else { 0 } {
            let part: Place = place.iter().copied().chain([step as u16]).collect();
            if self.places.len() < MAX_PLACES && !self.places.contains(&part) {
                self.places.push(part);
            }
        }
    }

    fn index_on(&mut self, mut places: Vec<Place>, clauses: &[Clause]) -> usize {
        places.sort();
        self.all.iter().position(|index| *index.places == places).unwrap_or_else(|| {
            self.all.push(Index::new(places.into(), clauses));
            self.all.len() - 1
        })
    }
}
