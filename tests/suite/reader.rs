//! The reader by itself: what texts read as, what errors say, and that no text breaks it.

use bumpalo::Bump;
use tain_compiler::grammar::translate_rule;
use tain_compiler::syntax::{Dialect, LineIndex, Naming, Syntax, decode_source, parse_number, read, read_goal};
use tain_compiler::term::{Kind, Term};
use tain_vm::{Atom, Atoms, Number, Symbol, atom};

use Dialect::{Demo, Iso, RProlog, Reflective, Tain};

pub fn setting(dialect: Dialect) -> (Bump, Atoms, Syntax) {
    let mut atoms = Atoms::default();
    let mut syntax = Syntax::new(&mut atoms);
    syntax.set_dialect(dialect);
    (Bump::new(), atoms, syntax)
}

/// A term without operators or quotes of atoms. A `^` is a quote, and a `%` marks a reserved functor.
fn plain(atoms: &Atoms, term: Term) -> String {
    let text = |atom: Atom| format!("{}{}", if atom.is_reserved() { "%" } else { "" }, atoms.text(atom));
    let number = |number| match number {
        Number::Int(value) => value.to_string(),
        Number::Big(value) => value.to_string(),
        Number::Float(value) => format!("{value:?}"),
    };
    term.fold(|term, parts: &[String]| match term.kind {
        Kind::Var(var) => format!("_{}", var.0),
        Kind::Boxed(boxed) => "^".repeat(boxed.level as usize) + &number(boxed.number()),
        Kind::Compound(atom::DOT, [_, tail]) if tail.as_atom() == Some(atom::NIL) => format!("[{}]", parts[0]),
        Kind::Compound(atom::DOT, [_, _]) if parts[1].starts_with('[') => format!("[{},{}", parts[0], &parts[1][1..]),
        Kind::Compound(atom::DOT, [_, _]) => format!("[{}|{}]", parts[0], parts[1]),
        Kind::Compound(name, _) => format!("{}({})", text(name), parts.join(",")),
        Kind::Immediate(cell) => match cell.as_name() {
            None => cell.as_atom().map_or_else(|| cell.as_int().unwrap().to_string(), text),
            Some(name) => {
                let symbol = match name.symbol {
                    Symbol::Atom(atom) | Symbol::Variable(atom) => text(atom),
                    Symbol::Predicate(atom) => format!("<{}>", text(atom)),
                    Symbol::Number(value) => number(value),
                    Symbol::Generated(serial) => format!("#{serial}"),
                };
                "^".repeat(name.level as usize) + &symbol
            }
        },
    })
}

/// Each clause of `text`, or its error with line and column.
fn clauses(dialect: Dialect, text: &str) -> Vec<String> {
    let (arena, mut atoms, syntax) = setting(dialect);
    let (mut offset, lines) = (0, LineIndex::new(text));
    let next = || match read(&arena, &mut atoms, &syntax, text, &mut offset).transpose()? {
        Ok(clause) => Some(plain(&atoms, clause.term)),
        Err(error) => {
            let (line, column) = lines.position(text, error.span.start);
            Some(format!("{line}:{column}: {error}"))
        }
    };
    std::iter::from_fn(next).collect()
}

