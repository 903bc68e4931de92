//! The three-way merge of a file.
//!
//! [`lines`] merges as git does, and a valid result of that stands. Otherwise [`structured`] takes over:
//!
//! 1. [`statements`] cuts the graphs into statements, and [`changes`] groups those that differ.
//! 2. [`disputes`] and [`topic`] find the conflicts, and [`words`] tells them. [`graphs`] puts the merged graph
//!    together, and [`doubts`] looks it over.
//! 3. [`frame`] merges the text around the RDF, `update` writes the graph into it, and [`comments`] adds theirs.
//! 4. [`markers`] shows each conflict as our lines, and those lines after an update to their side.

mod anchors;
mod cardinality;
mod changes;
mod comments;
mod conflict;
mod disputes;
mod doubts;
mod frame;
mod graphs;
mod lines;
mod markers;
mod outcome;
mod remarks;
mod sides;
mod statements;
mod structured;
mod topic;
mod vocabulary;
mod words;

pub use conflict::{Conflict, ConflictKind};

use super::{FormatError, SourceTree};
use crate::analysis::recognise;
use crate::diagnostics::{ProblemKind, Warning};
use crate::parse::Parser;
use crate::profile::Profile;
use crate::source::Text;
use crate::xml::chars;
use lines::Chunk;
use markers::Markers;
use sides::Three;
use statements::Statements;

/// What stands for the base of a file that both sides have added.
const NO_BASE: &[u8] = br#"<RDF xmlns="http://www.w3.org/1999/02/22-rdf-syntax-ns#"/>"#;
const LONGEST_MARKER: usize = 1000;

/// Merges two versions of an RDF/XML file that descend from a third. It needs the feature `merge`.
///
/// ```
/// use rdf_unparse::Merger;
///
/// let mill = |more: &str| format!("<Mill xmlns='http://example.org/ns#' xmlns:rdf='{}' rdf:about='#north'>
///     <sails>4</sails>{more}
/// </Mill>", "http://www.w3.org/1999/02/22-rdf-syntax-ns#");
/// let (ours, theirs) = ("\n    <built>1790</built>", "\n    <stones>2</stones>");
///
/// let merge = Merger::new().merge(mill("").as_bytes(), mill(ours).as_bytes(), mill(theirs).as_bytes());
/// assert!(merge.conflicts().is_empty());
/// assert_eq!(merge.bytes(), mill(&format!("{ours}{theirs}")).as_bytes());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Merger {
    parser: Parser,
    profile: Option<Profile>,
    markers: Markers,
    has_threads: bool,
}

/// The result of a [`Merger`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Merge {
    bytes: Vec<u8>,
    conflicts: Vec<Conflict>,
    warnings: Vec<Warning>,
}

impl Merge {
    /// The merged file, with git's markers around each conflict.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// As [`bytes`](Self::bytes), without a copy.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// What a person has to settle. The merge is clean if there is none.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// What a person should look at, also after a clean merge.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Default for Merger {
    fn default() -> Self {
        let markers = Markers { size: 7, ours: "ours".into(), theirs: "theirs".into() };
        Self { parser: Parser::new(), profile: None, markers, has_threads: false }
    }
}

impl Merger {
    /// A merger with git's usual markers, and the profile that our side is recognised as.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the files with this parser's base, limits and strictness.
    pub fn with_parser(mut self, parser: Parser) -> Self {
        self.parser = parser;
        self
    }

    /// Takes from this profile which properties can have [only one value](Profile::with_one_value).
    pub fn with_profile(mut self, profile: Profile) -> Self {
        self.profile = Some(profile);
        self
    }

    /// Makes the conflict markers so many characters long, from 1 to 1,000.
    pub fn with_marker_size(mut self, size: usize) -> Self {
        self.markers.size = size.clamp(1, LONGEST_MARKER);
        self
    }

    /// Names the two sides in the conflict markers.
    pub fn with_labels(mut self, ours: impl Into<String>, theirs: impl Into<String>) -> Self {
        (self.markers.ours, self.markers.theirs) = (ours.into(), theirs.into());
        self
    }

    /// Lets other threads share the work, as [in a document](crate::Document::with_threads).
    pub fn with_threads(mut self, enabled: bool) -> Self {
        self.has_threads = enabled;
        self
    }

