//! `tain profile` and `profile/1`: exact counts, the shares of sampled time, and the formats.

use serde_json::{Value, json};

use crate::support::Folder;

const REVERSE: &str = "\
app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
nrev([], []).
nrev([H|T], R) :- nrev(T, S), app(S, [H], R).
main :- numlist(1, 30, L), nrev(L, _).
";

const WORK: &str = "\
heavy(0) :- !.
heavy(N) :- M is N - 1, heavy(M).
light(0) :- !.
light(N) :- M is N - 1, light(M).
round :- heavy(3000), light(1000), done.
done.
until(Seconds) :- repeat, round, statistics(cputime, Now), Now > Seconds, !.
";

/// The JSON profile of a run that ends with `status`.
#[track_caller]
fn profile(file: &str, program: &str, options: &[&str], status: i32) -> Value {
    let folder = Folder::with(&[(file, program)]);
    let ran = folder.tain(&[&["profile", file, "--format", "json"], options].concat());
    assert_eq!(ran.status, Some(status), "{}", ran.stderr);
    serde_json::from_str(&ran.stdout).unwrap()
}

#[track_caller]
fn row<'p>(profile: &'p Value, name: &str) -> &'p Value {
    let rows = profile["predicates"].as_array().unwrap();
    let names = || rows.iter().map(|row| &row["name"]).collect::<Vec<_>>();
    rows.iter().find(|row| row["name"] == name).unwrap_or_else(|| panic!("no {name} among {:?}", names()))
}

fn counts(row: &Value) -> [u64; 4] {
    ["calls", "redos", "failures", "choicepoints"].map(|key| row[key].as_u64().unwrap())
}

fn clause_calls(row: &Value) -> Value {
    row["clauses"].as_array().unwrap().iter().map(|clause| json!([clause["line"], clause["calls"]])).collect()
}

#[test]
fn naive_reverse_has_its_exact_counts_from_source_and_from_an_image() {
    let folder = Folder::with(&[("reverse.pl", REVERSE)]);
    folder.tain(&["build", "reverse.pl", "-o", "reverse.tbc"]).expect(0, "");
    for options in
        [&["reverse.pl"][..], &["reverse.tbc"], &["reverse.pl", "--collect-always"], &["reverse.pl", "--opcodes"]]
    {
        let ran = folder.tain(&[&["profile", "--format", "json"], options].concat());
        let profile = serde_json::from_str(&ran.stdout).unwrap();
        let (app, nrev) = (row(&profile, "app/3"), row(&profile, "nrev/2"));
        assert_eq!((counts(nrev), counts(app)), ([31, 0, 0, 0], [465, 0, 0, 0]), "{options:?}");
        assert_eq!((&app["file"], &app["line"], &app["cells"]), (&json!("reverse.pl"), &json!(1), &json!(435 * 2)));
        assert_eq!((clause_calls(app), clause_calls(nrev)), (json!([[1, 30], [2, 435]]), json!([[3, 1], [4, 30]])));
    }
}

#[test]
fn backtracking_is_counted_alike_in_static_and_dynamic_predicates() {
    for declaration in ["", ":- dynamic(size/1). :- dynamic(big/1)."] {
        let program =
            format!("{declaration}\nsize(1).\nsize(2).\nsize(3).\nbig(X) :- X > 2.\nmain :- size(X), big(X).");
        let profile = profile("sizes.pl", &program, &[], 0);
        assert_eq!((counts(row(&profile, "size/1")), counts(row(&profile, "big/1"))), ([1, 2, 0, 1], [3, 0, 2, 0]));
        assert_eq!(clause_calls(row(&profile, "size/1")), json!([[2, 1], [3, 1], [4, 1]]));
    }
}

#[test]
fn built_ins_have_counts_and_cells_survive_backtracking() {
    let program = "main :- between(1, 100, _), catch(make(_), _, true), atom_length(abc, 4).\nmain.\nmake(f(a, b, c)).";
    let profile = profile("cells.pl", program, &[], 0);
    assert_eq!(counts(row(&profile, "atom_length/2")), [100, 0, 100, 0]);
    assert_eq!(counts(row(&profile, "between/3"))[..2], [1, 99]);
    assert_eq!(row(&profile, "make/1")["cells"], 400);
}

#[test]
fn time_is_shared_out_as_the_work_is() {
    for level in [&[][..], &["--sample-only"]] {
        let profile = profile("work.pl", WORK, &[&["-g", "statistics(cputime, T), until(T + 1.5)"], level].concat(), 0);
        let seconds = |name, key| row(&profile, name)[key].as_f64().unwrap();
        let (heavy, light) = (seconds("heavy/1", "self_seconds"), seconds("light/1", "self_seconds"));
        assert!((1.8..5.0).contains(&(heavy / light)), "{heavy} against {light}");
        assert!(seconds("round/0", "total_seconds") > 0.95 * (heavy + light));
        assert_eq!(row(&profile, "heavy/1")["callers"][0]["name"], "round/0");
        assert_eq!(row(&profile, "heavy/1")["calls"].is_null(), !level.is_empty());
    }
}

