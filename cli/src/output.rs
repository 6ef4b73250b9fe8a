//! Writing the file that `-o` names: whole or not at all, and never over an input.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::stop::{Outcome, Stop};

/// Refuses an `output` that is one of `inputs` under any name.
pub fn refuse_inputs(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Outcome {
    // Opening a named pipe to compare it would block.
    let is_output = |input: &Path| input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
    match output.is_file() && inputs.into_iter().any(|input| is_output(input.as_ref())) {
        true => Err(Stop::Message(format!("the output {} is one of the inputs; choose another", output.display()))),
        false => Ok(()),
    }
}

/// Writes `bytes` to `path`, or to standard output for `-`. Whenever the process dies, `path` holds either what it
/// held before or all of `bytes`.
pub fn write(path: &Path, bytes: &[u8], is_executable: bool) -> Outcome {
    if path == Path::new("-") {
        let mut stdout = io::stdout().lock();
        return Ok(stdout.write_all(bytes).and_then(|()| stdout.flush())?);
    }
    replace(path, bytes, is_executable).map_err(|error| Stop::io("write", path.display(), &error))
}

fn replace(path: &Path, bytes: &[u8], is_executable: bool) -> io::Result<()> {
    // Renaming would put a plain file in the place of a device or a pipe, or of a link instead of its target.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    fs::metadata(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(if is_executable { 0o777 } else { 0o666 }));
    let mut file = builder.prefix(".tain-").tempfile_in(folder).map_err(|error| error.kind())?;
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path)?;
    Ok(())
}