    /// Brings the changes from `base` to `theirs` into `ours`. An empty `base` is an empty graph.
    ///
    /// It cannot fail. Files that cannot be merged as RDF/XML are merged by lines, with a warning.
    pub fn merge(&self, base: &[u8], ours: &[u8], theirs: &[u8]) -> Merge {
        let files = Three { base, ours, theirs };
        if let Some(side) = files.winner() {
            return Merge { bytes: files[side].to_vec(), conflicts: Vec::new(), warnings: Vec::new() };
        }
        let texts = files.map(Text::new);
        let lines = texts.as_ref().map(lines::of_file);
        let mut chunks = lines::merge(lines.as_ref().map(Vec::as_slice));
        let whole = Chunk::Rival(lines.as_ref().map(Vec::as_slice));

        let base = if chars::is_blank(&texts.base) { NO_BASE } else { base };
        let trees = match self.read(Three { base, ours, theirs }) {
            Ok(trees) => trees,
            Err(why) => return self.by_lines(&chunks, texts.as_ref(), &why),
        };
        let profile = self.profile.clone().unwrap_or_else(|| recognise(&trees.ours.file.graph).1);
        // The same bytes are other characters in another encoding.
        let has_one_encoding = texts.ours.encoding.name() == texts.theirs.encoding.name();
        if let Some(lines) = lines::agreed(&chunks) {
            match checked(lines.concat(), trees.as_ref(), &profile).filter(|_| has_one_encoding) {
                Some(merge) => return merge,
                None => chunks = vec![whole],
            }
        }
        structured::merge(trees.as_ref(), &profile, &self.markers).unwrap_or_else(|error| {
            self.by_lines(
                &chunks,
                texts.as_ref(),
                &format!("the statements cannot be merged ({})", reason(&error)),
            )
        })
    }

    /// The error says which file cannot be read, and why.
    fn read<'a>(&self, files: Three<&'a [u8]>) -> Result<Three<SourceTree<'a>>, String> {
        let read = |name: &str, bytes| {
            SourceTree::parse_with_threads(self.parser.clone(), bytes, self.has_threads)
                .map_err(|error| format!("{name} cannot be read as RDF/XML ({})", reason(&error)))
        };
        Ok(Three {
            ours: read("ours", files.ours)?,
            theirs: read("theirs", files.theirs)?,
            base: read("the base", files.base)?,
        })
    }

    fn by_lines(&self, chunks: &[Chunk<'_, &[u8]>], texts: Three<&Text<'_>>, why: &str) -> Merge {
        if texts.into_array().into_iter().any(is_binary) {
            let conflict =
                Conflict::new(ConflictKind::Lines, "both sides change a binary file, so ours stays");
            return Merge {
                bytes: texts.ours.bytes.to_vec(),
                conflicts: vec![conflict],
                warnings: Vec::new(),
            };
        }
        let mut conflicts = Vec::new();
        let mut line = 1;
        for chunk in chunks {
            line += match chunk {
                Chunk::Agreed(lines) => lines.len(),
                Chunk::Rival(lines) => {
                    conflicts.push(Conflict::new(
                        ConflictKind::Lines,
                        format!("both sides change the lines near line {line}"),
                    ));
                    lines.ours.len()
                }
            };
        }
        let warning =
            Warning::new(ProblemKind::LineMerge, format!("the files were merged by lines, because {why}"));
        Merge { bytes: self.markers.write(chunks, texts.ours), conflicts, warnings: vec![warning] }
    }
}

/// The merged lines as the result, unless they have a fault that neither side has.
fn checked(bytes: Vec<u8>, trees: Three<&SourceTree<'_>>, profile: &Profile) -> Option<Merge> {
    let merged = trees.ours.reread(&bytes).ok()?;
    let is_known = |warning: &Warning| {
        [trees.ours, trees.theirs]
            .iter()
            .flat_map(|tree| &tree.file.warnings)
            .any(|own| own.kind() == warning.kind())
    };
    if !merged.file.warnings.iter().all(is_known) {
        return None;
    }
    let statements = trees.map(|tree| Statements::new(&tree.file.graph));
    let warnings = doubts::rival_values(&merged.file.graph, statements.as_ref(), profile);
    Some(Merge { bytes, conflicts: Vec::new(), warnings })
}

/// Zeros are no part of a text, unless that is XML in UTF-16.
fn is_binary(text: &Text<'_>) -> bool {
    text.contains('\0') || (text.bytes.contains(&0) && !text.trim_start().starts_with('<'))
}

/// An error without its advice, which is not about merging.
fn reason(error: &FormatError) -> String {
    match error {
        FormatError::Parse(error) => match error.location() {
            Some(location) => format!("{location}: {}", error.message()),
            None => error.message().to_owned(),
        },
        FormatError::WouldLose(loss) => loss.message().to_owned(),
        FormatError::Write(error) => error.to_string(),
    }
}
