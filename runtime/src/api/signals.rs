//! Stopping an engine from outside: by another thread, or when its time is up.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use std::{io, thread};

use tain_vm::{Signal, Signals};

/// Stops an [`Engine`](super::Engine)'s work from any thread.
#[derive(Clone)]
pub struct Interrupter(pub(super) Arc<Signals>);

impl Interrupter {
    /// Ends the running load or query with [`Error::Interrupted`](super::Error::Interrupted), which no `catch/3`
    /// sees. If none is running, it ends the next one.
    pub fn interrupt(&self) {
        self.0.raise(Signal::Interrupt);
    }

    /// Internal: ends the running load or query as the time limit would.
    #[doc(hidden)]
    pub fn time_out(&self) {
        self.0.raise(Signal::Timeout);
    }

    /// Internal: takes back an interrupt that nothing has noticed yet.
    #[doc(hidden)]
    pub fn withdraw(&self) {
        self.0.withdraw(Signal::Interrupt);
    }
}

/// A thread that raises the timeout signal at a deadline. It ends when this is dropped.
pub(super) struct Timer {
    shared: Arc<(Mutex<Setting>, Condvar)>,
    signals: Arc<Signals>,
}

#[derive(Default)]
struct Setting {
    deadline: Option<Instant>,
    /// When the thread will next look of its own accord. Moving a deadline later, as most calls do, need not wake it.
    next_look: Option<Instant>,
    is_dropped: bool,
}

impl Timer {
    pub fn new(signals: Arc<Signals>) -> io::Result<Timer> {
        let timer = Timer { shared: Arc::default(), signals: signals.clone() };
        let shared = timer.shared.clone();
        thread::Builder::new().name("tain timer".into()).spawn(move || watch(&shared.0, &shared.1, &signals))?;
        Ok(timer)
    }

    pub fn start(&self, deadline: Instant) {
        let mut setting = lock(&self.shared.0);
        setting.deadline = Some(deadline);
        if setting.next_look.is_none_or(|next| next > deadline) {
            self.shared.1.notify_one();
        }
    }

    /// Stops the timer, and takes back its signal if that came too late to be noticed.
    pub fn stop(&self) {
        if lock(&self.shared.0).deadline.take().is_none() {
            self.signals.withdraw(Signal::Timeout);
        }
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        lock(&self.shared.0).is_dropped = true;
        self.shared.1.notify_one();
    }
}

fn lock(setting: &Mutex<Setting>) -> MutexGuard<'_, Setting> {
    setting.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watch(setting: &Mutex<Setting>, changed: &Condvar, signals: &Signals) {
    let mut setting = lock(setting);
    while !setting.is_dropped {
        let now = Instant::now();
        if setting.deadline.take_if(|deadline| *deadline <= now).is_some() {
            signals.raise(Signal::Timeout);
        }
        setting.next_look = setting.deadline;
        setting = match setting.deadline {
            Some(deadline) => changed.wait_timeout(setting, deadline - now).unwrap_or_else(PoisonError::into_inner).0,
            None => changed.wait(setting).unwrap_or_else(PoisonError::into_inner),
        };
    }
}
