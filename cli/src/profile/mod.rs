//! A profile in the formats that other programs read. In each, a name or a source line stays text whatever it holds.

pub mod firefox;
pub mod folded;
pub mod html;
pub mod json;
