//! Files, directories, the environment and other processes.
//!
//! Every built-in that reaches outside the engine asks [`permit`] first.

use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, UNIX_EPOCH};
use std::{env, fs, io};

use tain_vm::{Cell, Error, Result};

use super::text::text_of;
use crate::call::{Builtin, Call, Outcome};
use crate::streams::system_error;

pub const TABLE: &[Builtin] = &[
    ("exists_file", 1, exists_file),
    ("exists_directory", 1, exists_directory),
    ("delete_file", 1, delete_file),
    ("rename_file", 2, rename_file),
    ("size_file", 2, size_file),
    ("time_file", 2, time_file),
    ("make_directory", 1, make_directory),
    ("delete_directory", 1, delete_directory),
    ("directory_files", 2, directory_files),
    ("working_directory", 2, working_directory),
    ("absolute_file_name", 2, absolute_file_name),
    ("tmp_file", 2, tmp_file),
    ("file_base_name", 2, file_base_name),
    ("file_directory_name", 2, file_directory_name),
    ("file_name_extension", 3, file_name_extension),
    ("getenv", 2, getenv),
    ("shell", 2, shell),
];

/// Refuses to let a sandboxed program do `action` to its argument at `index`.
fn permit(call: &Call, index: usize, action: &'static str, kind: &'static str) -> Result<()> {
    if call.state.flags.sandboxed { Err(Error::permission(action, kind, call.arg(index))) } else { Ok(()) }
}

/// Refuses to let a sandboxed program load any file but the one that the host has named.
pub fn permit_load(call: &Call, path: &Path, culprit: Cell) -> Result<()> {
    let is_barred = call.state.flags.sandboxed && call.state.flags.given_file.as_deref() != Some(path);
    if is_barred { Err(Error::permission("load", "source_sink", culprit)) } else { Ok(()) }
}

/// The path, as an atom or a list of codes or characters, to which a built-in is about to do `action`.
pub fn path_at(call: &Call, index: usize, action: &'static str, kind: &'static str) -> Result<PathBuf> {
    let term = call.bound(index)?;
    let text = text_of(call, term).ok().filter(|text| call.machine.heap.number(term).is_none() && !text.contains('\0'));
    let text = text.ok_or_else(|| Error::domain("source_sink", term))?;
    permit(call, index, action, kind)?;
    Ok(text.into())
}

pub fn file_error(action: &'static str, kind: &'static str, culprit: Cell, path: &Path, fault: &io::Error) -> Error {
    use io::ErrorKind::*;
    match fault.kind() {
        NotFound | NotADirectory => Error::existence(kind, culprit),
        PermissionDenied | ReadOnlyFilesystem => Error::permission(action, kind, culprit),
        _ => system_error(action, &path.to_string_lossy(), fault),
    }
}

/// Does `operation` to the path in the first argument.
fn with_path<T>(
    call: &Call,
    action: &'static str,
    kind: &'static str,
    operation: impl FnOnce(&Path) -> io::Result<T>,
) -> Result<T> {
    let path = path_at(call, 0, action, kind)?;
    operation(&path).map_err(|fault| file_error(action, kind, call.arg(0), &path, &fault))
}

fn unify_path(call: &mut Call, index: usize, path: &Path) -> Outcome {
    call.unify(index, &*path.to_string_lossy())
}

/// `exists_file(+File)`: there is a file of this name.
fn exists_file(call: &mut Call) -> Outcome {
    Ok(path_at(call, 0, "access", "file")?.is_file())
}

/// `exists_directory(+Directory)`: there is a directory of this name.
fn exists_directory(call: &mut Call) -> Outcome {
    Ok(path_at(call, 0, "access", "directory")?.is_dir())
}

/// `delete_file(+File)`: removes a file.
fn delete_file(call: &mut Call) -> Outcome {
    with_path(call, "delete", "file", |path| fs::remove_file(path).map(|()| true))
}

/// `rename_file(+Old, +New)`: gives a file another name, replacing any file of that name.
fn rename_file(call: &mut Call) -> Outcome {
    let new = path_at(call, 1, "rename", "file")?;
    with_path(call, "rename", "file", |old| fs::rename(old, new).map(|()| true))
}

/// `size_file(+File, ?Bytes)`: the size of a file.
fn size_file(call: &mut Call) -> Outcome {
    let bytes = with_path(call, "access", "file", Path::metadata)?.len();
    call.unify(1, bytes as i64)
}

/// `time_file(+File, ?Time)`: when a file last changed, in seconds since 1970.
fn time_file(call: &mut Call) -> Outcome {
    let time = with_path(call, "access", "file", |path| path.metadata()?.modified())?;
    call.unify(1, time.duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64())
}

/// `make_directory(+Directory)`: makes a directory.
fn make_directory(call: &mut Call) -> Outcome {
    with_path(call, "create", "directory", |path| fs::create_dir(path).map(|()| true))
}

/// `delete_directory(+Directory)`: removes an empty directory.
fn delete_directory(call: &mut Call) -> Outcome {
    with_path(call, "delete", "directory", |path| fs::remove_dir(path).map(|()| true))
}

