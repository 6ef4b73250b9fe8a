//! ISO's text and binary streams, over files, memory and the host's standard streams.
//!
//! Nothing here knows terms: the built-ins turn these streams' answers into ISO's error terms.

mod encoding;
mod fault;
mod file;
mod input;
mod output;
mod position;
mod stream;
mod table;

pub use encoding::Encoding;
pub use fault::system_error;
pub use file::{FileOptions, open_file};
pub use input::{EofAction, Input, Reader};
pub use output::{Buffering, Output, Sink};
pub use position::{Position, next_column};
pub use stream::{Mode, Port, Stream};
pub use table::{StreamId, Streams};
