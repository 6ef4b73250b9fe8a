//! Folded stacks, which flame graph tools read: `outer;inner MICROSECONDS` on each line.

use tain_runtime::internal::profile::Profile;

pub fn render(profile: &Profile) -> String {
    // The format has no escapes of its own, so a semicolon is spelled as Prolog would spell it between quotes.
    let names: Vec<String> = profile.rows.iter().map(|row| row.name.replace(';', r"\x3b\")).collect();
    let mut lines = Vec::new();
    for (index, stack) in profile.stacks.iter().enumerate().filter(|(_, stack)| stack.seconds > 0.0) {
        let mut frames: Vec<&str> = profile.frames(index).map(|row| names[row].as_str()).collect();
        frames.reverse();
        lines.push(format!("{} {}\n", frames.join(";"), (stack.seconds * 1e6).ceil()));
    }
    lines.sort_unstable();
    lines.concat()
}
