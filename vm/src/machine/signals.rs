//! The one word that calls and returns test, and the signals that other threads send through it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering};

use super::Machine;
use crate::term::error::{ErrorKind, Result};

/// A reason to stop the running query.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Signal {
    Interrupt,
    Timeout,
}

#[derive(Default, Debug)]
pub struct Signals {
    /// The machine traps when the heap's top reaches this. It is 0 while a signal is pending.
    limit: AtomicUsize,
    pending: AtomicU32,
    wants_sample: AtomicBool,
}

impl Signals {
    pub fn raise(&self, signal: Signal) {
        self.pending.fetch_or(1 << signal as u32, Ordering::SeqCst);
        self.limit.store(0, Ordering::SeqCst);
    }

    /// Takes back a signal that the machine has not seen yet, and says whether there was one.
    pub fn withdraw(&self, signal: Signal) -> bool {
        self.pending.fetch_and(!(1 << signal as u32), Ordering::SeqCst) >> signal as u32 & 1 == 1
    }

    /// Asks a machine that is being profiled for a sample.
    pub fn request_sample(&self) {
        self.wants_sample.store(true, Ordering::SeqCst);
        self.limit.store(0, Ordering::SeqCst);
    }

    #[inline(always)]
    pub(super) fn take_sample_request(&self) -> bool {
        self.wants_sample.load(Ordering::Relaxed) && self.wants_sample.swap(false, Ordering::Relaxed)
    }

    #[inline(always)]
    pub(super) fn limit(&self) -> usize {
        self.limit.load(Ordering::Relaxed)
    }

    pub(super) fn set_limit(&self, limit: usize) {
        self.limit.store(limit, Ordering::SeqCst);
        if self.is_pending() || self.wants_sample.load(Ordering::SeqCst) {
            self.limit.store(0, Ordering::SeqCst);
        }
    }

    #[inline]
    fn is_pending(&self) -> bool {
        self.pending.load(Ordering::SeqCst) != 0
    }

    pub(super) fn take(&self) -> Option<Signal> {
        [Signal::Timeout, Signal::Interrupt].into_iter().find(|&signal| self.is_pending() && self.withdraw(signal))
    }
}

impl Machine {
    pub fn signals(&self) -> Arc<Signals> {
        Arc::clone(&self.signals)
    }

    /// Fails if a signal is waiting. A built-in that may run long calls this now and then.
    #[inline]
    pub fn poll(&self) -> Result<()> {
        if self.signals.is_pending() { Err(ErrorKind::Signal.into()) } else { Ok(()) }
    }
}
