//! The proof of an answer, as a tree for people and as JSON.

use serde_json::{Value, json};
use tain_runtime::internal::{ProofStep, Reason};

/// A deeper step shows its depth as a number, or a long chain would take quadratic room.
const LEVELS_DRAWN: usize = 24;

pub fn tree(steps: &[ProofStep]) -> String {
    let (mut text, mut guides) = (String::new(), Vec::new());
    for (step, is_last) in steps.iter().zip(last_of_siblings(steps)) {
        guides.truncate(step.depth);
        text.extend(guides.iter().take(LEVELS_DRAWN).copied());
        if step.depth > LEVELS_DRAWN {
            text += &format!("({}) ", step.depth + 1);
        } else {
            text += if is_last { "└─ " } else { "├─ " };
        }
        text += &format!("{}  [{}]\n", step.goal, remark(step));
        guides.push(if is_last { "   " } else { "│  " });
    }
    text
}

/// For each step, whether no later one has the same parent.
fn last_of_siblings(steps: &[ProofStep]) -> Vec<bool> {
    let (mut result, mut is_followed) = (vec![false; steps.len()], Vec::new());
    for (step, is_last) in steps.iter().zip(&mut result).rev() {
        is_followed.resize(step.depth + 1, false);
        *is_last = !std::mem::replace(&mut is_followed[step.depth], true);
    }
    result
}

fn remark(step: &ProofStep) -> String {
    let place = step.place.as_ref().map_or("asserted".into(), |(file, line)| format!("{file}:{line}"));
    match &step.reason {
        Reason::Clause => place,
        Reason::BuiltIn => "built in".into(),
        Reason::Up => "↑ up a level".into(),
        Reason::Down => "↓ down a level".into(),
        Reason::SolveRule => format!("solve rule, {place}"),
        Reason::Axiom(principle) => format!("principle {principle}, {place}"),
        Reason::Table => "from its table".into(),
        Reason::Repeated => "proved above".into(),
    }
}

pub fn json(steps: &[ProofStep]) -> Value {
    let object = |step: &ProofStep| {
        let (by, principle) = match &step.reason {
            Reason::Clause => ("clause", None),
            Reason::BuiltIn => ("built_in", None),
            Reason::Up => ("up", None),
            Reason::Down => ("down", None),
            Reason::SolveRule => ("solve_rule", None),
            Reason::Axiom(principle) => ("axiom", Some(principle)),
            Reason::Table => ("table", None),
            Reason::Repeated => ("repeated", None),
        };
        let (file, line) = step.place.clone().unzip();
        json!({ "depth": step.depth, "goal": step.goal, "by": by, "principle": principle, "file": file, "line": line })
    };
    steps.iter().map(object).collect()
}
