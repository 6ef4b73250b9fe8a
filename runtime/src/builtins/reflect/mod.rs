//! Built-ins.

use crate::call::Builtin;

pub const TABLES: &[&[Builtin]] = &[];
