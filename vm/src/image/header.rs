//! The 32 bytes that open every image, and the faults that an image can have.
//!
//! The magic and the version stay where they are in every format, so any release can say why it cannot open a file.

use thiserror::Error;

/// A text transfer that drops the high bit or changes line ends spoils these bytes, and no source starts with them.
const MAGIC: [u8; 8] = *b"\x89TBC\r\n\x1a\n";

/// The format that this release writes. It reads every format up to this one.
pub const VERSION: u32 = 1;

pub(super) const LENGTH: usize = 32;
const VERSION_AT: usize = 8;
const CHECKSUM_AT: usize = 12;
const LENGTH_AT: usize = 16;
const FINGERPRINT_AT: usize = 24;

/// Why an image cannot be used. Each reads as the end of a sentence that starts with the image's name.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Error)]
pub enum ImageError {
    #[error("is not a Tain image")]
    NotAnImage,
    #[error("is corrupted: its first bytes are damaged; was it copied as text?")]
    Magic,
    #[error("is too new: it has image format version {0}, and this release reads up to version {VERSION}")]
    TooNew(u32),
    #[error("is truncated: it has {found} bytes and needs {expected}")]
    Truncated { found: u64, expected: u64 },
    #[error("is corrupted: it has {found} bytes and should end after {expected}")]
    TooLong { found: u64, expected: u64 },
    #[error("is corrupted: its checksum does not match")]
    Checksum,
    /// The checksum is right, so whatever wrote the image is at fault.
    #[error("is malformed: {0}")]
    Malformed(&'static str),
}

/// Whether `bytes` are an image rather than a source text, be it cut short or with a damaged magic number.
pub fn is_image(bytes: &[u8]) -> bool {
    let matching = bytes.iter().zip(MAGIC).filter(|&(&found, expected)| found == expected).count();
    bytes.starts_with(&MAGIC[..4]) || matching >= bytes.len().clamp(1, MAGIC.len() - 1)
}

fn field<const N: usize>(image: &[u8], at: usize) -> [u8; N] {
    std::array::from_fn(|index| image[at + index])
}

fn checksum(image: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&image[..CHECKSUM_AT]);
    hasher.update(&image[LENGTH_AT..]);
    hasher.finalize().to_le_bytes()
}

/// Fills in the header of `image`, whose first 32 bytes are kept for it.
pub fn seal(image: &mut [u8], fingerprint: u64) {
    let length = image.len() as u64;
    image[..VERSION_AT].copy_from_slice(&MAGIC);
    image[VERSION_AT..CHECKSUM_AT].copy_from_slice(&VERSION.to_le_bytes());
    image[LENGTH_AT..FINGERPRINT_AT].copy_from_slice(&length.to_le_bytes());
    image[FINGERPRINT_AT..LENGTH].copy_from_slice(&fingerprint.to_le_bytes());
    let sum = checksum(image);
    image[CHECKSUM_AT..LENGTH_AT].copy_from_slice(&sum);
}

/// Checks every byte of `image` against its header.
pub(super) fn check(image: &[u8]) -> Result<(), ImageError> {
    let found = image.len() as u64;
    if image.iter().zip(MAGIC).any(|(&found, expected)| found != expected) {
        return Err(if is_image(image) { ImageError::Magic } else { ImageError::NotAnImage });
    }
    if image.len() < LENGTH {
        return Err(ImageError::Truncated { found, expected: LENGTH as u64 });
    }
    match u32::from_le_bytes(field(image, VERSION_AT)) {
        0 => return Err(ImageError::Malformed("there is no format version 0")),
        version if version > VERSION => return Err(ImageError::TooNew(version)),
        _ => {}
    }
    match u64::from_le_bytes(field(image, LENGTH_AT)) {
        expected if found < expected => Err(ImageError::Truncated { found, expected }),
        expected if found > expected => Err(ImageError::TooLong { found, expected }),
        _ if checksum(image) != field(image, CHECKSUM_AT) => Err(ImageError::Checksum),
        _ => Ok(()),
    }
}

/// The instruction set that the bytecode of a checked image is for.
pub(super) fn fingerprint(image: &[u8]) -> u64 {
    u64::from_le_bytes(field(image, FINGERPRINT_AT))
}
