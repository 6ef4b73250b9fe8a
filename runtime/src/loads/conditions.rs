//! Conditional compilation: which branch of each open `:- if` is being read.

use crate::program::Origin;

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// No condition has held yet.
    Sought,
    /// An earlier branch was taken, or the whole conditional is in a part that is left out.
    Past,
}

struct Conditional {
    branch: Branch,
    has_else: bool,
    start: Origin,
}

#[derive(Default)]
pub struct Conditions(Vec<Conditional>);

impl Conditions {
    pub fn is_skipping(&self) -> bool {
        self.0.last().is_some_and(|open| open.branch != Branch::Taken)
    }

    /// Follows `if`, `elif`, `else` or `endif`, and says whether its condition must now be tested.
    pub fn follow(&mut self, keyword: &str, start: Origin) -> Result<bool, String> {
        if keyword == "if" {
            let branch = if self.is_skipping() { Branch::Past } else { Branch::Sought };
            self.0.push(Conditional { branch, has_else: false, start });
            return Ok(branch == Branch::Sought);
        }
        let open = self.0.last_mut().ok_or_else(|| format!("this `:- {keyword}` has no `:- if` before it"))?;
        if keyword == "endif" {
            self.0.pop();
            return Ok(false);
        }
        if std::mem::replace(&mut open.has_else, keyword == "else") {
            (open.branch, open.has_else) = (Branch::Past, true);
            return Err(format!("this `:- {keyword}` comes after the `:- else` of its conditional"));
        }
        open.branch = match open.branch {
            Branch::Sought if open.has_else => Branch::Taken,
            Branch::Sought => Branch::Sought,
            _ => Branch::Past,
        };
        Ok(open.branch == Branch::Sought)
    }

    /// The condition that was to be tested holds.
    pub fn take_branch(&mut self) {
        if let Some(open) = self.0.last_mut() {
            open.branch = Branch::Taken;
        }
    }

    /// Ends the conditionals that are still open, and gives their places.
    pub fn unclosed(&mut self) -> Vec<Origin> {
        self.0.drain(..).map(|open| open.start).collect()
    }
}
