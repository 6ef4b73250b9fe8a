//! Arithmetic: the evaluable functors, and the evaluation of expressions that are only known at run time.
//!
//! Integers are exact up to [`MAX_INTEGER_BITS`]; a larger result is refused before it is computed. A float result
//! is infinite or not a number only if an operand was. The Rust stack that evaluation needs is bounded.

mod convert;
mod evaluate;
mod float;
mod function;
mod integer;
mod random;
mod wide;
mod words;

pub use convert::{compare, to_float};
pub use evaluate::{Evaluator, cpu_time};
pub use float::finite_float;
pub use function::{Binary, Constant, Unary};
pub use integer::MAX_INTEGER_BITS;
pub use random::Random;
