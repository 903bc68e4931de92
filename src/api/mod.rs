//! The front of the library.

mod unparser;
