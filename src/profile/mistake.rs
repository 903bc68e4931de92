//! The errors for mistakes in a profile. The reader of a file adds their locations.

use crate::diagnostics::{ProfileError, quoted};

/// Up to this many valid names are listed in full.
const FEW: usize = 16;
/// No valid name is as long, and comparing takes time in step with the length.
const LONGEST_COMPARED: usize = 64;

pub(super) fn mistake(message: impl Into<String>) -> ProfileError {
    ProfileError { message: message.into(), location: None }
}

/// The error for a name that is not among the valid ones, with the nearest of those.
pub(super) fn unknown<'a>(kind: &str, name: &str, valid: impl IntoIterator<Item = &'a str>) -> ProfileError {
    let valid: Vec<&str> = valid.into_iter().collect();
    let typed = name.chars().take(LONGEST_COMPARED).collect::<String>().to_lowercase();
    let likeness = |known: &str| strsim::jaro_winkler(&typed, &known.to_lowercase());
    let mut message = format!("unknown {kind} {}", quoted(name));
    if let Some(nearest) = valid.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        message += &format!("; the nearest is {nearest:?}");
    }
    if valid.len() <= FEW {
        message += &format!(" (valid: {})", valid.join(", "));
    }
    mistake(message)
}
