//! Standard input for a program that must stay stoppable while it waits for it.

use tain_runtime::Engine;

/// Lets Ctrl-C and the time limit end a read of `user_input`.
#[cfg(unix)]
pub fn make_interruptible(engine: &mut Engine) {
    use std::io::{self, Read};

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

    engine.set_input(Impatient(io::stdin()));
}

/// Here a read goes on waiting, and the process is ended under it.
#[cfg(not(unix))]
pub fn make_interruptible(_: &mut Engine) {}
