//! What a caller is told beside the output.

use crate::diagnostics::Warning;

/// What there is to know after writing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) warnings: Vec<Warning>,
    pub(crate) profile: Option<&'static str>,
}

impl Report {
    /// What was repaired, and whatever else the caller should pass on. Usually nothing.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The name of the profile that [`Unparser::with_auto_profile`](crate::Unparser::with_auto_profile) chose.
    pub fn recognised_profile(&self) -> Option<&str> {
        self.profile
    }
}
