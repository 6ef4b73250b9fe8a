//! One page that holds its style, its script and its data, and asks the network for nothing.
//!
//! The program's names and text reach the page only as JSON, and the script puts them only into text nodes.

use serde_json::{Value, json};
use tain_runtime::internal::profile::Profile;

pub fn render(profile: &Profile, title: &str) -> String {
    let mut data = super::json::value(profile);
    data["title"] = title.into();
    data["stacks"] = profile.stacks.iter().map(|stack| json!([stack.parent, stack.row, stack.seconds])).collect();
    data["sources"] =
        profile.sources.iter().map(|source| (&source.name, json!(source.text.as_deref()))).collect::<Value>();
    // Without a `<`, no text can end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    format!(include_str!("page.html"), style = include_str!("page.css"), script = include_str!("page.js"), data = data)
}
