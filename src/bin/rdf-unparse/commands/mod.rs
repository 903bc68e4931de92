//! One module for each thing that the command does.

pub mod about;
pub mod check;
pub mod convert;
pub mod diff;
pub mod explain;
pub mod fmt;
pub mod merge;
pub mod setup_git;
pub mod textconv;
pub mod update;

use rdf_unparse::Unparser;

use crate::arguments::{Loss, Reading, Writing};
use crate::message::Result;

/// The unparser with what the flags ask for.
fn with_flags(unparser: Unparser, reading: &Reading, writing: &Writing, loss: Loss) -> Result<Unparser> {
    let mut unparser = writing.apply(unparser)?;
    if let Some(base) = &reading.base {
        unparser = unparser.with_base_iri(base)?;
    }
    Ok(if loss.lossy { unparser.lossy() } else { unparser })
}

/// A count with its noun, such as "1 triple" or "2 triples".
fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
