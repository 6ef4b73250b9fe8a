//! Evaluating a term, and choosing between the integer and the float form of a function.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use rustc_hash::FxHashMap;
use rustix::time::{ClockId, clock_gettime};
use std::cmp::Ordering;
use std::f64::consts;
use std::time::{Duration, Instant, SystemTime};

use super::convert::{compare, to_float, to_integer};
use super::function::{Binary, Constant, Unary};
use super::random::Random;
use super::{float, integer, wide, words};
use crate::term::error::{Error, Result};
use crate::term::{Atom, Atoms, Cell, Compound, Functor, Heap, Number, View, atom};

/// The functions that one atom names.
#[derive(Clone, Copy, Default)]
struct Meanings {
    constant: Option<Constant>,
    unary: Option<Unary>,
    binary: Option<Binary>,
}

/// What is to be done with the value of the subterm being evaluated.
enum Pending {
    Unary(Unary),
    /// It is the left operand; this term is the right one.
    Left(Binary, Cell),
    /// It is the right operand; this is the value of the left one.
    Right(Binary, Number),
    /// It is the value of this term, which may come again.
    Remember(Cell),
}

/// The functions in a small expression. This bounds the only recursion here.
const SMALL_EXPRESSION: usize = 16;

/// An expression is checked for cycles once it has taken this many steps.
const STEPS_BEFORE_CYCLE_CHECK: usize = 1 << 12;

pub struct Evaluator {
    /// By the atom's index.
    meanings: Vec<Meanings>,
    pending: Vec<Pending>,
    started: Instant,
    pub random: Random,
    /// Whether `/` and `**` give an integer when their operands and the exact result are integers.
    pub prefer_integers: bool,
}

impl Evaluator {
    pub fn new(atoms: &mut Atoms) -> Evaluator {
        let mut meanings = Vec::new();
        let mut define = |name, set: &dyn Fn(&mut Meanings)| {
            let index = atoms.intern_static(name).index();
            meanings.resize(meanings.len().max(index + 1), Meanings::default());
            set(&mut meanings[index]);
        };
        Constant::ALL.iter().for_each(|&f| define(f.name(), &|meanings| meanings.constant = Some(f)));
        Unary::ALL.iter().for_each(|&f| define(f.name(), &|meanings| meanings.unary = Some(f)));
        Binary::ALL.iter().for_each(|&f| define(f.name(), &|meanings| meanings.binary = Some(f)));
        let (pending, random) = Default::default();
        Evaluator { meanings, pending, started: Instant::now(), random, prefer_integers: false }
    }

    /// The time since the evaluator, and so its machine, was made.
    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    #[inline]
    fn meanings(&self, name: Atom) -> Meanings {
        self.meanings.get(name.index()).copied().unwrap_or_default()
    }

    /// The value of the expression `term`.
    #[inline]
    pub fn evaluate(&mut self, heap: &mut Heap, term: Cell) -> Result<Number> {
        match heap.view(term) {
            View::Int(value) => Ok(Number::Int(value)),
            View::Float(value) => Ok(Number::Float(value)),
            _ => self.evaluate_other(heap, term),
        }
    }

    /// The term for `function` of two dereferenced expressions.
    pub fn apply(&mut self, heap: &mut Heap, function: Binary, x: Cell, y: Cell) -> Result<Cell> {
        if let Some(result) = wide::apply(heap, function, x, y).or_else(|| words::apply(heap, function, x, y)) {
            return Ok(result);
        }
        let (x, y) = (self.evaluate(heap, x)?, self.evaluate(heap, y)?);
        let result = self.binary(heap, function, x, y)?;
        heap.new_number(&result)
    }

    fn evaluate_other(&mut self, heap: &mut Heap, term: Cell) -> Result<Number> {
        let term = heap.deref(term);
        let quick = match term.is_compound() {
            true => self.small_expression(heap, term, &mut { SMALL_EXPRESSION }).map(Number::Int),
            false => heap.number(term),
        };
        quick.map_or_else(|| self.evaluate_tree(heap, term), Ok)
    }

    /// The value of a dereferenced expression that has few functions, and small integers all the way.
    fn small_expression(&self, heap: &Heap, term: Cell, functions_left: &mut usize) -> Option<i64> {
        let compound = heap.as_compound(term).filter(|compound| compound.arity == 2)?;
        let function = self.meanings(compound.name).binary?;
        *functions_left = functions_left.checked_sub(1)?;
        let mut operand = |index| {
            let operand = heap.arg(compound, index);
            operand.as_int().or_else(|| self.small_expression(heap, operand, functions_left))
        };
        integer::small(function, operand(0)?, operand(1)?)
    }

    fn evaluate_tree(&mut self, heap: &mut Heap, term: Cell) -> Result<Number> {
        let result = self.walk(heap, term);
        self.pending.clear();
        self.pending.shrink_to(STEPS_BEFORE_CYCLE_CHECK);
        result
    }

