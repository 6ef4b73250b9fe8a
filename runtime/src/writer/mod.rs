//! Terms to text.
