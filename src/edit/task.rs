//! What a notation is asked to render, and what it gives back.

use std::ops::Range;

use foldhash::HashMap;

use super::file::File;
use crate::compare::Alignment;
use crate::diagnostics::Warning;
use crate::source::Edit;

/// For each language tag in lower case, how a source spells it.
pub(super) type LanguageSpellings = HashMap<String, String>;

/// To make a file hold the new graph of an alignment.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub file: &'a File<'a>,
    pub alignment: &'a Alignment<'a>,
    pub languages: &'a LanguageSpellings,
    pub purpose: Purpose,
    pub has_threads: bool,
}

#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "merge"), expect(dead_code))]
pub(super) enum Purpose {
    Update,
    /// A merge has its own say on the comments and on the text around the RDF.
    Merge,
    /// The edits are shown as conflicts, so their ties are wanted.
    Conflicts,
    /// Only the edits are wanted that declare the prefixes which the others need.
    Declarations,
}

pub(super) struct Rendering {
    /// In the order of the text.
    pub edits: Vec<Edit>,
    /// Stretches of the text in which something moves, so that the edits there go together.
    #[cfg_attr(not(feature = "merge"), expect(dead_code))]
    pub ties: Vec<Range<usize>>,
    pub warnings: Vec<Warning>,
}
