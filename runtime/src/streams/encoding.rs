//! How characters and bytes correspond.
//!
//! Decoding never fails: a byte that is not UTF-8 is taken for Windows-1252, which is what such files nearly always
//! are, and a broken UTF-16 unit for U+FFFD.

#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub enum Encoding {
    #[default]
    Utf8,
    Utf16Be,
    Utf16Le,
    Latin1,
    Windows1252,
    Ascii,
    Octet,
}

/// The first name of each encoding is the one that `stream_property/2` gives.
const NAMES: &[(&str, Encoding)] = &[
    ("utf8", Encoding::Utf8),
    ("utf16be", Encoding::Utf16Be),
    ("utf16le", Encoding::Utf16Le),
    ("iso_latin_1", Encoding::Latin1),
    ("windows_1252", Encoding::Windows1252),
    ("ascii", Encoding::Ascii),
    ("octet", Encoding::Octet),
    ("text", Encoding::Utf8),
    ("utf-8", Encoding::Utf8),
    ("utf-16be", Encoding::Utf16Be),
    ("utf-16le", Encoding::Utf16Le),
    ("unicode_be", Encoding::Utf16Be),
    ("unicode_le", Encoding::Utf16Le),
    ("latin1", Encoding::Latin1),
    ("iso-8859-1", Encoding::Latin1),
    ("windows-1252", Encoding::Windows1252),
];

fn windows_1252(byte: u8) -> char {
    encoding_rs::WINDOWS_1252.decode_without_bom_handling(&[byte]).0.chars().next().unwrap_or(byte.into())
}

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, encoding)| encoding)
    }

    pub fn name(self) -> &'static str {
        NAMES.iter().find(|&&(_, encoding)| encoding == self).map_or("utf8", |(name, _)| name)
    }

    /// Whether an ASCII character is its own single byte.
    #[inline]
    pub fn extends_ascii(self) -> bool {
        !matches!(self, Encoding::Utf16Be | Encoding::Utf16Le)
    }

    pub fn is_unicode(self) -> bool {
        matches!(self, Encoding::Utf8 | Encoding::Utf16Be | Encoding::Utf16Le)
    }

    /// The encoding that the first bytes of a text give away, and the length of its byte-order mark.
    pub fn detect(start: &[u8]) -> Option<(Encoding, usize)> {
        match start {
            [0xEF, 0xBB, 0xBF, ..] => Some((Encoding::Utf8, 3)),
            [0xFE, 0xFF, ..] => Some((Encoding::Utf16Be, 2)),
            [0xFF, 0xFE, ..] => Some((Encoding::Utf16Le, 2)),
            [0, 9..=126, 0, 9..=126, ..] => Some((Encoding::Utf16Be, 0)),
            [9..=126, 0, 9..=126, 0, ..] => Some((Encoding::Utf16Le, 0)),
            _ => None,
        }
    }

    /// The character that `bytes` start with and its length, or `None` if more bytes are needed to tell. With
    /// `is_last`, no more will come, and `None` means that there are none.
    pub fn decode(self, bytes: &[u8], is_last: bool) -> Option<(char, usize)> {
        let &first = bytes.first()?;
        match self {
            Encoding::Latin1 | Encoding::Ascii | Encoding::Octet => Some((first.into(), 1)),
            Encoding::Windows1252 => Some((windows_1252(first), 1)),
            Encoding::Utf8 => {
                let length = (first.leading_ones() as usize).clamp(1, 4).min(bytes.len());
                match str::from_utf8(&bytes[..length]) {
                    Ok(text) => Some((text.chars().next()?, length)),
                    Err(fault) if fault.error_len().is_none() && !is_last => None,
                    Err(_) => Some((windows_1252(first), 1)),
                }
            }
            Encoding::Utf16Be | Encoding::Utf16Le => {
                let unit = if self == Encoding::Utf16Be { u16::from_be_bytes } else { u16::from_le_bytes };
                let units = bytes.chunks_exact(2).take(2).map(|pair| unit([pair[0], pair[1]]));
                match char::decode_utf16(units).next() {
                    Some(Ok(character)) => Some((character, 2 * character.len_utf16())),
                    _ if bytes.len() < 4 && !is_last => None,
                    _ => Some((char::REPLACEMENT_CHARACTER, bytes.len().min(2))),
                }
            }
        }
    }

    /// Appends `text` to `bytes`, or appends nothing and gives `false` if it has a character that cannot be encoded.
    #[inline]
    pub fn encode(self, text: &str, bytes: &mut Vec<u8>) -> bool {
        let start = bytes.len();
        match self {
            Encoding::Utf8 => bytes.extend_from_slice(text.as_bytes()),
            Encoding::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
            Encoding::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            _ => {
                for character in text.chars() {
                    let Some(byte) = self.single_byte(character) else {
                        bytes.truncate(start);
                        return false;
                    };
                    bytes.push(byte);
                }
            }
        }
        true
    }

    fn single_byte(self, character: char) -> Option<u8> {
        match self {
            _ if character.is_ascii() => Some(character as u8),
            Encoding::Ascii => None,
            Encoding::Windows1252 => (0x80..=0xFF).find(|&byte| windows_1252(byte) == character),
            _ => u8::try_from(character).ok(),
        }
    }
}
