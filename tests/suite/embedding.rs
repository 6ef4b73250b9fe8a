//! What `tain-runtime` promises a Rust program.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, mpsc};
use std::thread;
use std::time::Duration;

use tain_runtime::{BigInteger, Engine, Error, Value};

use crate::support::Folder;

fn engine(program: &str) -> Engine {
    let mut engine = Engine::with_memory_limit(128 << 20).unwrap();
    engine.load_text("test.tn", program).unwrap();
    engine
}

fn lines(engine: &mut Engine, goal: &str) -> Vec<String> {
    engine.query(goal).unwrap().map(|answer| answer.unwrap().to_string()).collect()
}

#[track_caller]
fn ball(engine: &mut Engine, goal: &str) -> String {
    match engine.once(goal) {
        Err(Error::Exception(exception)) => exception.ball.unwrap().to_string(),
        other => panic!("{goal} gave {other:?}"),
    }
}

#[derive(Clone, Default)]
struct Captured(Arc<Mutex<Vec<u8>>>);

impl Write for Captured {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Captured {
    fn text(&self) -> String {
        String::from_utf8(self.0.lock().unwrap().clone()).unwrap()
    }
}

#[test]
fn every_kind_of_value_goes_in_and_comes_back() {
    let mut engine = engine("");
    let name = engine.once("N = `f(a, X, 1.5, `b)").unwrap().unwrap()["N"].clone();
    let big: BigInteger = "-123456789012345678901234567890".parse().unwrap();
    let partial = Value::compound(".", [1.into(), Value::Variable(0)]);
    let parts =
        ["it's".into(), "[]".into(), i64::MIN.into(), big.into(), 2.5.into(), partial, Value::Variable(0), name];
    let value = Value::compound("all", parts);
    let answer = engine.query_with("Out = In", &[("In", value.clone())]).unwrap().next().unwrap().unwrap();
    assert_eq!(answer["Out"], value);
    assert!(matches!(engine.query_with("X = 1", &[("Y", 1.into())]), Err(Error::Load(_))));
}

#[test]
fn a_deep_value_needs_no_deep_stack() {
    let deep = (0..200_000).fold(Value::from(0), |inner, _| Value::compound("s", [inner]));
    let mut engine = engine("");
    let answer = engine.query_with("_In = s(Out)", &[("_In", deep.clone())]).unwrap().next().unwrap().unwrap();
    assert!(answer["Out"] == deep.as_compound().unwrap().1[0]);
    assert_eq!(deep.to_string().len(), 600_001);
}

#[test]
fn the_engine_stays_usable_after_every_error() {
    let mut engine = engine("grow(L) :- grow([x|L]), L == [].\nstill(here).");
    assert_eq!(ball(&mut engine, "throw(f(1))"), "f(1)");
    assert!(ball(&mut engine, "grow([])").starts_with("error(resource_error("));
    assert!(ball(&mut engine, "X = f(X)").starts_with("error(representation_error("));
    assert!(matches!(engine.once("halt(4)"), Err(Error::Halted(4))));
    assert!(matches!(engine.once("f("), Err(Error::Load(_))));
    assert!(matches!(engine.load_image(*b"not an image"), Err(Error::Load(_))));
    assert!(matches!(engine.load_file("no such file.pl"), Err(Error::Load(_))));
    assert!(matches!(engine.load_text("a.pl", ":- initialization(fail)."), Err(Error::Failed(_))));
    engine.set_time_limit(Some(Duration::from_millis(20)));
    assert!(matches!(engine.load_text("b.pl", ":- repeat, fail."), Err(Error::TimedOut)));
    engine.set_time_limit(None);
    assert_eq!(lines(&mut engine, "still(X)"), ["X = here"]);
    engine.load_text("c.pl", "more(too).").unwrap();
    assert_eq!(lines(&mut engine, "more(X)"), ["X = too"]);
}

#[test]
fn dropping_the_answers_runs_cleanup_handlers() {
    let mut engine = engine("");
    assert!(engine.once("setup_call_cleanup(true, member(_, [1, 2]), assertz(cleaned))").unwrap().is_some());
    assert_eq!(lines(&mut engine, "cleaned"), ["true"]);
}

#[test]
fn another_thread_can_interrupt() {
    let mut engine = engine("");
    let (sender, started) = mpsc::channel();
    engine.register("started", move |[]| Ok(sender.send(()).ok().map(|()| []))).unwrap();
    let interrupter = engine.interrupter();
    let worker = thread::spawn(move || (engine.once("started, repeat, catch(fail, _, true)"), engine));
    started.recv().unwrap();
    interrupter.interrupt();
    let (result, mut engine) = worker.join().unwrap();
    assert!(matches!(result, Err(Error::Interrupted)));
    assert_eq!(lines(&mut engine, "X = 1"), ["X = 1"]);
}

#[test]
fn engines_share_nothing() {
    let (mut first, mut second) = (engine(":- op(700, xfx, likes).\nsecret(1)."), engine(""));
    assert_eq!(lines(&mut first, "secret(X), Y = likes(a, b)"), ["X = 1, Y = (a likes b)"]);
    assert_eq!(lines(&mut second, "Y = likes(a, b)"), ["Y = likes(a,b)"]);
    assert!(ball(&mut second, "secret(_)").starts_with("error(existence_error("));
}

#[test]
fn a_rust_predicate_backtracks_fails_and_throws() {
    let mut engine = engine("big(X) :- upto(4, X), X > 2.");
    let upto = |[limit, _]: [Value; 2]| match limit.as_integer() {
        Some(limit) => Ok((1..=limit).map(move |number| [limit.into(), number.into()])),
        None => Err("instantiation_error".into()),
    };
    engine.register("upto", upto).unwrap();
    assert_eq!(lines(&mut engine, "big(X)"), ["X = 3", "X = 4"]);
    assert_eq!(lines(&mut engine, "upto(0, X)"), [""; 0]);
    assert_eq!(ball(&mut engine, "upto(_, _)"), "error(instantiation_error,context(/(upto,2),_0))");
    assert!(ball(&mut engine, "upto(1000000000000, _)").starts_with("error(resource_error("));
    engine.register("upto", |[limit, _]: [Value; 2]| Ok([[limit, 9.into()]])).unwrap();
    assert_eq!(lines(&mut engine, "big(X)"), ["X = 9"]);
    assert!(engine.register("atom_length", |_: [Value; 2]| Ok([])).is_err());
    assert!(engine.register("big", |_: [Value; 1]| Ok([])).is_err());
    assert!(ball(&mut engine, "retractall(upto(_, _))").starts_with("error(permission_error("));
    engine.register("last", |_: [Value; 2]| Ok([["rust".into(), 1.into()]])).unwrap();
    assert_eq!(lines(&mut engine, "last(X, _)"), ["X = rust"]);
}

#[test]
fn a_text_loads_like_a_file() {
    let mut engine = engine("");
    let broken = ":- initialization(assertz(ran)).\nversion(1).\nbad(.";
    assert!(matches!(engine.load_text("a.pl", broken), Err(Error::Load(_))));
    engine.load_text("a.pl", "\u{feff}% Saved on other systems.\rversion('2\\\r\n0').\r\n").unwrap();
    assert_eq!(lines(&mut engine, "version(V), \\+ current_predicate(ran/0)"), ["V = '20'"]);
}

#[test]
fn streams_can_be_redirected() {
    let (mut engine, output, errors) = (engine(""), Captured::default(), Captured::default());
    engine.set_input(&b"first. second."[..]);
    engine.set_output(output.clone());
    engine.set_error_output(errors.clone());
    engine.once("read(X), write(X), read(Y), write(user_error, Y)").unwrap();
    assert_eq!([output.text(), errors.text()], ["first", "second"]);
}

#[test]
fn a_sandboxed_program_has_no_files_but_its_host_has() {
    let folder = Folder::with(&[("a.pl", "loaded.")]);
    let (mut engine, path) = (engine(""), Value::from(folder.path("a.pl").to_str().unwrap()));
    engine.sandbox();
    for goal in ["open(F, read, _)", "open(F, append, _)", "see(F)", "consult(F)", "use_module(F)", "getenv('HOME', _)"]
    {
        assert!(ball(&mut engine, &format!("F = {path}, {goal}")).starts_with("error(permission_error("), "{goal}");
    }
    assert!(engine.load_text("b.pl", &format!(":- include({path}).")).is_err());
    engine.load_file(folder.path("a.pl")).unwrap();
    assert_eq!(lines(&mut engine, "loaded"), ["true"]);
}

#[test]
fn an_image_loads_from_bytes_and_warnings_are_values() {
    let folder = Folder::with(&[("a.pl", ":- initialization(assertz(started)).\nfact(1).")]);
    folder.tain(&["build", "a.pl", "-o", "a.tbc"]).expect(0, "");
    let mut engine = Engine::new().unwrap();
    engine.load_image(std::fs::read(folder.path("a.tbc")).unwrap()).unwrap();
    assert_eq!(lines(&mut engine, "started, fact(X)"), ["X = 1"]);
    engine.load_text("b.pl", "\nlonely(X).").unwrap();
    let places: Vec<_> =
        engine.take_diagnostics().into_iter().map(|warning| warning.location.unwrap().to_string()).collect();
    assert_eq!(places, ["b.pl:2:8"]);
}

#[test]
fn a_sandbox_holds_against_the_loader_itself() {
    let folder = Folder::with(&[("a.pl", "loaded.")]);
    let (mut engine, path) = (engine(""), Value::from(folder.path("a.pl").to_str().unwrap()));
    engine.register("host", |[]: [Value; 0]| Ok([[]])).unwrap();
    engine.sandbox();
    for goal in ["'$find_given'(F, _)", "'$open_image'(a, F, _)", "'$load_open'(file(a, F), user, _)"] {
        let goal = format!("F = {path}, clause(host, Library:_), Library:{goal}");
        assert!(ball(&mut engine, &goal).starts_with("error(permission_error(load"), "{goal}");
    }
}
