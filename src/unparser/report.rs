//! What a caller is told beside the output.

use crate::diagnostics::{ProblemKind, Warning};
use crate::graph::Graph;
use crate::profile::Profile;

/// What there is to know after writing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) warnings: Vec<Warning>,
    pub(crate) profile: Option<&'static str>,
}

impl Report {
    /// The warnings about the changes to a graph, and those about its profile and its order.
    pub(crate) fn new(
        changes: Vec<Warning>,
        recognised: Option<&'static str>,
        profile: &Profile,
        graph: &Graph,
    ) -> Self {
        let mut warnings = changes;
        warnings.extend(profile.warnings.sorted());
        if !graph.is_canonical {
            warnings.push(unstable_order());
        }
        Self { warnings, profile: recognised }
    }

    /// What was repaired, and whatever else the caller should pass on. Usually nothing.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The name of the profile that [`Unparser::with_auto_profile`](crate::Unparser::with_auto_profile) chose.
    pub fn recognised_profile(&self) -> Option<&str> {
        self.profile
    }
}

pub(super) fn unstable_order() -> Warning {
    let message = "the blank nodes are too symmetric to order within the work budget; \
                   the graph is right, but another run may order it differently";
    Warning::new(ProblemKind::UnstableOrder, message)
}
