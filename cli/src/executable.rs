//! Standalone executables: a copy of `tain`, then an image, then a trailer that gives the image's length.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};

use crate::stop::{Outcome, Stop};

/// The last bytes of a standalone executable. The image's length comes just before them.
const MARK: [u8; 8] = *b"\x89TAINEXE";
const TRAILER: u64 = 16;

/// The bytes of an executable that runs `image`.
pub fn around(image: &[u8]) -> Outcome<Vec<u8>> {
    let own = std::env::current_exe().and_then(fs::read);
    let mut bytes = own.map_err(|error| Stop::io("read", "the tain executable", &error))?;
    bytes.extend(image);
    bytes.extend((image.len() as u64).to_le_bytes());
    bytes.extend(MARK);
    Ok(bytes)
}

/// The image at the end of the running executable, if it has one.
pub fn embedded_image() -> Outcome<Option<Vec<u8>>> {
    // `tain` itself must start even where it may be run but not read.
    let Ok(mut file) = std::env::current_exe().and_then(File::open) else { return Ok(None) };
    let Ok(Some((end, length))) = trailer(&mut file) else { return Ok(None) };
    let start = end.checked_sub(length).ok_or(Stop::Message("this executable is corrupted".into()))?;
    let mut image = vec![0; length as usize];
    let read = file.seek(SeekFrom::Start(start)).and_then(|_| file.read_exact(&mut image));
    read.map_err(|error| Stop::io("read", "this executable", &error))?;
    Ok(Some(image))
}

/// Where the image ends, and its length.
fn trailer(file: &mut File) -> io::Result<Option<(u64, u64)>> {
    let end = file.seek(SeekFrom::End(-(TRAILER as i64)))?;
    let mut words = [[0; 8]; 2];
    file.read_exact(words.as_flattened_mut())?;
    Ok((words[1] == MARK).then(|| (end, u64::from_le_bytes(words[0]))))
}