    fn walk(&mut self, heap: &mut Heap, root: Cell) -> Result<Number> {
        let (mut term, mut steps, mut held) = (heap.deref(root), 0, 0);
        let mut known = FxHashMap::<Cell, Number>::default();
        // A tree takes fewer steps than the heap has cells. More mean shared subterms, perhaps exponentially many.
        let tree_steps = heap.used().max(STEPS_BEFORE_CYCLE_CHECK);
        loop {
            let mut value = match heap.view(term) {
                View::Int(value) => Number::Int(value),
                View::Float(value) => Number::Float(value),
                View::Compound(_) if steps > tree_steps && known.contains_key(&term) => known[&term].clone(),
                View::Compound(compound) => {
                    steps += 1;
                    if steps == STEPS_BEFORE_CYCLE_CHECK && !heap.is_acyclic(root) {
                        return Err(Error::cyclic());
                    } else if steps > tree_steps {
                        self.pending.push(Pending::Remember(term));
                    }
                    term = self.enter(heap, compound)?;
                    continue;
                }
                View::Atom(name) => self.constant(heap, name)?,
                _ => heap.number(term).ok_or_else(|| Error::expected("evaluable", term))?,
            };
            term = loop {
                match self.pending.pop() {
                    None => return Ok(value),
                    Some(Pending::Unary(function)) => value = self.unary(heap, function, value)?,
                    Some(Pending::Right(function, left)) => {
                        held -= bytes(&left);
                        value = self.binary(heap, function, left, value)?;
                    }
                    Some(Pending::Left(function, right)) => {
                        hold(heap, &mut held, &value)?;
                        self.pending.push(Pending::Right(function, value));
                        break right;
                    }
                    Some(Pending::Remember(term)) => {
                        hold(heap, &mut held, &value)?;
                        known.insert(term, value.clone());
                    }
                }
            };
        }
    }

    /// Notes what to do with the first argument of `compound`, and gives that argument.
    #[inline]
    fn enter(&mut self, heap: &mut Heap, compound: Compound) -> Result<Cell> {
        match (self.meanings(compound.name), compound.arity) {
            (Meanings { binary: Some(f), .. }, 2) => self.pending.push(Pending::Left(f, heap.arg(compound, 1))),
            (Meanings { unary: Some(f), .. }, 1) => self.pending.push(Pending::Unary(f)),
            (_, 2) if compound.name == atom::DOT && heap.arg(compound, 1) == Cell::NIL => {}
            _ => return not_evaluable(heap, compound.functor()),
        }
        Ok(heap.arg(compound, 0))
    }

