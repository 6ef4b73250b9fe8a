//! What each instruction does, in the order of the table in `code/instructions.rs`.

/// Implements [`Step`](super::dispatch::Step) for some instructions, each with a `fast` path, a `general` one or both.
macro_rules! steps {
    ($($op:ident($i:pat_param) $(fast |$r:pat_param| $fast:block)? $(general |$m:pat_param| $general:block)?;)*) => {$(
        impl crate::machine::dispatch::Step for crate::code::linked::$op {
            steps!(@paths $i, $($r, $fast)?; $($m, $general)?);
        }
    )*};
    (@paths $i:pat_param, $($r:pat_param, $fast:block)?; $($m:pat_param, $general:block)?) => {
        $(
            #[inline(always)]
            fn fast(&self, $r: &mut Registers) -> Flow {
                let $i = self;
                $fast
            }
        )?
        $(
            #[inline(always)]
            #[allow(unused_variables, reason = "the two paths share one name for the instruction")]
            fn general(&self, $m: &mut Machine) -> Result<Flow> {
                let $i = self;
                $general
            }
        )?
    };
}

mod arithmetic;
mod choice;
mod control;
mod count;
mod deep;
mod inspect;
mod reflect;
mod terms;
mod tests;
mod unify;
