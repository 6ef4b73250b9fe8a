//! The `tain` command as a shell sees it: arguments, output, diagnostics and exit statuses.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use serde_json::json;

use crate::support::{Folder, tain};

#[test]
fn run_picks_what_to_run() {
    let folder = Folder::with(&[
        ("main.pl", "main :- write(main), nl."),
        ("both.pl", ":- initialization((write(first), nl)).\nmain :- write(main), nl."),
        ("none.pl", "fact."),
    ]);
    folder.tain(&["run", "main.pl"]).expect(0, "main\n");
    folder.tain(&["run", "main.pl", "-g", "write(goal), nl."]).expect(0, "goal\n");
    folder.tain(&["run", "both.pl"]).expect(0, "first\n");
    folder.tain(&["run", "both.pl", "-g", "main"]).expect(0, "first\nmain\n");
    folder.tain(&["run", "none.pl"]).expect(0, "");
    folder.tain(&["run", "-g", "member(X, [a, b]), write(X)"]).expect(0, "a");
    folder.tain(&["run"]).expect(2, "").says("nothing to run");
}

#[test]
fn the_status_tells_how_a_run_ended() {
    let folder = Folder::with(&[("fails.pl", ":- initialization(fail)."), ("main.pl", "main :- fail.")]);
    folder.tain(&["run", "-g", "write(a), fail"]).expect(1, "a").says("failed");
    folder.tain(&["run", "main.pl"]).expect(1, "").says("failed");
    folder.tain(&["run", "fails.pl"]).expect(1, "").says("failed");
    folder.tain(&["query", "fails.pl", "-g", "true"]).expect(1, "").says("failed");
    folder.tain(&["run", "-g", "throw(oops)"]).expect(2, "").says("oops");
    folder.tain(&["run", "-g", "write(a), catch(halt(7), _, true)"]).expect(7, "a");
    folder.tain(&["run", "absent.pl"]).expect(2, "").says("absent.pl");
    folder.tain(&["run", "--no-such-option"]).expect(2, "").says("--no-such-option");
    folder.tain(&["run", "-g", "f(a"]).expect(2, "").says("<goal>:1:");
}

#[test]
fn arguments_reach_the_program() {
    let folder = Folder::with(&[("a.pl", "#!/usr/bin/env tain\nmain :- current_prolog_flag(argv, A), writeq(A).")]);
    folder.tain(&["run", "a.pl", "--", "two words", "--help"]).expect(0, "['a.pl','two words','--help']");
    folder.tain(&["./a.pl", "-g", "x"]).expect(0, "['./a.pl','-g',x]");
    folder.tain(&["qeury"]).expect(2, "").says("query");
}

#[test]
fn every_load_error_is_shown_with_its_excerpt_and_nothing_runs() {
    let folder = Folder::with(&[("a.pl", "ok.\nbad(é b).\nmain :- write(ran).\n"), ("b.pl", "\n\nworse :- ).\n")]);
    let run = folder.tain(&["run", "a.pl", "b.pl"]);
    run.expect(2, "").says("a.pl:2:7").says("2 | bad(é b).\n  |       ^").says("b.pl:3:10").says("worse :- ).");
}

#[test]
fn an_uncaught_error_names_its_line() {
    let folder = Folder::with(&[("a.pl", "main :- helper(1), nl.\n\nhelper(X) :- helpr(X), nl.\n")]);
    folder.tain(&["run", "a.pl"]).expect(2, "").says("helpr/1").says("a.pl:3").says("helper/1");
}

#[test]
fn a_warning_does_not_stop_the_run() {
    let folder = Folder::with(&[("a.pl", "main :- write(ran), Lonely = 1.\n")]);
    folder.tain(&["run", "a.pl"]).expect(0, "ran").says("warning").says("Lonely").says("a.pl:1:");
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::with(&[]);
    folder.feed(&["query", "-", "-g", "p(X)"], b"p(1). p(2).").expect(0, "X = 1\nX = 2\n");
    folder.feed(&["query", "-", "--dialect", "tain", "-g", "p(X)"], b"p(`a).").expect(0, "X = `a\n");
    folder.feed(&["run", "-"], b"p(.").expect(2, "").says("<stdin>:1:");
    folder.feed(&["build", "-", "-o", "p.tbc"], b"main :- write(hello).").expect(0, "");
    folder.feed(&["run", "-"], &fs::read(folder.path("p.tbc")).unwrap()).expect(0, "hello");
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_may_have_any_name() {
    let folder = Folder::with(&[]);
    for name in [&b"caf\xe9.pl"[..], "deux mots, été.PL".as_bytes(), b"no extension", b"[]"] {
        let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name);
        fs::write(folder.path("").join(name), "main :- write(ran).").unwrap();
        assert_eq!(
            tain().arg("run").arg(name).current_dir(folder.path("")).output().unwrap().stdout,
            b"ran",
            "{name:?}"
        );
    }
}

