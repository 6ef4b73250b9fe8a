//! The operating system's refusals, as errors.

use std::io;

use tain_vm::{Error, ErrorKind};

/// `system_error`, with the text "cannot `action` `object`: reason".
#[cold]
pub fn system_error(action: &str, object: &str, fault: &io::Error) -> Error {
    let reason = fault.to_string();
    let reason = reason.split(" (os error").next().unwrap_or_default();
    ErrorKind::System(format!("cannot {action} {object}: {reason}")).into()
}