#[test]
fn a_run_gives_its_profile_however_it_ends() {
    let endings = [("fail", 1), ("throw(up)", 2), ("halt(5)", 5), ("repeat, fail", 2)];
    for (ending, status) in endings {
        let timeout = if ending.starts_with("repeat") { "2" } else { "120" };
        let profile =
            profile("reverse.pl", REVERSE, &["--timeout", timeout, "-g", &format!("main, !, {ending}")], status);
        assert_eq!(row(&profile, "app/3")["calls"], 465, "{ending}");
    }
}

#[test]
fn peaks_are_seen_between_samples_and_collections_are_counted() {
    let program = "deep(0) :- !.\ndeep(N) :- M is N - 1, deep(M), atom(a), deep(0).";
    let profile = profile("deep.pl", program, &["-g", "\\+ \\+ ( deep(1000), length(_, 5000) ), garbage_collect"], 0);
    let peak = |area: &str| profile["peak_bytes"][area].as_u64().unwrap();
    assert!(peak("environments") >= 1000 * 16 && peak("heap") >= 5000 * 16, "{}", profile["peak_bytes"]);
    assert!(profile["collector"]["collections"].as_u64().unwrap() >= 1);
}

#[test]
fn instructions_and_their_pairs_are_counted_without_the_profiler_s_own() {
    let profile = profile("reverse.pl", REVERSE, &["--opcodes"], 0);
    let (singles, pairs) = (profile["opcodes"].as_array().unwrap(), profile["opcode_pairs"].as_array().unwrap());
    let count =
        |name: &Value| singles.iter().find(|single| single["name"] == *name).unwrap()["count"].as_u64().unwrap();
    assert!(count(&json!("execute")) >= 465);
    assert!(
        pairs.iter().all(|pair| pair["count"].as_u64().unwrap() <= count(&pair["first"]).min(count(&pair["second"])))
    );
    assert!(pairs[0]["count"].as_u64().unwrap() >= 435);
    assert!(singles.iter().all(|single| !single["name"].as_str().unwrap().starts_with("count_")));
}

