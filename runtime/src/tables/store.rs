//! The tables, and the bookkeeping that says what to run next and when a table is complete.
//!
//! Tables are numbered in order of their first call. The *generators* are the first calls that are still running,
//! each inside the one before. A generator *leads* unless something run inside it waits for an older table. A leader
//! with no work left completes its strongly connected component: its own table and every younger one.
//!
//! Everything made since a generator began lies past that generator's marks. So completing a component and giving up
//! one that an exception has left are both truncations.

use rustc_hash::FxHashMap;
use tain_vm::{Cell, Heap, Record, Result, VariantSet};

/// The end of a chain of consumers.
const NONE: u32 = u32::MAX;

struct Table {
    answers: VariantSet,
    /// The first of the consumers that have had every answer so far.
    idle: u32,
    is_complete: bool,
}

/// The rest of a clause, waiting for the answers of an incomplete table.
pub struct Consumer {
    /// The variables of the call that waits, its continuation, and the variables of the owner's call.
    pub suspension: Record,
    /// The table whose clause this is.
    pub owner: u32,
    table: u32,
    next_answer: u32,
    next_idle: u32,
}

struct Generator {
    table: u32,
    /// The oldest table that anything inside this generator waits for.
    oldest: u32,
    incomplete: u32,
    consumers: u32,
    work: u32,
}

pub enum Status {
    /// The caller is the table's generator.
    New,
    Incomplete,
    Complete,
}

#[derive(Default)]
pub struct Tables {
    calls: VariantSet,
    tables: Vec<Table>,
    generators: Vec<Generator>,
    incomplete: Vec<u32>,
    consumers: Vec<Consumer>,
    /// The consumers that may have answers to see.
    work: Vec<u32>,
    /// How many tables were abolished. Added to a table's number it gives a serial that no other table had.
    abolished: usize,
    /// The answers of abolished tables that a choicepoint still goes through, by serial.
    retired: FxHashMap<usize, VariantSet>,
    /// The memory of all answers and suspensions.
    contents: usize,
}

impl Tables {
    /// The number of generators.
    pub fn depth(&self) -> usize {
        self.generators.len()
    }

    pub fn is_empty(&self) -> bool {
        self.tables.is_empty() && self.retired.is_empty()
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        fn held<T>(items: &Vec<T>) -> usize {
            items.capacity() * size_of::<T>()
        }
        let schedule = held(&self.generators) + held(&self.incomplete) + held(&self.consumers) + held(&self.work);
        self.calls.bytes() + held(&self.tables) + schedule + self.contents
    }

    pub fn visit_records(&self, visit: &mut dyn FnMut(&[Cell])) {
        let answers = self.tables.iter().map(|table| &table.answers);
        answers.chain(self.retired.values()).chain([&self.calls]).for_each(|set| visit(set.cells()));
        self.consumers.iter().for_each(|consumer| visit(consumer.suspension.cells()));
    }

    /// Finds or makes the table of a call, given the cells of a record of its module and its goal.
    pub fn enter(&mut self, key: &[Cell]) -> Result<(usize, Status)> {
        let (number, is_new) = self.calls.insert(key)?;
        if !is_new {
            return Ok((number, if self.tables[number].is_complete { Status::Complete } else { Status::Incomplete }));
        }
        self.tables.push(Table { answers: VariantSet::default(), idle: NONE, is_complete: false });
        self.generators.push(Generator {
            table: number as u32,
            oldest: number as u32,
            incomplete: self.incomplete.len() as u32,
            consumers: self.consumers.len() as u32,
            work: self.work.len() as u32,
        });
        self.incomplete.push(number as u32);
        Ok((number, Status::New))
    }

    /// Whether there is such a table, and it is not complete.
    #[inline]
    pub fn is_open(&self, table: usize) -> bool {
        self.tables.get(table).is_some_and(|table| !table.is_complete)
    }

    /// The call that a table is for.
    pub fn goal(&self, heap: &mut Heap, table: usize) -> Result<Cell> {
        Ok(self.calls.paste(heap, table)?.get(heap, 1))
    }

    /// Adds the cells of an answer to an incomplete table and wakes the consumers, if it is new. Says whether it is.
    #[inline]
    pub fn add_answer(&mut self, table: usize, answer: &[Cell]) -> Result<bool> {
        let table = &mut self.tables[table];
        let before = table.answers.bytes();
        if !table.answers.insert(answer)?.1 {
            return Ok(false);
        }
        self.contents += table.answers.bytes() - before;
        while table.idle != NONE {
            self.work.push(table.idle);
            table.idle = self.consumers[table.idle as usize].next_idle;
        }
        Ok(true)
    }

