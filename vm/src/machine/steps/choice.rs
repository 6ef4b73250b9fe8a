//! Choicepoints and cuts, and the constructs that rest on them: `catch/3`, cleanups and `findall/3`.

use crate::machine::Machine;
use crate::machine::dispatch::{Flow, Registers};
use crate::machine::frames::{Choice, from_level, level};
use crate::term::error::{Error, Result};
use crate::term::stack::WORD;
use crate::term::{Bag, Cell, ListEnd, trail};

impl Registers {
    #[inline(always)]
    fn set_choice(&mut self, b: usize, field: Choice, word: usize) {
        self.write(field.at(b), Cell(word as u64));
    }

    /// Makes the choicepoint at `b` the newest.
    #[inline(always)]
    fn cut(&mut self, b: usize) {
        self.m().b = b;
        self.m().heap.boundary = self.choice(Choice::Heap).max(self.m().heap.old);
    }

    /// Goes back to the state in the newest choicepoint and gives the one before it, unless the trail holds more
    /// than bindings or old cells are to be freed.
    #[inline(always)]
    fn restore(&mut self, saved: u32) -> Option<usize> {
        let h = self.choice(Choice::Heap);
        if h < self.m().heap.old {
            return None;
        }
        let (mut top, bottom) = (self.m().heap.trail.top, self.choice(Choice::Trail));
        while top > bottom {
            let entry = self.read(top - WORD);
            if entry.tag() != trail::BINDING {
                self.m().heap.trail.top = top;
                return None;
            }
            self.write(entry.0 as usize, entry);
            top -= WORD;
        }
        self.m().heap.trail.top = top;
        self.h = h;
        self.m().e = self.choice(Choice::Environment);
        self.m().cp.0 = self.choice(Choice::Continuation);
        let previous = self.choice(Choice::Previous);
        self.copy_words(previous, self.first_register(), saved as usize);
        Some(previous)
    }
}

impl Machine {
    /// The general path of an alternative: it leaves nothing on the trail that the fast path cannot undo.
    fn untrail_and_repeat(&mut self) -> Result<Flow> {
        self.undo_to_choice();
        Ok(if self.heap.has_switched { self.stop_to_switch() } else { Flow::Goto(self.pc) })
    }
}

steps! {
    Try(i) fast |r| {
        let previous = r.m().b;
        let b = previous + (i.saved as usize + Choice::WORDS) * WORD;
        if b > r.m().budget.choice_limit {
            return Flow::General;
        }
        let (e, cp, trail) = (r.m().e, r.m().cp, r.m().heap.trail.top);
        let top = e.max(r.choice(Choice::EnvironmentTop));
        r.copy_words(r.first_register(), previous, i.saved as usize);
        r.set_choice(b, Choice::Alternative, r.pc.0.wrapping_add_signed(i.alternative as isize));
        r.set_choice(b, Choice::Previous, previous);
        r.set_choice(b, Choice::Environment, e);
        r.set_choice(b, Choice::Continuation, cp.0);
        r.set_choice(b, Choice::Heap, r.h);
        r.set_choice(b, Choice::Trail, trail);
        r.set_choice(b, Choice::EnvironmentTop, top);
        (r.m().b, r.m().heap.boundary) = (b, r.h);
        r.set(i.level, level(previous))
    } general |m| {
        m.make_room_for_choice(i.saved as usize)?;
        Ok(Flow::Goto(m.pc))
    };
    Retry(i) fast |r| {
        let Some(previous) = r.restore(i.saved) else { return Flow::General };
        let b = r.m().b;
        r.set_choice(b, Choice::Alternative, r.pc.0.wrapping_add_signed(i.alternative as isize));
        r.set(i.level, level(previous))
    } general |m| { m.untrail_and_repeat() };
    Trust(i) fast |r| {
        let Some(previous) = r.restore(i.saved) else { return Flow::General };
        r.cut(previous);
        Flow::Next
    } general |m| { m.untrail_and_repeat() };
    Mark(i) fast |r| {
        let b = r.m().b;
        r.set(i.level, level(b))
    };
    Cut(i) fast |r| {
        let b = from_level(r.x(i.level));
        if b < r.m().cleanup {
            return Flow::General;
        }
        r.cut(b);
        Flow::Next
    } general |m| { m.cut_to_cleanup(m.pc) };
    Commit(_) fast |_| { Flow::Next };
    SoftCut(i) general |m| {
        let b = from_level(m.get(i.level));
        if b == m.b { m.pop_choice() } else { m.set_choice(b, Choice::Alternative, m.stubs.discard.0) }
        Ok(Flow::Next)
    };

    Catch(i) general |m| {
        let exited = m.heap.new_var()?;
        m.push_choice(m.stubs.catch, 0, &[exited, m.get(i.catcher), m.get(i.recovery)])?;
        m.put(i.exited, exited)
    };
    Cleanup(i) general |m| {
        let exited = m.heap.new_var()?;
        m.push_choice(m.stubs.cleanup, 0, &[exited, m.get(i.goal), level(m.cleanup)])?;
        m.cleanup = m.b;
        m.put(i.exited, exited)
    };
    Leave(i) general |m| { m.leave(m.get(i.exited)) };
    Discard(_) general |m| {
        m.restore_choice();
        m.pop_choice();
        Ok(Flow::Fail)
    };
    CleanUpAndFail(_) general |m| {
        m.restore_choice();
        m.cut_to_cleanup(m.stubs.fail)
    };

    OpenBag(i) general |m| {
        if let (_, ListEnd::Other(_)) = m.heap.skip_list(m.get(i.result)) {
            return Err(Error::type_error("list", m.get(i.result)));
        }
        m.charge(size_of::<(Bag, usize)>())?;
        m.bags.push((Bag::default(), m.b));
        Ok(Flow::Next)
    };
    AddToBag(i) general |m| {
        let term = m.get(i.term);
        let (bag, _) = m.bags.last_mut().expect("the compiler opens a bag before it adds to one");
        let before = bag.cells().len();
        bag.push(&mut m.heap, term)?;
        let added = (bag.cells().len() - before) * WORD;
        m.charge_anyway(added)?;
        Ok(Flow::Next)
    };
    CloseBag(i) general |m| {
        let (tail, bag) = (m.get(i.tail), m.pop_bag());
        let list = bag.to_list(&mut m.heap, tail)?;
        m.put(i.to, list)
    };
}
