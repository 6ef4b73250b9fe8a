//! The guides say what Tain does: the queries of each section give the answers shown, on that section's program.

use crate::support::answers_in;

fn check(guide: &str) {
    let mut queries = 0;
    for section in guide.split("\n## ") {
        let blocks = || section.split("\n```").skip(1).step_by(2);
        let program: String = blocks().filter_map(|block| block.strip_prefix("prolog")).collect();
        for query in blocks().flat_map(|block| block.split("\n?- ").skip(1)) {
            let (goal, shown) = query.split_once(".\n").unwrap();
            let shown: Vec<_> = shown.lines().filter(|line| !line.is_empty() && *line != "false").collect();
            assert_eq!(answers_in("tain", &program, goal), shown, "?- {goal}");
            queries += 1;
        }
    }
    assert!(queries > 10);
}

#[test]
fn names_and_solve_rules() {
    check(include_str!("../../docs/names.md"));
}

#[test]
fn principles_and_namings() {
    check(include_str!("../../docs/principles.md"));
}

#[test]
fn demo() {
    // One program runs through all its sections.
    check(&include_str!("../../docs/demo.md").replace("\n## ", "\n"));
}
