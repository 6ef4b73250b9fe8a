//! Source files as editors save them, and positions in them as people count.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a source file, with `\n` for every line break, and a warning if its encoding had to be guessed.
///
/// A byte order mark decides first, then the zero bytes of UTF-16, then a directive `:- encoding(Name).`
/// Anything else is UTF-8 if it can be, and Windows-1252, which includes Latin-1, if not.
pub fn decode_source(bytes: &[u8]) -> (String, Option<String>) {
    let mut warning = None;
    let marked = Encoding::for_bom(bytes);
    let bytes = &bytes[marked.map_or(0, |(_, length)| length)..];
    let known = marked.map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(bytes)).or_else(|| declared(bytes));
    let text = match (known, std::str::from_utf8(bytes)) {
        (None, Ok(text)) => text.to_owned(),
        (Some(encoding), _) => {
            let (text, damaged) = encoding.decode_without_bom_handling(bytes);
            if damaged {
                let line = line_number(&text[..text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0)]);
                warning = Some(format!("line {line} has bytes that are not {}; they read as U+FFFD", encoding.name()));
            }
            text.into_owned()
        }
        (None, Err(first)) => {
            let line = line_number(&String::from_utf8_lossy(&bytes[..first.valid_up_to()]));
            warning = Some(format!(
                "line {line} is not UTF-8, so it is read as Windows-1252 (Latin-1); \
                 save the file as UTF-8, or start it with `:- encoding(iso_latin_1).`"
            ));
            mixed(bytes)
        }
    };
    (normalize_line_breaks(text), warning)
}

/// Whether `:- encoding(Name).` names an encoding that [`decode_source`] knows.
pub fn is_source_encoding(name: &str) -> bool {
    encoding_named(name).is_some()
}

fn encoding_named(name: &str) -> Option<&'static Encoding> {
    match name {
        "utf8" | "text" | "default" => Some(UTF_8),
        "iso_latin_1" | "octet" => Some(WINDOWS_1252),
        "unicode_le" | "utf16le" => Some(UTF_16LE),
        "unicode_be" | "utf16be" => Some(UTF_16BE),
        _ => Encoding::for_label_no_replacement(name.as_bytes())
            .or_else(|| Encoding::for_label_no_replacement(name.replace('_', "-").as_bytes())),
    }
}

/// Programs start with mostly ASCII, in which UTF-16 has a zero for every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(512)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(parity, _)| zeros(parity) * 8 > start.len() && zeros(parity) > 4 * zeros(1 - parity))
        .map(|(_, encoding)| encoding)
}

/// The encoding in a directive on a line that starts with one. Text that is all ASCII reads the same in any.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    if bytes.is_ascii() {
        return None;
    }
    let encoding = bytes.split(|&byte| matches!(byte, b'\n' | b'\r')).find_map(|line| {
        let directives = Some(line.trim_ascii_start()).filter(|line| line.starts_with(b":-"))?;
        directives.split(|&byte| byte == b'%').next()?.split(|&byte| byte == b'.').find_map(|directive| {
            let goal = directive.trim_ascii_start().strip_prefix(b":-")?.trim_ascii_start();
            let name =
                std::str::from_utf8(goal.strip_prefix(b"encoding(")?.split(|&byte| byte == b')').next()?).ok()?;
            encoding_named(name.trim().trim_matches(['\'', '"']))
        })
    });
    // A directive that could be read as ASCII is not in UTF-16, whatever it says.
    encoding.filter(|encoding| encoding.is_ascii_compatible())
}

/// Decodes line by line, since a file that two editors have saved has lines in either encoding.
fn mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| matches!(byte, b'\n' | b'\r')) {
        match std::str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0),
        }
    }
    text
}

fn normalize_line_breaks(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn line_number(before: &str) -> usize {
    normalize_line_breaks(before.to_owned()).matches('\n').count() + 1
}

/// Where the lines of a text start.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let later = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        LineIndex { starts: std::iter::once(0).chain(later).collect() }
    }

    /// The line that holds byte `offset`, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// The offset of the first byte of `line`.
    pub fn line_start(&self, line: u32) -> Option<u32> {
        self.starts.get(line.checked_sub(1)? as usize).copied()
    }

    /// The line and the column of byte `offset` in `text`, from 1. Columns count characters.
    pub fn position(&self, text: &str, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let before = self.starts[line as usize - 1] as usize..text.floor_char_boundary(offset as usize);
        (line, text.get(before).map_or(0, |before| before.chars().count()) as u32 + 1)
    }
}
