//! The three-way merge of a file. The [graphs decide](crate::compare::merge), and the text follows.
//!
//! The merge of the lines is a proposal, which is taken if it holds exactly the merged graph. Otherwise
//! [`text`] updates our text to that graph, with their changes to the [frame](super::rdfxml::frame)
//! around the RDF and to the [`comments`]. [`markers`] shows each conflict as our lines, and those lines
//! after an update to their side.

pub(super) mod comments;
mod fingerprints;
pub(super) mod markers;
pub(super) mod text;

use super::error::FormatError;
use super::notation::Notation;
use super::rdfxml::RdfXml;
use super::update::SourceTree;
use crate::compare::are_isomorphic;
use crate::compare::merge::{Conflict, ConflictKind, GraphMerger, Three, Touching, Version};
use crate::diagnostics::{ProblemKind, Warning};
use crate::graph::Graph;
use crate::parse::Parser;
use crate::profile::Profile;
use crate::source::Text;
use crate::xml::chars;
use markers::{ConflictStyle, Markers, Region};
use text::Merge;

const LONGEST_MARKER: usize = 1000;

/// Merges two versions of a file that descend from a third. It needs the feature `merge`.
///
/// They are RDF/XML. With the feature `formats`, each can be Turtle or N-Triples too, and the result is as ours is.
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
    profile: Profile,
    markers: Markers,
    has_threads: bool,
}

impl Default for Merger {
    fn default() -> Self {
        let markers =
            Markers { size: 7, ours: "ours".into(), theirs: "theirs".into(), style: ConflictStyle::Markers };
        Self { parser: Parser::new(), profile: Profile::default(), markers, has_threads: false }
    }
}

