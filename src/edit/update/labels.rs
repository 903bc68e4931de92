//! The labels that blank nodes have in new text.

use foldhash::{HashMap, HashSet};

use super::speller::escaped_value;
use crate::graph::{Graph, Labels, TermId};

/// The labels of blank nodes. A new one is a hash of its node, as in any output, and not the next
/// number: two branches of a file would both take that.
pub(super) struct NodeLabels<'a> {
    /// The labels that stay in the text, and those that anonymous nodes there are given.
    present: HashMap<TermId, String>,
    fragments: Labels,
    taken: HashSet<&'a str>,
}

impl<'a> NodeLabels<'a> {
    /// `anonymous` are the new graph's nodes that stand in the text, and need a label from now on.
    pub fn new(
        old: &'a Graph,
        new: &Graph,
        fragments: &Graph,
        kept: &HashMap<TermId, &str>,
        anonymous: &[TermId],
    ) -> Self {
        let mut labels = Self {
            present: kept.iter().map(|(&node, &label)| (node, label.to_owned())).collect(),
            fragments: Labels::new(fragments, fragments.blank_nodes().collect()),
            taken: old.blank_nodes().map(|node| old.text(node)).collect(),
        };
        let hashes = Labels::new(new, anonymous.to_vec());
        for &node in anonymous {
            // The first letter keeps these apart from those of the fragments.
            let label = labels.unused(hashes.get(node).replacen('b', "n", 1));
            labels.present.insert(node, label);
        }
        labels
    }

    pub fn of_present(&self, node: TermId) -> String {
        escaped_value(self.present.get(&node).map_or("", String::as_str), '\'')
    }

    pub fn of_fragment(&self, node: TermId) -> String {
        self.unused(self.fragments.get(node))
    }

    fn unused(&self, mut label: String) -> String {
        while self.taken.contains(label.as_str()) {
            label.push('x');
        }
        label
    }
}
