//! The toplevel on a real pseudo-terminal.

#![cfg(unix)]

use std::io::{Read, Write};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, SystemTime};
use std::{fs, thread};

use pty_process::blocking::{Command, Pty};
use rustix::termios::{LocalModes, tcgetattr};

use crate::support::Folder;

/// Reached only when a test is failing.
const PATIENCE: Duration = Duration::from_secs(60);
const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

struct Terminal {
    child: Child,
    pty: Pty,
    output: Receiver<Vec<u8>>,
    /// What has been shown and not yet matched.
    unread: String,
}

impl Terminal {
    fn start(folder: &Folder, arguments: &[&str]) -> Terminal {
        let (pty, other_end) = pty_process::blocking::open().unwrap();
        pty.resize(pty_process::Size::new(24, 100)).unwrap();
        let command = Command::new(env!("CARGO_BIN_EXE_tain")).args(arguments).current_dir(folder.path(""));
        let command = command.env("TERM", "xterm").env("NO_COLOR", "1").env("TAIN_HISTORY", folder.path("history"));
        let child = command.spawn(other_end).unwrap();
        let mut screen = fs::File::from(std::os::fd::AsFd::as_fd(&pty).try_clone_to_owned().unwrap());
        let (sender, output) = mpsc::channel();
        thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = screen.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        Terminal { child, pty, output, unread: String::new() }
    }

    fn press(&mut self, keys: &str) -> &mut Terminal {
        self.pty.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Waits until `text` is shown.
    #[track_caller]
    fn sees(&mut self, text: &str) -> &mut Terminal {
        while !self.unread.contains(text) {
            let Ok(bytes) = self.output.recv_timeout(PATIENCE) else { panic!("no {text:?} in {:?}", self.unread) };
            self.unread += &String::from_utf8_lossy(&bytes).replace('\r', "");
        }
        self.unread = self.unread.split_once(text).unwrap().1.into();
        self
    }

    /// Types `keys` at the next prompt.
    #[track_caller]
    fn asks(&mut self, keys: &str) -> &mut Terminal {
        self.sees("?- ").press(keys)
    }

    /// Presses `key` once the toplevel waits for a single one.
    fn replies(&mut self, key: &str) -> &mut Terminal {
        while tcgetattr(&self.pty).unwrap().local_modes.contains(LocalModes::ICANON) {
            assert!(self.child.try_wait().unwrap().is_none());
            thread::sleep(Duration::from_millis(5));
        }
        self.press(key)
    }

    fn status(&mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn one_key_asks_for_more_and_none_is_needed_after_the_last_answer() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.asks("member(X, [a, b, c]).\r").sees("X = a ").replies(";").sees(";\nX = b ").replies(" ");
    terminal.sees(";\nX = c.\n").asks("between(1, 9, N).\r").sees("N = 1 ").replies("\r").sees(".\n");
    terminal.asks("repeat.\r").sees("true ").replies(CTRL_C).sees(".\n");
    assert_eq!(terminal.asks(CTRL_D).status(), Some(0));
}

#[test]
fn a_query_takes_several_lines_and_can_be_edited_or_dropped() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.asks("X is 6 *\r").sees("|  ").press("7.\r").sees("X = 42.");
    terminal.asks(&format!("Y is 1 + 3.{LEFT}{LEFT}2\r")).sees("Y = 24.");
    terminal.asks("Z = [unfinished,\r").sees("|  ").press(CTRL_C).sees("\n");
    terminal.asks("Z is 2 + 2.\r").sees("Z = 4.");
    assert_eq!(terminal.asks("halt(5).\r").status(), Some(5));
}

#[test]
fn a_query_reads_only_what_is_typed_for_it() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.asks("_N is 6 * 7, print(_N), get_char(C).\r").sees("42").press("yes\r").sees("C = y.");
    terminal.asks("_N is 6 * 7, print(_N), read(T).\r").sees("42").press("no.\r").sees("T = no.");
    terminal.asks("_N is 6 * 7, print(_N), read(T).\r").sees("42").press(CTRL_D).sees("T = end_of_file.");
    assert_eq!(terminal.asks("halt.\r").status(), Some(0));
}

#[test]
fn history_outlives_the_session() {
    let folder = Folder::with(&[]);
    assert_eq!(Terminal::start(&folder, &[]).asks("X is 40 + 2.\r").sees("X = 42.").asks(CTRL_D).status(), Some(0));
    Terminal::start(&folder, &[]).asks(&format!("{UP}\r")).sees("X = 42.");
}

#[test]
fn tab_completes_predicates_and_files() {
    let folder = Folder::with(&[("zoology.pl", "zebra_stripes(80).")]);
    let mut terminal = Terminal::start(&folder, &[]);
    terminal.asks("atom_len\t(abc, N).\r").sees("N = 3.");
    terminal.asks("consult('zoo\t').\r").sees("true.");
    terminal.asks("zebra_s\t(N).\r").sees("N = 80.");
}

#[test]
fn ctrl_c_returns_to_the_prompt_with_the_program_intact() {
    let folder = Folder::with(&[("a.pl", "fact(kept).\nspin :- catch((repeat, fail), _, spin).")]);
    let mut terminal = Terminal::start(&folder, &["repl", "a.pl"]);
    for goal in ["spin", "read(_)", "spin", "spin", "spin"] {
        terminal.asks(&format!("_X is 6 * 7, print(_X), nl, {goal}.\r")).sees("42\n").press(CTRL_C).sees("interrupted");
    }
    terminal.asks("fact(X).\r").sees("X = kept.");
}

#[test]
fn make_loads_what_has_changed() {
    let folder = Folder::with(&[("a.pl", "version(old.")]);
    let mut terminal = Terminal::start(&folder, &["repl", "a.pl"]);
    terminal.sees("a.pl:1:").sees("?- ");
    let mut file = fs::File::create(folder.path("a.pl")).unwrap();
    file.write_all(b"version(new).").unwrap();
    file.set_modified(SystemTime::now() + Duration::from_secs(5)).unwrap();
    terminal.press("make.\r").sees("true.").asks("version(V).\r").sees("V = new.");
}

#[test]
fn a_long_build_shows_progress() {
    let folder = Folder::with(&[("slow.pl", ":- repeat, exists_file(seen), !.")]);
    let mut terminal = Terminal::start(&folder, &["build", "slow.pl", "-o", "slow.tbc"]);
    terminal.sees("loading slow.pl");
    fs::write(folder.path("seen"), "").unwrap();
    assert_eq!(terminal.status(), Some(0));
}
