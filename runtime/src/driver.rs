//! Runs goals on the machine.
