//! Merging the text of a file that is not its graph, by its lines.

use super::comments::is_signature;
use crate::compare::merge::{Conflict, ConflictKind, Three, Touching, Version};
use crate::source::Edit;

/// All edits are to our text.
#[derive(Debug, Default)]
pub(super) struct MergedEdits {
    /// Their changes that nothing stands against.
    pub settled: Vec<Edit>,
    /// Which of those is to the DOCTYPE. The others can do without it.
    pub doctype: Option<usize>,
    /// What gives the conflicts their side, and that of the base.
    pub rivals: Three<Vec<Edit>>,
    pub conflicts: Vec<Conflict>,
}

impl MergedEdits {
    pub fn settle_doctype(&mut self, edit: Option<Edit>) {
        self.doctype = edit.is_some().then_some(self.settled.len());
        self.settled.extend(edit);
    }

    pub fn conflict(&mut self, base: Edit, theirs: Edit, message: impl Into<String>) {
        self.rivals.base.push(base);
        self.rivals.theirs.push(theirs);
        self.conflicts.push(Conflict::new(ConflictKind::Text, message));
    }
}

/// The words of a text, so that a change of its white space is none.
pub(super) fn collapsed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The merge of a text's lines, with each version's side of the conflicts. A change of white space
/// gives way to any other.
pub(super) fn merged_text(texts: Three<&str>) -> Three<String> {
    let winner = |texts: Three<&str>| {
        let are_signatures = is_signature(texts.ours) && is_signature(texts.theirs);
        texts.winner().or_else(|| texts.map(collapsed).winner()).or(are_signatures.then_some(Version::Ours))
    };
    Three::from_fn(|choice| match winner(texts) {
        Some(side) => texts[side].to_owned(),
        None => by_lines(texts, |lines| {
            let texts = lines.map(<[&str]>::concat);
            texts[winner(texts.as_ref().map(String::as_str)).unwrap_or(choice)].clone()
        }),
    })
}

/// `settle` gives the text where both sides have changed the same lines.
pub(super) fn by_lines(texts: Three<&str>, settle: impl Fn(Three<&[&str]>) -> String) -> String {
    let lines: Three<Vec<&str>> = texts.map(|text| text.split_inclusive('\n').collect());
    let lines = lines.as_ref().map(Vec::as_slice);
    let parts = lines.chunks(Touching::Joins).into_iter().map(|chunk| lines.part(&chunk));
    parts.map(|part| part.winner().map_or_else(|| settle(part), |side| part[side].concat())).collect()
}