#[test]
fn awkward_names_stay_text_in_every_format() {
    let name = r"'</script><b>;\n\e[2J'".replace(r"\e", r"\33\");
    let program =
        format!("{WORK}{name} :- statistics(cputime, T), until(T + 0.2), done.\nmain :- write(own), {name}, done.");
    let folder = Folder::with(&[("odd.pl", &program)]);
    let report = |format| {
        folder.tain(&["profile", "odd.pl", "--format", format, "-o", "report"]).expect(0, "own");
        std::fs::read_to_string(folder.path("report")).unwrap()
    };
    let shown = format!("{name}/0");
    assert!(report("table").contains(&shown));
    assert_eq!(row(&serde_json::from_str(&report("json")).unwrap(), &shown)["calls"], 1);
    let page = report("html");
    assert_eq!((page.matches("</script>").count(), page.matches("<b>").count()), (2, 0));
    assert!(!page.contains("://"));
    let folded = report("folded");
    assert!(folded.lines().all(|line| line.rsplit_once(' ').unwrap().1.parse::<u64>().is_ok()));
    assert!(folded.contains(&format!("main/0;{};until/1;round/0;heavy/1 ", shown.replace(';', r"\x3b\"))), "{folded}");
    let firefox: Value = serde_json::from_str(&report("firefox")).unwrap();
    assert!(firefox["threads"][0]["stringArray"].as_array().unwrap().contains(&json!(format!("{shown} (odd.pl:8)"))));
}

#[test]
fn a_report_never_replaces_an_input() {
    let folder = Folder::with(&[("reverse.pl", REVERSE)]);
    folder.tain(&["profile", "reverse.pl", "-o", "reverse.pl"]).expect(2, "").says("one of the inputs");
    assert_eq!(std::fs::read_to_string(folder.path("reverse.pl")).unwrap(), REVERSE);
}

#[test]
fn profile_1_counts_only_its_goal_and_keeps_its_outcome() {
    let folder = Folder::with(&[("reverse.pl", REVERSE)]);
    let goal = "main, profile(( main, X = 1 )), main, \\+ profile(( profile(main), fail )), catch(profile(throw(up)), up, true)";
    let ran = folder.tain(&["query", "reverse.pl", "-g", goal]);
    let calls: Vec<_> = ran
        .stdout
        .lines()
        .filter(|line| line.starts_with("app/3"))
        .map(|line| line.split_whitespace().nth(3))
        .collect();
    assert_eq!((calls, ran.stdout.matches("peak memory").count()), (vec![Some("465"); 2], 3), "{}", ran.stdout);
    assert!(ran.stdout.ends_with("X = 1\n"));
}

#[test]
fn the_library_is_counted_for_the_program_alone_and_without_its_helpers() {
    let profile = profile("lists.pl", "main :- member(X, [a, b, c]), X == c.", &[], 0);
    assert_eq!(counts(row(&profile, "member/2"))[..2], [1, 2]);
    let mut counted = profile["predicates"].as_array().unwrap().iter().filter(|row| row["calls"] != 0);
    assert!(counted.all(|row| row["name"] == "member/2" || row["name"] == "main/0" || row["total_seconds"] != 0.0));
}

#[test]
fn reflection_has_rows_of_its_own() {
    let rules = "\
:- principle(solve).
solve(`?P(?X, ?Y)) :- symmetric(P), theory_solve(`?P(?Y, ?X)).
symmetric(`near).
near(a, b).
main :- near(b, a), near(b, a).
";
    let solved = profile("rules.tn", rules, &[], 0);
    let rule = row(&solved, "solve rule rules.tn:2");
    assert_eq!(
        (&rule["kind"], &rule["calls"], &row(&solved, "near/2")["line"]),
        (&json!("solve_rule"), &json!(2), &json!(4))
    );

    let principle = "\
mirror(`(link(?X, ?Y) :- true), `(link(?Y, ?X) :- true)).
:- principle(mirror).
link(a, b).
main :- freeze(X, true), link(b, X).
";
    let mirrored = profile("mirror.tn", principle, &[], 0);
    for (name, kind, calls) in
        [("mirror/2", "principle", 2), ("axioms of mirror", "principle", 1), ("(waking constraints)", "waking", 1)]
    {
        assert_eq!(
            (&row(&mirrored, name)["kind"], &row(&mirrored, name)["calls"]),
            (&json!(kind), &json!(calls)),
            "{name}"
        );
    }

    let reflective =
        profile("skip.tn", ":- reflective skip/1.\nskip([_], _, _, _, _).\nmain :- skip(a), skip(b).", &[], 0);
    assert_eq!(
        (&row(&reflective, "skip/5")["kind"], &row(&reflective, "skip/5")["calls"]),
        (&json!("reflective"), &json!(2))
    );
}

#[test]
fn a_predicate_keeps_the_time_of_its_last_call() {
    let program = format!("{WORK}outer :- inner, done.\ninner :- statistics(cputime, T), until(T + 0.3).");
    let profile = profile("work.pl", &program, &["-g", "outer"], 0);
    let total = |name| row(&profile, name)["total_seconds"].as_f64().unwrap();
    assert!(total("inner/0") >= total("until/1") && total("until/1") > 0.0);
    assert_eq!(row(&profile, "until/1")["callers"][0]["name"], "inner/0");
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_gives_its_profile() {
    use std::io::{BufRead, BufReader, Read};
    use std::process::{Command, Stdio};

    let goal = "writeln(ready), flush_output, repeat, fail";
    let mut child = crate::support::tain()
        .args(["profile", "-g", goal])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    output.read_to_string(&mut text).unwrap();
    assert!(!child.wait().unwrap().success() && text.contains("writeln/1") && text.contains("peak memory"), "{text}");
}

/// Stored clauses are counted by other code than compiled ones, which shares counts between instructions.
#[test]
fn compiled_and_stored_predicates_have_the_same_calls() {
    let program = "
        pick(X, [X|T], T).
        pick(X, [H|T], [H|R]) :- pick(X, T, R).
        order([], []).
        order(L, [X|P]) :- pick(X, L, R), order(R, P).
        kind(N, small) :- N < 2, !.
        kind(2, two).
        kind(N, Kind) :- ( N > 3 -> Kind = big ; fail ).
        kind(f(_), never) :- fail.
        main :- order([1, 2, 3, 4], [A|_]), \\+ pick(_, a, _), kind(A, _), order(_, []), fail.
        main.";
    let [compiled, stored] = ["", ":- dynamic pick/3, order/2, kind/2."].map(|declaration| {
        let profile = profile("search.pl", &format!("{declaration}{program}"), &[], 0);
        let rows = profile["predicates"].as_array().unwrap();
        let sum = |key: &str| rows.iter().map(|row| row[key].as_u64().unwrap()).sum::<u64>();
        assert_eq!(sum("redos"), sum("failures"));
        ["pick/3", "order/2", "kind/2"].map(|name| counts(row(&profile, name))[0])
    });
    assert_eq!((compiled, compiled[2]), (stored, 24));
}
