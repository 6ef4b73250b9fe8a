//! Calls every predicate with random arguments, in a sandbox. Whatever a call does, it must not panic, must stop at the
//! time limit, and must leave the engine working.
//!
//! `TAIN_RANDOM_CALLS=2000 TAIN_SEED=7 cargo test --release --test suite random_calls` searches further.

use std::io;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use tain_runtime::{Engine, Error};

use crate::support::{Rng, every_predicate};

/// Binds the variables that [`LEAVES`] uses to terms that no text spells.
const SETUP: &str = "_Cycle = f(_Cycle, _A), _Ring = [0'a|_Ring], _Sum = 1 + _Sum, _Both = (true, _Both), \
    _Scope = m:_Scope, freeze(_Frozen, true), dif(_Apart, a), put_attr(_Marked, m, 1), _Big is 7 ^ 100, \
    _Infinite is inf, _Nan is nan, current_output(_Out), open_string('f(X). 1 +', _In), \
    list_to_assoc([a-1, b-2, c-3], _Assoc), numlist(1, 300, _Long), length(_Slots, 40), _Waiting = /\\ _C";

/// None of the atoms is the name of a file or a command.
const LEAVES: &[&str] = &[
    "_, _, _, _A, _A, _B, _C, _Frozen, _Apart, _Marked, _Waiting",
    "0, 1, 2, 3, -1, 97, 255, 4096, 55296, 1114112, 4294967296, 1152921504606846975, -1152921504606846976",
    "9223372036854775807, -9223372036854775808, _Big, 0.0, -0.0, 1.5, 1.0e308, _Infinite, _Nan",
    "a, b, p, m, t, [], {}, '', 'é', 'día λ', '12', '-', 'f(X', true, fail, !, user, system, end_of_file, inf",
    "'~w', '~a~d~e', '~*c', '~t~20|', \"text\", \"12\", [a,b], [a-1,b-2], [1,2,3], [_|_], [a|b]",
    "read, write, xfy, count, (<), (@>=), alpha, list, runtime, unknown, double_quotes, user_input, user_error",
    "_Cycle, _Ring, _Sum, _Both, _Scope, _Out, _In, _Assoc, _Long, _Slots",
    "`a, `X, ``1, `1.5, `f(a), `[], `[p], `(p:-true), `p(?_A), _A@_B",
];

const SHAPES: &[&str] = &[
    "f(#) ; p(#,#) ; [#] ; [#,#] ; [#|#] ; # - # ; # / # ; # // # ; # : # ; # = # ; # + # ; # ^ # ; # @ # ; {#} ; - #",
    "(#,#) ; (#;#) ; (#->#) ; (#:-#) ; (#-->#) ; \\+ # ; [#]>> # ; '$VAR'(#) ; t(#,#,#,#,#) ; att(#,#,#)",
    "atom(#) ; codes(#,#) ; max(#) ; digit(#) ; [quoted(#)] ; [variable_names(#)] ; [max_depth(#)] ; error(#,#)",
    "and(#,#) ; blocked(#,#) ; hole(#,#) ; '$name'(#,#,#) ; '$lazy'(0,#,#) ; '$lazy'(2,#,user,#) ; '$lazy'(#,#,#,#) ; '$naming'(#,#,#,#)",
];

/// The goals that the compiler makes of quotes, which a program can also write.
const INLINE: [(&str, usize); 4] = [("$up", 3), ("$down", 3), ("$call_name", 2), ("$clause", 2)];

/// The library's own attributes, which a program can give any value.
const ATTRIBUTES: [&str; 8] = ["freeze", "when", "dif", "$name", "$naming", "$kind", "$lazy", "$demo"];

const PROGRAM: &str = ":- dynamic(p/2). p(1, a). p(X, Y) :- f(X), f(Y). p. f(_).
    forged(Key, Value, A, B) :- put_attr(A, Key, Value), ( copy_term(A, _, _) ; _ = \\/A ; A == B ; A = B ).";

fn pick(rng: &mut Rng, rows: &[&'static str], separator: &str) -> &'static str {
    let row: Vec<_> = rows[rng.usize(..rows.len())].split(separator).collect();
    row[rng.usize(..row.len())]
}

fn term(rng: &mut Rng, depth: usize) -> String {
    match rng.usize(..10) {
        0 => "_".into(),
        1..=3 if depth > 0 => {
            let mut parts = pick(rng, SHAPES, " ; ").split('#');
            let first = parts.next().unwrap_or_default().to_owned();
            parts.fold(first, |text, part| format!("{text}({}){part}", term(rng, depth - 1)))
        }
        _ => pick(rng, LEAVES, ", ").into(),
    }
}

/// A goal that may give a few answers, and succeeds in any case.
fn call(rng: &mut Rng, (name, arity): &(String, usize)) -> String {
    let arguments: String = (0..*arity).map(|_| format!(", ({})", term(rng, 2))).collect();
    format!("( limit(3, catch(call(({name}){arguments}), _, true)) ; true )")
}

fn new_engine() -> Engine {
    let mut engine = Engine::with_memory_limit(8 << 20).unwrap();
    engine.sandbox();
    engine.set_input(io::empty());
    engine.set_output(io::sink());
    engine.set_error_output(io::sink());
    engine.load_text("random.tn", PROGRAM).unwrap();
    engine
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn call_everything(progress: &Sender<String>) {
    let (mut all, mut rng) = (every_predicate(), Rng::with_seed(setting("TAIN_SEED", 1)));
    all.extend(INLINE.map(|(name, arity)| (format!("'{name}'"), arity)));
    all.extend(ATTRIBUTES.map(|key| (format!("forged('{key}')"), 3)));
    let refused =
        new_engine().once(&format!("{SETUP}, catch(exists_file(a), error(Error, _), true)")).unwrap().unwrap();
    assert!(refused["Error"].to_string().starts_with("permission_error"), "the sandbox is off");
    for predicate in &all {
        let mut engine = new_engine();
        for _ in 0..setting("TAIN_RANDOM_CALLS", 12) {
            // The other call shares variables with the first, and may be given what that has made.
            let other = &all[rng.usize(..all.len())];
            let goal = format!("{SETUP}, {}, {}, fail", call(&mut rng, predicate), call(&mut rng, other));
            progress.send(goal.clone()).unwrap();
            engine.set_time_limit(Some(Duration::from_millis(50)));
            let outcome = engine.once(&goal);
            assert!(!matches!(outcome, Ok(Some(_)) | Err(Error::Io(_))), "{outcome:?}");
            engine.set_time_limit(None);
            let answer = engine.once("system:findall(_X, lists:member(_X, [a]), All)");
            assert_eq!(answer.unwrap().unwrap()["All"].to_string(), "[a]");
            // The calls may have changed the syntax, or replaced a predicate that the setup uses.
            if matches!(outcome, Err(Error::Load(_) | Error::Exception(_))) {
                engine = new_engine();
                let again = engine.once(&format!("{SETUP}, _ = ({goal})"));
                assert!(matches!(again, Ok(Some(_))), "{again:?}");
            }
        }
    }
}

#[test]
fn no_call_crashes_or_hangs() {
    let (progress, goals) = mpsc::channel();
    let (worker, mut last) = (std::thread::spawn(move || call_everything(&progress)), String::new());
    loop {
        match goals.recv_timeout(Duration::from_secs(120)) {
            Ok(goal) => last = goal,
            Err(RecvTimeoutError::Timeout) => panic!("the time limit did not stop {last}"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert!(worker.join().is_ok(), "in {last}");
}