impl Merger {
    /// A merger with git's usual markers, and the default profile.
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
        self.profile = profile;
        self
    }

    /// Makes the conflict markers so many characters long, from 1 to 1,000.
    pub fn with_marker_size(mut self, size: usize) -> Self {
        self.markers.size = size.clamp(1, LONGEST_MARKER);
        self
    }

    /// Names the two sides in the conflict markers.
    pub fn with_labels(mut self, ours: impl Into<String>, theirs: impl Into<String>) -> Self {
        self.markers.ours = ours.into();
        self.markers.theirs = theirs.into();
        self
    }

    /// Says how conflicts are shown, or for which side they are settled.
    pub fn with_conflict_style(mut self, style: ConflictStyle) -> Self {
        self.markers.style = style;
        self
    }

    /// Lets other threads share the work, as [in a document](crate::Document::with_threads).
    pub fn with_threads(mut self, enabled: bool) -> Self {
        self.has_threads = enabled;
        self
    }

    /// Brings the changes from `base` to `theirs` into `ours`. An empty `base` is an empty graph.
    ///
    /// The merged graph, its conflicts and its warnings depend on the three graphs alone, however they were saved.
    /// It cannot fail. Files that cannot be merged as graphs are merged by lines, with a warning.
    pub fn merge(&self, base: &[u8], ours: &[u8], theirs: &[u8]) -> Merge {
        let files = Three { base, ours, theirs };
        #[cfg(feature = "formats")]
        return self.merge_named(files, None);
        #[cfg(not(feature = "formats"))]
        self.merge_as(files, Three::from_fn(|_| &RdfXml as &dyn Notation))
    }

    /// A version that does not show its notation has that of the file's name, or else that of the others.
    #[cfg(feature = "formats")]
    pub(crate) fn merge_named(&self, files: Three<&[u8]>, named: Option<crate::formats::Format>) -> Merge {
        let shown = files.map(|bytes| super::notation::of(bytes, named));
        let usual = shown.base.or(shown.ours).or(shown.theirs).unwrap_or(&RdfXml);
        self.merge_as(files, shown.map(|notation| notation.unwrap_or(usual)))
    }

    fn merge_as(&self, files: Three<&[u8]>, notations: Three<&'static dyn Notation>) -> Merge {
        if let Some(side) = files.winner().filter(|&side| notations[side].name() == notations.ours.name()) {
            return Merge { bytes: files[side].to_vec(), conflicts: Vec::new(), warnings: Vec::new() };
        }
        let texts = Three::from_fn(|version| notations[version].text(files[version]));
        let lines = texts.as_ref().map(Text::byte_lines);
        let lines = lines.as_ref().map(Vec::as_slice);
        let chunks = lines.chunks(Touching::Joins);
        let mut parts: Vec<Three<&[&[u8]]>> = chunks.iter().map(|chunk| lines.part(chunk)).collect();
        let agreed: Option<Vec<&[&[u8]]>> = parts.iter().map(|part| Some(part[part.winner()?])).collect();
        let proposal = agreed.map(|parts| parts.concat().concat());

        let mut merge =
            self.by_graphs(texts.as_ref(), notations, proposal.as_deref()).unwrap_or_else(|failure| {
                if proposal.is_some() && failure.rejects_proposal {
                    parts = vec![lines];
                }
                self.by_lines(&parts, texts.as_ref(), &failure.why)
            });
        if let Some(side) = self.markers.style.side() {
            let settled = |conflict| {
                Warning::new(ProblemKind::SettledConflict, format!("settled for {side}: {conflict}"))
            };
            merge.warnings.extend(merge.conflicts.drain(..).map(settled));
        }
        merge
    }

    /// `proposal` is the merge of the lines, if that is clean.
    fn by_graphs(
        &self,
        texts: Three<&Text<'_>>,
        notations: Three<&'static dyn Notation>,
        proposal: Option<&[u8]>,
    ) -> Result<Merge, Failure> {
        let read = |version: Version, bytes| {
            let notation = notations[version];
            SourceTree::parse_as(notation, self.parser.clone(), bytes, self.has_threads).map_err(|error| {
                Failure {
                    why: format!("{version} cannot be read as {} ({})", notation.name(), reason(&error)),
                    rejects_proposal: false,
                }
            })
        };
        let (ours, theirs) =
            (read(Version::Ours, texts.ours.bytes)?, read(Version::Theirs, texts.theirs.bytes)?);
        let sides_of_base = markers::sides(texts.base);
        let base = read(
            Version::Base,
            if chars::is_blank(texts.base) { notations.base.empty_file() } else { texts.base.bytes },
        );
        // The same bytes are other characters in another encoding.
        let has_one_encoding = texts.ours.encoding.name() == texts.theirs.encoding.name();
        let proposed =
            proposal.filter(|_| has_one_encoding).and_then(|bytes| read_proposal(bytes, [&ours, &theirs]));
        let (base, other_base) = match (base, &sides_of_base) {
            (Ok(base), _) => (base, None),
            (Err(_), Some([first, second])) => {
                (read(Version::Base, first)?, Some(read(Version::Base, second)?))
            }
            (Err(failure), None) => return Err(Failure { rejects_proposal: proposed.is_none(), ..failure }),
        };

        let trees = Three { base: &base, ours: &ours, theirs: &theirs };
        let merger = GraphMerger {
            graphs: trees.map(|tree| &tree.file.graph),
            other_base: other_base.as_ref().map(|tree| &tree.file.graph),
            profile: &self.profile,
            shows_base: self.markers.style == ConflictStyle::Diff3,
            has_threads: self.has_threads,
        };
        let merge = merger.merge().map_err(FormatError::from).and_then(|merged| match proposed {
            Some(tree) if merged.conflicts.is_empty() && holds(&tree, &merged.graph) => Ok(Merge {
                bytes: tree.file.text.bytes.to_vec(),
                conflicts: Vec::new(),
                warnings: merged.warnings,
            }),
            proposed => text::merge(trees, other_base.as_ref(), proposed, merged, &self.markers),
        });
        merge.map_err(|error| Failure {
            why: format!("the merged graph cannot be written into the text ({})", reason(&error)),
            rejects_proposal: true,
        })
    }

    fn by_lines(&self, parts: &[Three<&[&[u8]]>], texts: Three<&Text<'_>>, why: &str) -> Merge {
        if texts.into_array().into_iter().any(is_binary) {
            let kept = self.markers.style.side().unwrap_or(Version::Ours);
            let conflict = Conflict::new(
                ConflictKind::Lines,
                format!("both sides change a binary file, so {kept} stays"),
            );
            return Merge {
                bytes: texts[kept].bytes.to_vec(),
                conflicts: vec![conflict],
                warnings: Vec::new(),
            };
        }
        let mut regions = Vec::new();
        let mut conflicts = Vec::new();
        let mut line = 1;
        for &part in parts {
            let winner = part.winner();
            if winner.is_none() {
                conflicts.push(Conflict::new(
                    ConflictKind::Lines,
                    format!("both sides change the lines near line {line}"),
                ));
            }
            line += part[winner.unwrap_or(Version::Ours)].len();
            regions.push(Region {
                lines: winner.map_or(part, |side| Three::from_fn(|_| part[side])),
                is_whole: false,
            });
        }
        let warning =
            Warning::new(ProblemKind::LineMerge, format!("the files were merged by lines, because {why}"));
        Merge { bytes: self.markers.write(&regions, texts.ours), conflicts, warnings: vec![warning] }
    }
}

/// Why only the lines can be merged.
struct Failure {
    why: String,
    /// Whether a clean merge of the lines is known to be wrong.
    rejects_proposal: bool,
}

/// The merged lines as a file, unless they have a fault that neither side has.
fn read_proposal<'a>(bytes: &'a [u8], sides: [&SourceTree<'_>; 2]) -> Option<SourceTree<'a>> {
    let is_known = |warning: &Warning| {
        sides.iter().flat_map(|tree| &tree.file.warnings).any(|own| own.kind() == warning.kind())
    };
    sides[0].reread(bytes).ok().filter(|tree| tree.file.warnings.iter().all(is_known))
}

fn holds(tree: &SourceTree<'_>, graph: &Graph) -> bool {
    are_isomorphic(&tree.file.graph, graph) == Some(true)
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
