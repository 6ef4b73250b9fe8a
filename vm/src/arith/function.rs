//! The names of the evaluable functors. Bytecode refers to a function by its position in `ALL`.

macro_rules! functions {
    ($(#[$doc:meta])* $kind:ident { $($function:ident = $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
        pub enum $kind { $($function),* }

        impl $kind {
            /// Every function, at the position of its discriminant.
            pub const ALL: &[Self] = &[$(Self::$function),*];

            pub fn from_name(name: &str) -> Option<Self> {
                match name {
                    $($name => Some(Self::$function),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self { $(Self::$function => $name),* }
            }
        }
    };
}

functions! {
    /// An evaluable atom.
    Constant {
        Pi = "pi", E = "e", Inf = "inf", Infinite = "infinite", Nan = "nan", Epsilon = "epsilon",
        MaxTaggedInteger = "max_tagged_integer", MinTaggedInteger = "min_tagged_integer",
        MaxInteger = "max_integer", MinInteger = "min_integer",
        RandomFloat = "random_float", CpuTime = "cputime", RealTime = "realtime",
    }
}

functions! {
    /// An evaluable functor of one argument.
    Unary {
        Negate = "-", Plus = "+", Abs = "abs", Sign = "sign", Not = "\\", Succ = "succ",
        Msb = "msb", Lsb = "lsb", Popcount = "popcount", Random = "random",
        Integer = "integer", Floor = "floor", Ceiling = "ceiling", Round = "round", Truncate = "truncate",
        Trunc = "trunc", Float = "float",
        FloatIntegerPart = "float_integer_part", FloatFractionalPart = "float_fractional_part",
        Sqrt = "sqrt", Exp = "exp", Log = "log", Log2 = "log2", Log10 = "log10",
        Sin = "sin", Cos = "cos", Tan = "tan", Cot = "cot", Asin = "asin", Acos = "acos", Atan = "atan", Acot = "acot",
        Sinh = "sinh", Cosh = "cosh", Tanh = "tanh", Asinh = "asinh", Acosh = "acosh", Atanh = "atanh",
    }
}

functions! {
    /// An evaluable functor of two arguments.
    Binary {
        Add = "+", Subtract = "-", Multiply = "*", Divide = "/", IntDivide = "//", Div = "div", Mod = "mod",
        Rem = "rem", ShiftRight = ">>", ShiftLeft = "<<", And = "/\\", Or = "\\/", Xor = "xor",
        Min = "min", Max = "max", Power = "^", FloatPower = "**", Gcd = "gcd", Lcm = "lcm", Plus = "plus",
        Atan2 = "atan2", Atan = "atan", Log = "log", Copysign = "copysign",
    }
}

impl Unary {
    /// Whether the result depends on the argument alone, so that a compiler may compute it early.
    pub fn is_pure(self) -> bool {
        self != Unary::Random
    }
}

impl Binary {
    /// Whether the result depends on the arguments alone, and on no flag, so that a compiler may compute it early.
    pub fn is_pure(self) -> bool {
        !matches!(self, Binary::Divide | Binary::FloatPower)
    }
}
