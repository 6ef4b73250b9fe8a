//! A line of progress on standard error. It appears only on a terminal, and only once the work has proved long.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(300);
const TICK: Duration = Duration::from_millis(100);

/// Clears its line when it is dropped.
pub struct Progress {
    bar: ProgressBar,
    ticker: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn new(activity: String) -> Progress {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}").expect("the template is valid");
        let bar = ProgressBar::hidden().with_style(style).with_message(activity);
        let ticker = std::io::stderr().is_terminal().then(|| {
            let (bar, (sender, done)) = (bar.clone(), mpsc::channel());
            let waits = move |time| done.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            let ticker = thread::spawn(move || {
                if waits(PATIENCE) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while waits(TICK) {
                        bar.tick();
                    }
                }
            });
            (sender, ticker)
        });
        Progress { bar, ticker }
    }

    pub fn set(&self, activity: String) {
        self.bar.set_message(activity);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((sender, ticker)) = self.ticker.take() {
            drop(sender);
            let _ = ticker.join();
        }
        self.bar.finish_and_clear();
    }
}
