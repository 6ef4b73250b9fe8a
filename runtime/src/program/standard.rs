//! The predicates that ISO/IEC 13211-1 and its corrigenda define, which no program may redefine.

/// Whether the standard has a control construct or a built-in predicate of this name and arity.
pub fn is_standard(name: &str, arity: usize) -> bool {
    let arities = match name {
        "!" | "true" | "fail" | "false" | "repeat" => 0..=0,
        "halt" | "nl" | "flush_output" | "at_end_of_stream" => 0..=1,
        "call" => 1..=8,
        "\\+" | "once" | "throw" | "var" | "nonvar" | "atom" | "number" | "integer" | "float" | "atomic"
        | "compound" | "callable" | "ground" | "acyclic_term" | "current_predicate" | "asserta" | "assertz"
        | "retract" | "retractall" | "abolish" | "current_input" | "current_output" | "set_input" | "set_output" => {
            1..=1
        }
        "close" | "get_char" | "peek_char" | "put_char" | "get_code" | "peek_code" | "put_code" | "get_byte"
        | "peek_byte" | "put_byte" | "read" | "write" | "writeq" | "write_canonical" => 1..=2,
        // The soft cut and the module qualifier are not in that part of the standard, but the compiler knows them.
        ","
        | ";"
        | "->"
        | "*->"
        | ":"
        | "="
        | "\\="
        | "=="
        | "\\=="
        | "@<"
        | "@>"
        | "@=<"
        | "@>="
        | "=.."
        | "is"
        | "=:="
        | "=\\="
        | "<"
        | ">"
        | "=<"
        | ">="
        | "unify_with_occurs_check"
        | "subsumes_term"
        | "copy_term"
        | "term_variables"
        | "sort"
        | "keysort"
        | "clause"
        | "stream_property"
        | "set_stream_position"
        | "char_conversion"
        | "current_char_conversion"
        | "atom_length"
        | "atom_chars"
        | "atom_codes"
        | "char_code"
        | "number_chars"
        | "number_codes"
        | "set_prolog_flag"
        | "current_prolog_flag" => 2..=2,
        "read_term" | "write_term" => 2..=3,
        "catch" | "compare" | "functor" | "arg" | "findall" | "bagof" | "setof" | "op" | "current_op"
        | "atom_concat" => 3..=3,
        "open" => 3..=4,
        "sub_atom" => 5..=5,
        _ => return false,
    };
    arities.contains(&arity)
}

/// The libraries of other Prolog systems whose everyday predicates are built in here.
const LIBRARIES: &[&str] = &[
    "abduction",
    "aggregate",
    "apply",
    "apply_macros",
    "arithmetic",
    "assoc",
    "atts",
    "backcomp",
    "between",
    "charsio",
    "codesio",
    "ctypes",
    "dcgs",
    "debug",
    "demo",
    "dif",
    "edinburgh",
    "error",
    "format",
    "freeze",
    "gensym",
    "heaps",
    "iso_ext",
    "listing",
    "lists",
    "main",
    "make",
    "occurs",
    "operators",
    "option",
    "ordsets",
    "pairs",
    "quintus",
    "random",
    "readutil",
    "samsort",
    "solution_sequences",
    "sort",
    "statistics",
    "strings",
    "system",
    "tables",
    "tabling",
    "terms",
    "time",
    "varnumbers",
    "when",
    "yall",
];

/// Whether `library(name)` is built in, so that `name:Goal` means the library's predicate.
pub fn is_built_in_library(name: &str) -> bool {
    LIBRARIES.contains(&name)
}
