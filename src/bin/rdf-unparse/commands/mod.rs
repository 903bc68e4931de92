//! One module for each thing that the command does.

pub mod about;
pub mod check;
pub mod convert;
pub mod diff;
pub mod explain;
pub mod fmt;

/// A count with its noun, such as "1 triple" or "2 triples".
fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
