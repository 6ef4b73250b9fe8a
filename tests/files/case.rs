//! The marks by which a program's comments say what it must do. Each starts a line.
//!
//! | mark | says |
//! |---|---|
//! | `%? GOAL` | a new case: `tain query FILE -g GOAL` |
//! | `%$ COMMAND ARG...` | a new case: `tain COMMAND FILE ARG...` |
//! | `%@ ARG...` | more arguments |
//! | `%= LINE` | the next line of standard output |
//! | `%~ LINE` | a line of standard output, whatever the order and repeats |
//! | `%! TEXT` | standard error contains this |
//! | `%x STATUS` | the exit status; without it, 1 after `false`, 2 after `%!`, else 0 |
//! | `%# big` | too much data for a collection at every call |

use std::collections::BTreeSet;
use std::process::Output;

#[derive(Default)]
pub struct Case {
    pub line: usize,
    pub command: String,
    pub options: Vec<String>,
    pub is_big: bool,
    ordered: Vec<String>,
    unordered: Vec<String>,
    errors: Vec<String>,
    status: Option<i32>,
}

pub fn read(program: &str) -> Result<Vec<Case>, String> {
    let mut cases: Vec<Case> = Vec::new();
    for (line, text) in (1..).zip(program.lines()) {
        let Some((mark, text)) = text.split_at_checked(3) else { continue };
        let (text, wrong) = (text.trim_end().to_owned(), || format!("line {line}: cannot read this mark"));
        let words = shlex::split(&text).filter(|words| !words.is_empty()).ok_or_else(wrong);
        match (mark, cases.last_mut()) {
            ("%? ", _) => {
                cases.push(Case { line, command: "query".into(), options: vec!["-g".into(), text], ..Case::default() })
            }
            ("%$ ", _) => {
                let mut options = words?;
                cases.push(Case { line, command: options.remove(0), options, ..Case::default() });
            }
            ("%@ ", Some(case)) => case.options.extend(words?),
            ("%= ", Some(case)) => case.ordered.push(text),
            ("%~ ", Some(case)) => case.unordered.push(text),
            ("%! ", Some(case)) => case.errors.push(text),
            ("%x ", Some(case)) => case.status = Some(text.parse().map_err(|_| wrong())?),
            ("%# ", Some(case)) if text == "big" => case.is_big = true,
            ("%@ " | "%= " | "%~ " | "%x ", None) => return Err(format!("line {line}: this mark belongs to no case")),
            _ => {}
        }
    }
    Ok(cases)
}

impl Case {
    /// How `output` differs from what the case expects, if it does.
    pub fn difference(&self, output: &Output) -> Option<String> {
        let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let has_right_lines = match self.unordered.is_empty() {
            true => stdout.lines().eq(&self.ordered),
            false => stdout.lines().collect::<BTreeSet<_>>() == self.unordered.iter().map(String::as_str).collect(),
        };
        let status = self.status.unwrap_or(if self.errors.is_empty() { (self.ordered == ["false"]).into() } else { 2 });
        let has_errors = self.errors.iter().all(|error| stderr.contains(error));
        if has_right_lines && has_errors && output.status.code() == Some(status) {
            return None;
        }
        let wanted = if self.unordered.is_empty() { &self.ordered } else { &self.unordered };
        let got: Vec<_> = stdout.lines().take(wanted.len() + 10).collect();
        let errors = &self.errors;
        Some(format!(
            "  wanted {wanted:?} {errors:?}, status {status}\n  got    {got:?} {stderr:.600?}, {}",
            output.status
        ))
    }
}
