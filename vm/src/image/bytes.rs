//! Numbers and blocks of bytes, of which everything after the header is made.
//!
//! Reading never goes outside its slice, and never believes a count that the bytes left could not hold.

use super::ImageError;

pub(super) type Result<T> = std::result::Result<T, ImageError>;

const CUT_SHORT: ImageError = ImageError::Malformed("a part is longer than what holds it");

/// Appends `value` seven bits at a time, lowest first. The high bit of a byte says that another follows.
#[inline]
pub(super) fn put_number(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// Appends `bytes` after their length.
pub(super) fn put_block(out: &mut Vec<u8>, bytes: &[u8]) {
    put_number(out, bytes.len() as u64);
    out.extend_from_slice(bytes);
}

/// The bytes that are still to be read.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'b>(pub &'b [u8]);

impl<'b> Cursor<'b> {
    #[inline(always)]
    pub fn number(&mut self) -> Result<u64> {
        let (value, rest) = match *self.0 {
            [low @ ..0x80, ref rest @ ..] => (u64::from(low), rest),
            [low, high @ ..0x80, ref rest @ ..] => (u64::from(low & 0x7f) | u64::from(high) << 7, rest),
            _ => return self.long_number(),
        };
        self.0 = rest;
        Ok(value)
    }

    #[inline]
    fn long_number(&mut self) -> Result<u64> {
        let mut value = 0;
        for (index, &byte) in self.0.iter().take(10).enumerate() {
            value |= u64::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                self.0 = &self.0[index + 1..];
                return Ok(value);
            }
        }
        Err(CUT_SHORT)
    }

    #[inline]
    pub fn word(&mut self) -> Result<u32> {
        u32::try_from(self.number()?).map_err(|_| ImageError::Malformed("a number is out of range"))
    }

    /// The number of things to come, of which each takes a byte at least.
    #[inline]
    pub fn count(&mut self) -> Result<usize> {
        usize::try_from(self.number()?).ok().filter(|&count| count <= self.0.len()).ok_or(CUT_SHORT)
    }

    pub fn take(&mut self, length: usize) -> Result<&'b [u8]> {
        self.0.split_off(..length).ok_or(CUT_SHORT)
    }

    pub fn block(&mut self) -> Result<&'b [u8]> {
        let length = self.count()?;
        self.take(length)
    }
}