/// Checks lines of the form `text  ==>  result`. Of an error, the result is its position and some of its words.
#[track_caller]
fn check(dialect: Dialect, table: &str) {
    let wrong = table.lines().filter_map(|line| {
        let (text, want) = line.trim().split_once("  ==>  ")?;
        let got = clauses(dialect, &format!("{text} .")).join(" ; ");
        let error = want.split_once(": ").filter(|(place, _)| place.starts_with("1:"));
        let agrees =
            error.map_or(got == want, |(place, words)| got.starts_with(&format!("{place}:")) && got.contains(words));
        (!agrees).then(|| format!("{text}\n    wanted {want}\n    got    {got}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn plain_prolog_reads_the_same_in_iso_and_tain() {
    let table = r#"
        a :- b, c ; d -> e  ==>  :-(a,;(,(b,c),->(d,e)))
        1 - 2 - 3 ^ 4 ^ 5  ==>  -(-(1,2),^(3,^(4,5)))
        f(- 1, -(1), -(-(1)), - a, 1 - 1, a- -1)  ==>  f(-1,-(1),-(-(1)),-(a),-(1,1),-(a,-1))
        f(X, _, Y, _, X)  ==>  f(_0,_1,_2,_3,_0)
        [a, b | T]  ==>  [a,b|_0]
        {a, b}  ==>  {}(,(a,b))
        (a | b)  ==>  |(a,b)
        f(a :- b, dynamic c)  ==>  f(:-(a,b),dynamic(c))
        [+, -, (:-), table, @, ?]  ==>  [+,-,:-,table,@,?]
        X = table - 1  ==>  =(_0,-(table,1))
        :- dynamic a/1, b/2  ==>  :-(dynamic(,(/(a,1),/(b,2))))
        \+ \+ a  ==>  \+(\+(a))
        \+ (a, b)  ==>  \+(,(a,b))
        A /\ B \/ /\(C, D)  ==>  \/(/\(_0,_1),/\(_2,_3))
        f(?(a), '@'(b, c), '/\\'(d))  ==>  f(?(a),@(b,c),/\(d))
        [0'a, 0''', 0'\n, 0x1F, 0o17, 0b11, 16'ff, 1_000_000]  ==>  [97,39,10,31,15,3,255,1000000]
        [1.5, 1.0e10, 1e3, 1.0Inf, -0.0]  ==>  [1.5,10000000000.0,1000.0,inf,-0.0]
        [-9223372036854775808, 123456789012345678901234567890]  ==>  [-9223372036854775808,123456789012345678901234567890]
        f("a""\x42\", 'it''s', '\u00e9')  ==>  f([97,34,66],it's,é)
        étage(Über, 日本, ∀)  ==>  étage(_0,日本,∀)
        a /* . */ + b  ==>  +(a,b)
        f(a b)  ==>  1:5: expected an operator, `,` or `)`
        f(a, )  ==>  1:6: expected a term
        f (a)  ==>  1:3: no space may stand
        F(a)  ==>  1:2: use `call/N`
        f()  ==>  1:3: write just `f`
        [a|b, c]  ==>  1:5: one tail
        f([a)  ==>  1:5: expected `]`
        a = b = c  ==>  1:7: add brackets
        X=-Y  ==>  1:2: `= -`
        f(‘a’)  ==>  1:3: curly quote
        f('a\qb')  ==>  1:5: not an escape sequence
        1.0e999  ==>  1:1: too large
    "#;
    check(Iso, table);
    check(Tain, table);
}

#[test]
fn iso_points_to_the_dialect_that_has_the_syntax() {
    let table = r"
        q(`a)  ==>  1:3: `.tn`
        q(`a, `b)  ==>  1:3: `.tn`
        N = /\f(a)  ==>  1:5: `.tn`
        X = ↓N  ==>  1:5: `.tn`
        p <- q  ==>  1:3: `.tn`
        X = `ab`  ==>  =(_0,[97,98])
    ";
    check(Iso, table);
}

#[test]
fn quotes_and_holes_make_names() {
    let table = r"
        [`a, ``a, `42, `-1, `1.5, `X, `[], `_G7]  ==>  [^a,^^a,^42,^-1,^1.5,^X,^[],^#7]
        `f(a, X)  ==>  %@(^f,[^a,^X])
        `f @ [`a]  ==>  %@(^f,[^a])
        `f(_, _)  ==>  %@(^f,[^__3,^__6])
        `a + b  ==>  +(^a,b)
        `[a]  ==>  %@(^.,[^a,^[]])
        `f(`g(a))  ==>  %@(^f,[%@(^^g,[^^a])])
        `(`g @ [`a])  ==>  %@(^^g,[^^a])
        `(F @ [A|T])  ==>  %@(^F,[^A|^T])
        `(f @ a)  ==>  %@(^%@,[^f,^a])
        `f(?N, ?(g(N)), ?)  ==>  %@(^f,[_0,g(_0),^?])
        ``f(?N)  ==>  %@(^^f,[_0])
        `?P(a, ?N)  ==>  %@(_0,[^a,_1])
        `(?A-?B)  ==>  %@(^-,[_0,_1])
        f(/\X, ↑↑X, \/ X, /\(X))  ==>  f(%/\(_0),%/\(%/\(_0)),%\/(_0),%/\(_0))
        p ← Z =↓N  ==>  :-(p,=(_0,%\/(_1)))
        `f(/\ ?H)  ==>  %@(^f,[%@(^%/\,[_0])])
        f(?X)  ==>  1:3: a hole can only stand inside a quote
        f(`)  ==>  1:4: a term to quote
        N=/\X  ==>  1:2: `= /\`
    ";
    check(Tain, table);
}

#[test]
fn the_identity_naming_quotes_nothing() {
    let (arena, mut atoms, mut syntax) = setting(Tain);
    syntax.naming = Naming::Identity;
    let goal = read_goal(&arena, &mut atoms, &syntax, "`f(X, ?X, ?P(a), `1)").unwrap();
    assert_eq!(plain(&atoms, goal.term), "f(_0,_0,%@(_1,[a]),1)");
}

#[test]
fn the_reflective_dialect_has_many_spellings_of_a_name() {
    let table = r#"
        ["c", "X", "1", "+", <p>, <'a b'>, ""c"", "<p>"]  ==>  [^c,^X,^1,^+,^<p>,^<a b>,^^c,^^<p>]
        ["f(a)", "f"("a"), function(functor("f"), arity(1), args("a"))]  ==>  [%@(^f,[^a]),%@(^f,[^a]),%@(^f,[^a])]
        predication(predicate(#P), arity(2), args($X, "b"))  ==>  %@(_0,[_1,^b])
        solve(#P($X,X)):-#P=<q>  ==>  :-(solve(%@(_0,[_1,_2])),=(_0,^<q>))
        X <Y, a < b  ==>  ,(<(_0,_1),<(a,b))
        function(functor("f"), arity(2), args("a"))  ==>  1:30: states the arity 2
        write("hello world")  ==>  1:14: for text, write '...'
    "#;
    check(Reflective, table);
}

#[test]
fn names_are_lists_in_rprolog() {
    let table = r#"
        ['a, 'f(a, X), "some text", ''a]  ==>  [^a,[^f,^a,^X],some text,^^a]
        ''f(a)  ==>  [^.,^^f,[^.,^^a,^[]]]
        '(h ← b)  ==>  [^:-,^h,^b]
        reflective r(X)  ==>  reflective(r(_0))
        '''''''''f(a)  ==>  1:9: at most 8 quotes
    "#;
    check(RProlog, table);
}

#[test]
fn the_demo_dialect_quotes_with_backslashes() {
    let table = r"
        [\a, \\a, \\\a, \ (a)]  ==>  [^a,^a,^a,^a]
        X=\a, \+ X \= Y, X =\= Y  ==>  ,(=(_0,^a),,(\+(\=(_0,_1)),=\=(_0,_1)))
        \ (?P-[a, ?B], ?P/1-[c], ?P-[])  ==>  %@(^,,[%@(_0,[^a,_1]),%@(^,,[%@(_0,[^c]),_0])])
        \ (?P/2-[a])  ==>  1:5: states the arity 2
    ";
    check(Demo, table);
}

#[test]
fn every_error_of_a_text_is_reported_and_every_good_clause_kept() {
    let text = "a.\nb(.\nc('x).\nd.\ne(1 2, '. ', 0'.).\nf :- g\nh.\ni(“x”).\nj. /* k.";
    let found = clauses(Iso, text);
    let places: Vec<_> = found.iter().map(|line| line.split(": ").next().unwrap()).collect();
    assert_eq!(places, ["a", "2:3", "3:3", "d", "5:5", "6:7", "8:3", "j", "9:4"], "{found:#?}");
}

#[test]
fn a_text_that_ends_too_soon_says_so() {
    for (text, incomplete) in [("f(a", true), ("a :-", true), ("a", true), ("/* a", true), ("f(a.", false)] {
        let (arena, mut atoms, syntax) = setting(Iso);
        assert_eq!(read(&arena, &mut atoms, &syntax, text, &mut 0).unwrap_err().incomplete, incomplete, "{text}");
    }
}

#[test]
fn numbers_are_parsed_whole() {
    assert_eq!(parse_number(" /**/ -0x10"), Ok(Number::Int(-16)));
    for text in ["", "1 ", "1.", "- 1", "a", "1e"] {
        assert!(parse_number(text).is_err(), "{text}");
    }
}

#[test]
fn depth_and_length_need_no_rust_stack() {
    const COUNT: usize = 100_000;
    for (open, close, terms) in
        [("f(", ")", 1), ("(", ")", 0), ("[", "]", 2), ("- ", "", 1), ("a,", "", 2), ("", "-a", 2)]
    {
        let (arena, mut atoms, syntax) = setting(Tain);
        let text = format!("{}a{}", open.repeat(COUNT), close.repeat(COUNT));
        let term = read_goal(&arena, &mut atoms, &syntax, &text).unwrap().term;
        assert_eq!(term.subterms().count(), terms * COUNT + 1);
        assert!(translate_rule(&arena, Term::atom(atom::TRUE), term, &mut 0).is_ok());
    }
}

#[test]
fn grammar_rules_are_steadfast() {
    for (rule, clause) in [
        ("a --> []", ":-(a(_0,_1),=(_0,_1))"),
        ("a --> [x], b", ":-(a(_0,_1),,(=(_0,[x|_2]),b(_2,_1)))"),
        ("a --> !", ":-(a(_0,_1),,(!,=(_0,_1)))"),
        ("a --> {g} | \\+ b", ":-(a(_0,_1),;(,(g,=(_0,_1)),,(\\+(b(_0,_2)),=(_0,_1))))"),
        ("m:a, [x] --> n:b", ":-(:(m,a(_0,_1)),,(:(n,b(_0,_2)),=(_1,[x|_2])))"),
        ("a(G) --> G, call(G, 1)", ":-(a(_0,_1,_2),,(phrase(_0,_1,_3),call(_0,1,_3,_2)))"),
        ("a --> 1", "1: this is neither a nonterminal nor a list of terminals"),
        ("a --> [x|y]", "[x|y]: terminals must be a list"),
        ("[x] --> a", "[x]: a list or a control construct cannot be the head of a grammar rule"),
    ] {
        let (arena, mut atoms, syntax) = setting(Iso);
        let read = read_goal(&arena, &mut atoms, &syntax, rule).unwrap();
        let [head, body] = read.term.unpack(atom::GRAMMAR).unwrap();
        let found = match translate_rule(&arena, head, body, &mut (read.variables.len() as u32)) {
            Ok(clause) => plain(&atoms, clause),
            Err(error) => format!("{}: {error}", plain(&atoms, error.culprit())),
        };
        assert_eq!(found, clause);
    }
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let clean = "p('café').\nq.\n";
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    for bytes in [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
    ] {
        assert_eq!(decode_source(&bytes), (clean.to_owned(), None));
    }
    let (text, warning) = decode_source(b"p('caf\xe9').\nq.\n");
    assert!(text == clean && warning.unwrap().contains("line 1 is not UTF-8"));
    let declared = decode_source(b":- encoding(koi8_r).\np('\xc4\xc1').");
    assert_eq!(declared, (":- encoding(koi8_r).\np('да').".to_owned(), None));
    assert_eq!(decode_source(b":- module(m, []). :- encoding(koi8_r).\n\xc4").1, None);
    assert_eq!(clauses(Iso, "p(a,\u{a0}b).\u{a0}q."), ["p(a,b)", "q"]);
}

#[test]
fn pasted_characters_are_named_where_they_break_a_clause() {
    for (text, expected) in [
        ("p('it’s’).\n", "1:8: ’ is a curly quote; write the straight one, '"),
        ("p(\"so”).\n", "1:6: ” is a curly quote; write the straight one, \""),
        ("p :− q.", "1:4: − is a typographic dash; write the plain one, -"),
        ("X is 3 – 1.", "1:8: – is a typographic dash; write the plain one, -"),
        ("\u{1b}[1mp.", "1:1: this is a terminal's colour code; remove it"),
        ("p 'it’s'.", "1:3: expected an operator or a period, but found `'it’s'`"),
        ("p('it’s – so').", "p(it’s – so)"),
    ] {
        assert_eq!(clauses(Iso, text)[0], expected);
    }
}
