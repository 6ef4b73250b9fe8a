//! Standard input for a program that must stay stoppable while it waits for it.

use std::io::{self, Read};

/// Standard input, whose reading Ctrl-C and the time limit can end.
#[cfg(unix)]
pub fn interruptible() -> impl Read + Send {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};

    /// A read that is interrupted makes the engine look at its signals, and try again if there are none.
    struct Impatient(io::Stdin);

    impl Read for Impatient {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            const WAIT: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
            match poll(&mut [PollFd::new(&self.0, PollFlags::IN)], Some(&WAIT))? {
                0 => Err(io::ErrorKind::Interrupted.into()),
                _ => Ok(rustix::io::read(&self.0, buffer)?),
            }
        }
    }

    Impatient(io::stdin())
}

/// Here a read goes on waiting, and the process is ended under it.
#[cfg(not(unix))]
pub fn interruptible() -> impl Read + Send {
    io::stdin()
}