#[test]
fn query_prints_an_answer_to_a_line() {
    let query = |arguments: &[&str]| Folder::with(&[]).tain(&[&["query", "-g"], arguments].concat());
    query(&["X = f(Y, _, _Z), W = (a :- b)"]).expect(0, "X = f(Y,_A,_Z), W = (a:-b)\n");
    query(&["true ; true"]).expect(0, "true\ntrue\n");
    query(&["fail"]).expect(1, "false\n");
    query(&["between(1, inf, X)", "--limit", "2"]).expect(0, "X = 1\nX = 2\n");
    query(&["write(noise), X = 1"]).expect(0, "noise\nX = 1\n");
    query(&["X = 1 ; throw(late)"]).expect(2, "X = 1\n").says("late");
    query(&["true", "--limit", "0"]).expect(2, "").says("--limit");
}

#[test]
fn json_has_one_object_for_each_answer() {
    let query = |goal| Folder::with(&[]).tain(&["query", "--format", "json", "-g", goal]);
    let run = query("write(noise), (X = f('a\"\\n', [1, 2.5], Y) ; dif(Y, b), X = []), _Hidden = 1");
    let objects: Vec<serde_json::Value> = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let first = json!({"X": {"functor": "f", "args": ["a\"\n", [1, 2.5], {"variable": 0}]}, "Y": {"variable": 0}});
    assert_eq!(objects.len(), 2);
    assert_eq!(objects[0]["bindings"], first);
    assert_eq!(objects[1]["constraints"], json!(["dif(Y,b)"]));
    assert_eq!(objects[1]["text"], "X = [], dif(Y,b)");
    run.says("noise");
    query("fail").expect(1, "");
    query("X = f(X)").expect(2, "").says("cyclic");
}

#[test]
fn an_answer_is_printed_before_the_next_is_sought() {
    let mut command = tain();
    let command = command.args(["query", "-g", "X = 1 ; read(X)"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "X = 1");
    assert!(child.wait().unwrap().success());
    assert_eq!(lines.next().unwrap().unwrap(), "X = end_of_file");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for arguments in [["query", "-g", "repeat"], ["run", "-g", "repeat, write(y), nl, fail"]] {
        let mut child = tain().args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    for (command, goal) in [("run", "write(a)"), ("run", "write(a), halt"), ("query", "true")] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let output = tain().args([command, "-g", goal]).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{goal}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("No space left"), "{goal}");
    }
}

#[test]
fn the_time_limit_ends_loops_directives_and_waiting() {
    let folder = Folder::with(&[("spin.pl", ":- repeat, fail.")]);
    let goal = "repeat, catch((repeat, fail), _, true)";
    folder.tain(&["run", "--timeout", "0.1", "-g", goal]).expect(2, "").says("time limit");
    folder.tain(&["run", "--timeout", "0.1", "spin.pl"]).expect(2, "").says("time limit");
    folder.tain(&["run", "--timeout", "soon", "spin.pl"]).expect(2, "").says("seconds");
    let mut command = tain();
    let command =
        command.args(["run", "--timeout", "0.1", "-g", "read(_)"]).stdin(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let _held_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn the_memory_limit_is_a_catchable_error() {
    let folder = Folder::with(&[("deep.pl", "deep(N) :- M is N + 1, deep(M), M > 0.")]);
    let query = |limit, goal| folder.tain(&["query", "deep.pl", "--memory-limit", limit, "-g", goal]);
    query("8M", "catch(deep(0), error(resource_error(_), _), true)").expect(0, "true\n");
    query("8M", "deep(0)").expect(2, "").says("memory");
    query("8M", "length(_, 1000000)").expect(2, "").says("memory");
    query("0.25g", "length(_, 1000000)").expect(0, "true\n");
    query("lots", "true").expect(2, "").says("512M");
}

#[test]
fn colour_is_for_terminals_and_those_who_ask() {
    let is_coloured = |variables: &[(&str, &str)]| {
        let mut command = tain();
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").envs(variables.iter().copied());
        command.args(["run", "-g", "throw(x)"]).output().unwrap().stderr.contains(&0x1b)
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn disasm_shows_all_predicates_or_one() {
    let folder = Folder::with(&[("a.pl", "first(a).\nsecond --> [b].\n")]);
    let shown = |arguments: &[&str]| {
        let listing = folder.tain(&[&["disasm", "a.pl"], arguments].concat()).stdout;
        ["first/1", "second/2"].map(|name| listing.contains(name))
    };
    assert_eq!(shown(&[]), [true, true]);
    assert_eq!(shown(&["first/1"]), [true, false]);
    assert_eq!(shown(&["second//0"]), [false, true]);
    folder.tain(&["disasm", "a.pl", "third/1"]).expect(2, "").says("third/1");
    folder.tain(&["disasm", "a.pl", "first"]).expect(2, "").says("arity");
}

#[test]
fn every_command_has_help_with_examples_and_completions() {
    let folder = Folder::with(&[]);
    folder.tain(&["--version"]).expect(0, concat!("tain ", env!("CARGO_PKG_VERSION"), "\n"));
    let (help, script) = (folder.tain(&["--help"]).stdout, folder.tain(&["completions", "bash"]).stdout);
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = rows.map_while(|row| row.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert!(commands.contains(&"query"));
    for command in commands {
        assert!(
            folder.tain(&[command, "--help"]).stdout.contains(&format!("Examples:\n  tain {command} ")),
            "{command}"
        );
        assert!(script.contains(&format!("tain,{command})")), "{command}");
        assert!(include_str!("../../docs/command-line.md").contains(&format!("`tain {command} ")), "{command}");
    }
}
