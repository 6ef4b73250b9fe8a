//! Keeps `docs/predicates.md` true. The page is made from the `%!` lines of the library and the doc comments of the
//! built-ins: `TAIN_UPDATE=1 cargo test --test suite predicate_list` writes it, and the next build gives it to `help/1`.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::{Folder, every_predicate};

const HEAD: &str = "# Predicates

<!-- Made from the sources: see tests/suite/predicate_list.rs. -->

These are all the built-in and library predicates. None needs an import, and `help(Name)` shows an entry at the toplevel.
An argument marked `+` must be bound, `-` is a result, `?` may be either, `@` is only inspected, and `:` is a goal or
belongs to a module.
";

/// Each topic, with the starts of the paths under `runtime/` that belong to it. The longest start that fits wins.
const TOPICS: &[(&str, &str)] = &[
    ("Control", "library/control src/builtins/control"),
    ("Errors", "library/errors library/messages library/debug"),
    ("Terms", "library/terms src/builtins/data/terms src/builtins/data/copy"),
    ("Numbers", "library/numbers"),
    (
        "Text",
        "library/text src/builtins/data/atoms src/builtins/data/characters src/builtins/data/strings src/builtins/data/sub_atom",
    ),
    ("Lists", "library/lists library/pairs src/builtins/data/lists src/builtins/data/sort"),
    ("Closures", "library/apply library/lambda"),
    ("Sets, maps and queues", "library/ordsets library/assoc library/heaps src/builtins/data/assoc"),
    ("All answers", "library/solutions"),
    ("Coroutines", "library/coroutines src/builtins/data/attributes src/builtins/data/dif"),
    ("The database", "library/database src/builtins/database"),
    ("Global variables", "library/globals src/builtins/data/globals"),
    ("Loading", "library/check library/load library/expand src/loader"),
    ("Input and output", "library/io src/builtins/io"),
    ("Tabling", "library/tabling src/tabling"),
    ("Names and reflection", "library/ src/"),
    ("Demo", "library/demo library/abduction src/demo"),
    (
        "The system",
        "library/flags library/statistics library/toplevel library/profile src/builtins/data/system src/builtins/help src/profiler",
    ),
    ("From GNU Prolog and SICStus Prolog", "library/gnu library/sicstus"),
];

/// The template and the meaning in a line that documents a predicate.
fn entry(line: &str) -> Option<(&str, &str)> {
    let in_rust = || line.strip_prefix("/// `")?.split_once("`: ");
    let entry = line.strip_prefix("%! ").and_then(|rest| rest.split_once(": ")).or_else(in_rust);
    entry.filter(|(template, _)| !template.starts_with("'$"))
}

/// Adds the page's lines for the file or folder at `path` to those of their topic.
fn gather(runtime: &Path, path: &str, topics: &mut [String]) {
    if let Ok(folder) = fs::read_dir(runtime.join(path)) {
        let names: BTreeSet<_> = folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        let names = names.iter().filter(|&name| name != "include");
        return names.for_each(|name| gather(runtime, &format!("{path}/{name}"), topics));
    }
    let text = fs::read_to_string(runtime.join(path)).unwrap();
    if path.starts_with("library") || text.contains(": &[Builtin] =") {
        let fit = |starts: &str| starts.split(' ').filter(|&start| path.starts_with(start)).map(str::len).max();
        let topic = (0..TOPICS.len()).max_by_key(|&index| fit(TOPICS[index].1)).unwrap();
        topics[topic]
            .extend(text.lines().filter_map(entry).map(|(template, text)| format!("- `{template}`: {text}\n")));
    }
}

fn page() -> String {
    let (runtime, mut topics) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("runtime"), vec![String::new(); TOPICS.len()]);
    ["src", "library"].iter().for_each(|folder| gather(&runtime, folder, &mut topics));
    TOPICS.iter().zip(topics).fold(HEAD.into(), |page, ((title, _), lines)| format!("{page}\n## {title}\n\n{lines}"))
}

#[test]
fn the_page_says_what_the_sources_say() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/predicates.md");
    if std::env::var_os("TAIN_UPDATE").is_some() {
        fs::write(&path, page()).unwrap();
    }
    let is_current = fs::read_to_string(path).unwrap() == page();
    assert!(is_current, "docs/predicates.md is stale: run TAIN_UPDATE=1 cargo test --test suite predicate_list");
}

#[test]
fn the_page_has_every_predicate_and_no_other() {
    let program: String =
        every_predicate().iter().map(|(name, arity)| format!(":- help(({name})/{arity}).\n")).collect();
    let ran = Folder::with(&[("all.pl", &program)]).tain(&["run", "all.pl", "-g", "true"]);
    let shown: BTreeSet<_> = ran.stdout.lines().map(|line| line.split(": ").next().unwrap()).collect();
    let missing: Vec<_> = shown.iter().filter(|line| line.starts_with("Tain has no")).collect();
    let page = page();
    let templates = page.lines().filter_map(|line| Some(line.strip_prefix("- `")?.split_once("`: ")?.0));
    let unreal: Vec<_> = templates.filter(|template| !shown.contains(template)).collect();
    assert!(missing.is_empty() && unreal.is_empty(), "{missing:#?}\nlisted, but no predicate: {unreal:#?}");
}