/// `directory_files(+Directory, ?Names)`: the sorted names in a directory, with `.` and `..`.
fn directory_files(call: &mut Call) -> Outcome {
    let mut names: Vec<String> = with_path(call, "access", "directory", |path| {
        path.read_dir()?.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect()
    })?;
    names.extend([".".to_owned(), "..".to_owned()]);
    names.sort_unstable();
    let names = names.iter().map(|name| call.term(name.as_str())).collect::<Result<Vec<_>>>()?;
    call.unify(1, &names[..])
}

/// `working_directory(?Old, +New)`: the directory of the process, which then becomes `New`.
fn working_directory(call: &mut Call) -> Outcome {
    permit(call, 1, "access", "directory")?;
    let old = env::current_dir().map_err(|fault| system_error("find", "the working directory", &fault))?;
    if !unify_path(call, 0, &old.join(""))? {
        return Ok(false);
    }
    let new = path_at(call, 1, "access", "directory")?;
    env::set_current_dir(&new).map_err(|fault| file_error("enter", "directory", call.arg(1), &new, &fault))?;
    Ok(true)
}

/// `absolute_file_name(+Path, ?Absolute)`: a path from the root, without `.` and `..`.
fn absolute_file_name(call: &mut Call) -> Outcome {
    let mut plain = PathBuf::new();
    for part in with_path(call, "access", "file", |path| Ok(env::current_dir()?.join(path)))?.components() {
        match part {
            Component::ParentDir => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    unify_path(call, 1, &plain)
}

/// `tmp_file(+Base, -File)`: an unused name in the directory for temporary files. The file is not made.
fn tmp_file(call: &mut Call) -> Outcome {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let base = path_at(call, 0, "create", "file")?;
    let base = base.file_name().unwrap_or_default().to_string_lossy();
    loop {
        let name = format!("tain_{base}_{}_{}", std::process::id(), SERIAL.fetch_add(1, Ordering::Relaxed));
        let path = env::temp_dir().join(name);
        if path.symlink_metadata().is_err() {
            return unify_path(call, 1, &path);
        }
    }
}

/// `file_base_name(+Path, ?Name)`: the last part of a path.
fn file_base_name(call: &mut Call) -> Outcome {
    let path = PathBuf::from(text_of(call, call.arg(0))?);
    unify_path(call, 1, path.components().next_back().map_or(Path::new(""), |part| part.as_os_str().as_ref()))
}

/// `file_directory_name(+Path, ?Directory)`: a path less its last part, or `.`.
fn file_directory_name(call: &mut Call) -> Outcome {
    let path = PathBuf::from(text_of(call, call.arg(0))?);
    let parent = path.parent().unwrap_or(&path);
    unify_path(call, 1, if parent.as_os_str().is_empty() { Path::new(".") } else { parent })
}

/// `file_name_extension(?Base, ?Extension, ?Name)`: a name is a base and an extension, which is not added twice.
fn file_name_extension(call: &mut Call) -> Outcome {
    if call.arg(2).is_var() {
        let (base, extension) = (text_of(call, call.arg(0))?, text_of(call, call.arg(1))?);
        let ending = format!(".{}", extension.trim_start_matches('.'));
        let name = if ending == "." || base.ends_with(&ending) { base } else { base + &ending };
        return call.unify(2, name.as_str());
    }
    let name = text_of(call, call.arg(2))?;
    let parts = name.rsplit_once('.').filter(|(_, extension)| !extension.contains(std::path::is_separator));
    let (base, extension) = parts.unwrap_or((&name, ""));
    Ok(call.unify(0, base)? && call.unify(1, extension)?)
}

/// `getenv(+Name, ?Value)`: the value of an environment variable; fails if it has none.
fn getenv(call: &mut Call) -> Outcome {
    let name = text_of(call, call.arg(0))?;
    permit(call, 0, "access", "environment")?;
    env::var_os(name).map_or(Ok(false), |value| call.unify(1, &*value.to_string_lossy()))
}

/// `shell(+Command, ?Status)`: runs a command in the system's shell, and gives its exit status.
fn shell(call: &mut Call) -> Outcome {
    let command = text_of(call, call.arg(0))?;
    permit(call, 0, "create", "process")?;
    call.state.streams.flush_all()?;
    let (program, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
    let failure = |fault| system_error("run", &command, &fault);
    let mut child = Command::new(program).args([flag, &command]).spawn().map_err(failure)?;
    let mut pause = Duration::from_micros(200);
    let status = loop {
        if let Some(status) = child.try_wait().map_err(failure)? {
            break status;
        }
        if let Err(signal) = call.machine.poll() {
            child.kill().and_then(|()| child.wait()).map_err(failure)?;
            return Err(signal);
        }
        std::thread::sleep(pause);
        pause = (pause * 2).min(Duration::from_millis(20));
    };
    call.unify(1, i64::from(status.code().unwrap_or(-1)))
}