    /// Makes a clause of `owner` wait for the answers of `table`.
    pub fn suspend(&mut self, table: usize, owner: usize, suspension: Record) {
        let (table, owner) = (table as u32, owner as u32);
        self.contents += suspension.bytes();
        self.work.push(self.consumers.len() as u32);
        self.consumers.push(Consumer { suspension, owner, table, next_answer: 0, next_idle: NONE });
        self.wait_for(table);
    }

    fn wait_for(&mut self, table: u32) {
        if let Some(generator) = self.generators.last_mut() {
            generator.oldest = generator.oldest.min(table);
        }
    }

    /// A consumer with answers to see, if the innermost generator leads. Otherwise the work is its leader's.
    pub fn next_consumer(&mut self) -> Option<(usize, &Consumer)> {
        let mark = self.generators.last().filter(|generator| generator.oldest == generator.table)?.work;
        while self.work.len() > mark as usize {
            let number = self.work.pop()? as usize;
            if !self.rests(number) {
                return Some((number, &self.consumers[number]));
            }
        }
        None
    }

    /// Whether a consumer that is in hand has had every answer, in which case it becomes idle.
    #[inline]
    fn rests(&mut self, number: usize) -> bool {
        let consumer = &mut self.consumers[number];
        let table = &mut self.tables[consumer.table as usize];
        let is_done = consumer.next_answer as usize == table.answers.len();
        if is_done {
            consumer.next_idle = std::mem::replace(&mut table.idle, number as u32);
        }
        is_done
    }

    /// The next answer for the consumer that [`Tables::next_consumer`] gave, and the set that holds it.
    #[inline]
    pub fn next_answer(&mut self, number: usize) -> Option<(&VariantSet, usize)> {
        if number >= self.consumers.len() || self.rests(number) {
            return None;
        }
        let consumer = &mut self.consumers[number];
        consumer.next_answer += 1;
        Some((&self.tables[consumer.table as usize].answers, consumer.next_answer as usize - 1))
    }

    /// Ends the innermost generator, which has no work left, and says whether its table is complete.
    pub fn leave(&mut self) -> bool {
        let Some(generator) = self.generators.pop() else { return false };
        if generator.oldest < generator.table {
            self.wait_for(generator.oldest);
            return false;
        }
        for number in self.incomplete.drain(generator.incomplete as usize..) {
            let table = &mut self.tables[number as usize];
            self.contents -= table.answers.bytes();
            table.answers.shrink();
            self.contents += table.answers.bytes();
            table.is_complete = true;
        }
        self.drop_schedule(&generator);
        true
    }

    /// Gives up the generators past the first `depth`, and every table that they began.
    pub fn abandon(&mut self, depth: usize) {
        let Some(generator) = self.generators.drain(depth.min(self.generators.len())..).next() else { return };
        let first = generator.table as usize;
        self.contents -= self.tables.drain(first..).map(|table| table.answers.bytes()).sum::<usize>();
        self.tables.shrink_to(2 * first);
        self.calls.truncate(first);
        self.incomplete.truncate(generator.incomplete as usize);
        self.drop_schedule(&generator);
    }

    fn drop_schedule(&mut self, generator: &Generator) {
        let consumers = self.consumers.drain(generator.consumers as usize..);
        self.contents -= consumers.map(|consumer| consumer.suspension.bytes()).sum::<usize>();
        self.work.truncate(generator.work as usize);
        if self.generators.is_empty() {
            (self.generators, self.incomplete, self.consumers, self.work) = Default::default();
        }
    }

    /// What [`Tables::answers`] knows a complete table by, even after it is abolished.
    pub fn serial(&self, table: usize) -> usize {
        self.abolished + table
    }

    #[inline]
    pub fn answers(&self, serial: usize) -> Option<&VariantSet> {
        match serial.checked_sub(self.abolished) {
            Some(number) => self.tables.get(number).map(|table| &table.answers),
            None => self.retired.get(&serial),
        }
    }

    /// Drops all tables, which must be complete, but for the answers of those whose serials are `being_read`.
    pub fn abolish(&mut self, being_read: impl Iterator<Item = usize>) {
        let mut old = std::mem::take(self);
        self.abolished = old.serial(old.tables.len());
        for serial in being_read {
            self.retired.entry(serial).or_insert_with(|| match serial.checked_sub(old.abolished) {
                Some(number) => std::mem::take(&mut old.tables[number].answers),
                None => old.retired.remove(&serial).unwrap_or_default(),
            });
        }
        self.contents = self.retired.values().map(VariantSet::bytes).sum();
    }
}
