//! The instructions that the linker adds while a profile is counted.

use crate::machine::Machine;
use crate::machine::dispatch::{Flow, Registers};
use crate::machine::frames::Choice;
use crate::term::error::Result;

steps! {
    CountCall(i) fast |r| {
        let top = r.h;
        r.m().profiler.call(i.part, top);
        Flow::Next
    };
    CountReturn(i) fast |r| {
        let top = r.h;
        r.m().profiler.switch(i.part, top);
        Flow::Next
    };
    CountChoice(i) fast |r| {
        r.m().profiler.count(i.part, |counts| counts.choicepoints += 1);
        Flow::Next
    };
    CountRedo(i) fast |r| {
        if r.must_trap() {
            return Flow::General;
        }
        let (top, restored) = (r.h, r.choice(Choice::Heap));
        r.m().profiler.redo(i.part, top, restored);
        Flow::Next
    } general |m| {
        m.sample_failure();
        m.profiler.redo(i.part, m.heap.cells.top, m.choice(m.b, Choice::Heap));
        Ok(Flow::Next)
    };
}