    fn constant(&mut self, heap: &mut Heap, name: Atom) -> Result<Number> {
        let Some(constant) = self.meanings(name).constant else { return not_evaluable(heap, Functor::new(name, 0)) };
        Ok(match constant {
            Constant::Pi => Number::Float(consts::PI),
            Constant::E => Number::Float(consts::E),
            Constant::Inf | Constant::Infinite => Number::Float(f64::INFINITY),
            Constant::Nan => Number::Float(f64::NAN),
            Constant::Epsilon => Number::Float(f64::EPSILON),
            Constant::MaxTaggedInteger => Number::Int(Cell::MAX_INT),
            Constant::MinTaggedInteger => Number::Int(Cell::MIN_INT),
            Constant::MaxInteger => Number::Int(i64::MAX),
            Constant::MinInteger => Number::Int(i64::MIN),
            Constant::RandomFloat => Number::Float(self.random.float()),
            Constant::CpuTime => Number::Float(cpu_time().as_secs_f64()),
            Constant::RealTime => Number::Int(SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_secs() as i64)),
        })
    }

    pub fn unary(&mut self, heap: &mut Heap, function: Unary, x: Number) -> Result<Number> {
        use Unary::*;
        match (function, x) {
            (Negate, Number::Int(x)) if x != i64::MIN => Ok(Number::Int(-x)),
            (Abs, Number::Int(x)) if x != i64::MIN => Ok(Number::Int(x.abs())),
            (Sign, Number::Int(x)) => Ok(Number::Int(x.signum())),
            (Not, Number::Int(x)) => Ok(Number::Int(!x)),
            (Msb, Number::Int(x @ 1..)) => Ok(Number::Int(x.ilog2().into())),
            (Random, Number::Int(bound @ 1..)) => Ok(Number::Int(self.random.below(bound as u64) as i64)),
            (Random, bound) => match integer::expect(heap, bound)? {
                bound if bound <= IBig::ZERO => integer::not_positive(heap, bound),
                bound => Ok(IBig::from(self.random.big_below(&bound.unsigned_abs())).into()),
            },
            (Integer, Number::Float(x)) => to_integer(x.round()),
            (Round, Number::Float(x)) => to_integer(float::round_half_up(x)),
            (Floor, Number::Float(x)) => to_integer(x.floor()),
            (Ceiling, Number::Float(x)) => to_integer(x.ceil()),
            (Truncate | Trunc, Number::Float(x)) => to_integer(x),
            (Plus | Integer | Round | Floor | Ceiling | Truncate | Trunc, x) => Ok(x),
            (Negate | Abs | Sign, Number::Float(x)) => float::unary(function, x),
            (Negate | Abs | Sign | Not | Succ | Msb | Lsb | Popcount, x) => {
                integer::expect(heap, x).and_then(|x| integer::unary(heap, function, x))
            }
            (Log | Log2 | Log10, x) => logarithm(function, &x).map(Number::Float),
            (_, x) => float::unary(function, to_float(&x)?),
        }
    }

    #[inline]
    pub fn binary(&mut self, heap: &mut Heap, function: Binary, x: Number, y: Number) -> Result<Number> {
        use Binary::*;
        match (&x, &y) {
            (&Number::Int(x), &Number::Int(y)) => {
                if let Some(result) = integer::small(function, x, y) {
                    return Ok(Number::Int(result));
                }
            }
            (Number::Big(_), _) | (_, Number::Big(_)) => {}
            _ if matches!(function, Add | Subtract | Multiply | Divide) => {
                return float::binary(function, to_float(&x)?, to_float(&y)?);
            }
            _ => {}
        }
        self.general_binary(heap, function, x, y)
    }

    fn general_binary(&mut self, heap: &mut Heap, function: Binary, x: Number, y: Number) -> Result<Number> {
        use Binary::*;
        let integers = !matches!(x, Number::Float(_)) && !matches!(y, Number::Float(_));
        let on_integers = match function {
            Min | Max => {
                let wanted = if function == Min { Ordering::Less } else { Ordering::Greater };
                return Ok(compare(&y, &x).map_or(Number::Float(f64::NAN), |order| if order == wanted { y } else { x }));
            }
            Log => {
                let quotient = (logarithm(Unary::Log2, &y)?, logarithm(Unary::Log2, &x)?);
                return float::binary(Divide, quotient.0, quotient.1);
            }
            Divide if integers => return self.divide_integers(heap, x, y),
            Divide | Atan2 | Atan | Copysign => false,
            FloatPower => integers && self.prefer_integers && compare(&y, &Number::Int(0)) != Some(Ordering::Less),
            Add | Plus | Subtract | Multiply | Power => integers,
            IntDivide | Div | Mod | Rem | ShiftRight | ShiftLeft | And | Or | Xor | Gcd | Lcm => true,
        };
        if !on_integers {
            return float::binary(function, to_float(&x)?, to_float(&y)?);
        }
        let (x, y) = (integer::expect(heap, x)?, integer::expect(heap, y)?);
        integer::binary(heap, function, x, y)
    }

    fn divide_integers(&mut self, heap: &mut Heap, x: Number, y: Number) -> Result<Number> {
        if self.prefer_integers && self.binary(heap, Binary::Rem, x.clone(), y.clone())? == Number::Int(0) {
            return self.binary(heap, Binary::IntDivide, x, y);
        }
        match (x, y) {
            (Number::Int(x), Number::Int(y)) if (x.unsigned_abs() | y.unsigned_abs()) >> f64::MANTISSA_DIGITS == 0 => {
                float::binary(Binary::Divide, x as f64, y as f64)
            }
            (x, y) => integer::ratio(integer::expect(heap, x)?, integer::expect(heap, y)?),
        }
    }
}

/// The processor time that the process has used.
pub fn cpu_time() -> Duration {
    Duration::try_from(clock_gettime(ClockId::ProcessCPUTime)).unwrap_or_default()
}

/// One of the three logarithms, also of an integer that is too large for a float.
fn logarithm(function: Unary, x: &Number) -> Result<f64> {
    match (x, to_float(x)) {
        (Number::Big(x), Err(_)) if *x > IBig::ZERO => Ok(match function {
            Unary::Log => integer::log2(x) * consts::LN_2,
            Unary::Log10 => integer::log2(x) * consts::LOG10_2,
            _ => integer::log2(x),
        }),
        (_, Ok(x)) => to_float(&float::unary(function, x)?),
        (_, Err(_)) => float::undefined(),
    }
}

/// The memory that a value holds outside the heap.
#[inline]
fn bytes(value: &Number) -> usize {
    if let Number::Big(value) = value { integer::bits(value) / 8 } else { 0 }
}

#[inline]
fn hold(heap: &Heap, held: &mut usize, value: &Number) -> Result<()> {
    *held += bytes(value);
    if *held > heap.room() { Err(Error::memory()) } else { Ok(()) }
}

#[cold]
fn not_evaluable<T>(heap: &mut Heap, functor: Functor) -> Result<T> {
    Err(Error::type_error("evaluable", heap.new_indicator(functor)?))
}
