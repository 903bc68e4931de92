//! Makes our text hold the merged graph, with their changes to all that is no part of a graph.

use foldhash::HashSet;

use super::comments::{CommentMerge, Comments};
use super::markers::{self, ConflictStyle, Hunk, Hunks, Markers};
use crate::compare::merge::{Conflict, ConflictKind, MergedGraph, Three, Version};
use crate::diagnostics::{ProblemKind, Warning};
use crate::edit::edits::apply;
use crate::edit::error::{FormatError, loss};
use crate::edit::file::File;
use crate::edit::lines::MergedEdits;
use crate::edit::rdfxml::frame;
use crate::edit::task::{LanguageSpellings, Purpose};
use crate::edit::update::SourceTree;
use crate::graph::Graph;
use crate::source::{Edit, Kind};

/// The result of a [`Merger`](crate::Merger).
#[derive(Clone, Debug)]
#[must_use]
pub struct Merge {
    pub(super) bytes: Vec<u8>,
    pub(super) conflicts: Vec<Conflict>,
    pub(super) warnings: Vec<Warning>,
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

/// What a parser passes over. A merge of graphs cannot carry it from their side to ours.
const IGNORED: [ProblemKind; 2] = [ProblemKind::IgnoredAttribute, ProblemKind::MissingVersion];

/// `proposed` is the merge of the lines, if that is clean and can be read. It does not hold the graph.
/// `other_base` is the other side of a base that has conflicts.
pub(super) fn merge<'a>(
    mut trees: Three<&'a SourceTree<'a>>,
    other_base: Option<&SourceTree<'_>>,
    proposed: Option<SourceTree<'_>>,
    mut merged: MergedGraph,
    markers: &Markers,
) -> Result<Merge, FormatError> {
    let files = trees.map(|tree| &tree.file);
    let has_disputed_frame = other_base.is_some_and(|other| {
        frame::are_rdfxml(files)
            && !frame::is_same(files.base, &other.file)
            && !frame::is_same(files.ours, files.theirs)
    });
    if has_disputed_frame {
        return Err(loss(ProblemKind::Grammar, "the base has a conflict in the text around its RDF"));
    }
    // If they have added, moved or removed a block of RDF, its place is known only in their text.
    let blocks_differ = frame::are_rdfxml(files) && !frame::is_comparable(files);
    let needs_their_frame = blocks_differ && !frame::is_same(files.base, files.theirs);
    let no_place = || loss(ProblemKind::Grammar, "both sides change the text around its rdf:RDF elements");
    if needs_their_frame && frame::is_same(files.base, files.ours) {
        std::mem::swap(&mut trees.ours, &mut trees.theirs);
        std::mem::swap(&mut merged.images.ours, &mut merged.images.theirs);
    } else if needs_their_frame {
        let tree = proposed.ok_or_else(no_place)?;
        return TextMerge::new(Three::from_fn(|_| &tree), trees, &merged).finish(markers);
    }
    if blocks_differ && lacks_a_subject(&trees.ours.file, &merged.conflicts) {
        return Err(loss(
            ProblemKind::Grammar,
            "a conflict is about an rdf:RDF element that only one side has",
        ));
    }
    let mut merge = TextMerge::new(trees, trees, &merged);
    if let (Some(other), Some(comments)) = (other_base, &mut merge.comments) {
        comments.base.dispute(&Comments::new(&other.file, &merged.images.base, trees.ours.file.notation));
    }
    let merge = merge.finish(markers)?;
    // In their text, the sides of a conflict about a comment would be the wrong way round.
    if needs_their_frame && merge.conflicts.len() > merged.conflicts.len() {
        Err(no_place())
    } else {
        Ok(merge)
    }
}

/// Whether some conflict is about a node that the file does not describe.
fn lacks_a_subject(File { graph, .. }: &File<'_>, conflicts: &[Conflict]) -> bool {
    let described = graph.iris().filter(|&node| !graph.about(node).is_empty());
    let described: HashSet<&str> = described.map(|node| graph.text(node)).collect();
    conflicts.iter().filter_map(Conflict::subject).any(|subject| !described.contains(subject))
}

struct TextMerge<'a> {
    trees: Three<&'a SourceTree<'a>>,
    merged: &'a MergedGraph,
    /// As they were before the merge. There is nothing to do about them if only ours has any.
    comments: Option<Three<Comments<'a>>>,
    languages: LanguageSpellings,
    warnings: Vec<Warning>,
}

impl<'a> TextMerge<'a> {
    /// The language tags are spelt as in the `sources`.
    fn new(
        trees: Three<&'a SourceTree<'a>>,
        sources: Three<&SourceTree<'_>>,
        merged: &'a MergedGraph,
    ) -> Self {
        let files = trees.map(|tree| &tree.file);
        let has_comments = |file: &File<'_>| file.tree.items.iter().any(|item| item.kind == Kind::Comment);
        Self {
            trees,
            merged,
            comments: (has_comments(files.base) || has_comments(files.theirs))
                .then(|| Comments::of_versions(files, &merged.images)),
            languages: sources
                .theirs
                .languages
                .clone()
                .into_iter()
                .chain(sources.ours.languages.clone())
                .collect(),
            warnings: merged.warnings.clone(),
        }
    }

    fn finish(mut self, markers: &Markers) -> Result<Merge, FormatError> {
        self.warn_of_ignored_text();
        let (framed, frame_conflicts) = self.with_their_frame();
        let (updated, report) = self.read(&framed)?.update_to(
            &self.merged.graph,
            &self.languages,
            Purpose::Merge,
            self.trees.ours.has_threads,
        )?;
        self.warnings
            .extend(report.warnings.into_iter().filter(|warning| warning.kind() == ProblemKind::Unverified));
        let (mut bytes, comment_conflicts) = self.with_their_comments(updated)?;

        let conflicts = [self.merged.conflicts.clone(), comment_conflicts, frame_conflicts].concat();
        if !conflicts.is_empty() && markers.style != ConflictStyle::Ours {
            bytes = self.with_markers(bytes, markers)?;
        }
        Ok(Merge { bytes, conflicts, warnings: self.warnings })
    }

    fn read<'b>(&self, bytes: &'b [u8]) -> Result<SourceTree<'b>, FormatError> {
        self.trees.ours.reread(bytes)
    }

    fn warn_of_ignored_text(&mut self) {
        for kind in IGNORED {
            let found = self
                .trees
                .map(|tree| tree.file.warnings.iter().filter(|own| own.kind() == kind).collect::<Vec<_>>());
            let counts = found.as_ref().map(|found| found.iter().map(|own| own.count()).sum::<u64>());
            if let Some(first) = found.theirs.first().filter(|_| counts.theirs > counts.base) {
                let message = format!(
                    "theirs adds text that is no part of its graph, and the merge lacks it ({first})"
                );
                self.warnings.push(Warning::new(ProblemKind::NotMerged, message));
            }
        }
    }

    /// Our text may need what they have dropped, such as a prefix of a wrapper. Then ours stays.
    fn with_their_frame(&mut self) -> (Vec<u8>, Vec<Conflict>) {
        let ours = self.trees.ours;
        let files = self.trees.map(|tree| &tree.file);
        let readable = |edits: Vec<Edit>| {
            let is_same = edits.is_empty();
            edited(ours, edits).ok().filter(|bytes| is_same || ours.reread(bytes).is_ok())
        };
        let mut lose = |what: &str| {
            let message = format!("their change to {what} does not fit our text, and the merge lacks it");
            self.warnings.push(Warning::new(ProblemKind::NotMerged, message));
        };
        let is_rdfxml = |file| frame::are_rdfxml(Three::from_fn(|_| file));
        let has_frames = is_rdfxml(files.base) && is_rdfxml(files.theirs);
        if has_frames && !is_rdfxml(files.ours) && !frame::is_same(files.base, files.theirs) {
            lose("the text around the RDF");
        }
        let MergedEdits { mut settled, doctype, conflicts, .. } =
            files.ours.notation.merge_frame(files, &self.merged.graph);
        if let Some(doctype) = doctype {
            if let Some(bytes) = readable(settled.clone()) {
                return (bytes, conflicts);
            }
            lose("the DOCTYPE");
            settled.remove(doctype);
        }
        let bytes = readable(settled).unwrap_or_else(|| {
            lose("the text around the RDF");
            ours.file.text.bytes.to_vec()
        });
        (bytes, conflicts)
    }

    fn with_their_comments(&self, bytes: Vec<u8>) -> Result<(Vec<u8>, Vec<Conflict>), FormatError> {
        let Some(Three { base, ours, theirs }) = &self.comments else { return Ok((bytes, Vec::new())) };
        let tree = self.read(&bytes)?;
        let ours = &Comments::traced_to([ours, theirs], &tree.file);
        let (settled, conflicts) = CommentMerge::new(Three { base, ours, theirs }).settle();
        if settled.is_empty() {
            return Ok((bytes, conflicts));
        }
        let bytes = edited(&tree, settled)?;
        tree.read_back(&bytes, &tree.file.graph, tree.has_threads)?;
        Ok((bytes, conflicts))
    }

    /// `bytes` have all that is settled, and our side of each conflict.
    fn with_markers(&self, mut bytes: Vec<u8>, markers: &Markers) -> Result<Vec<u8>, FormatError> {
        let mut rebinds = Three::default();
        for (version, graph) in &self.merged.rivals {
            let tree = self.read(&bytes)?;
            rebinds[*version] = self.can_rebind(&tree, graph);
            if !rebinds[*version] {
                // Each conflict is settled by itself, so the prefixes that one needs are there for all.
                bytes = edited(&tree, tree.render(graph, &tree.languages, Purpose::Declarations)?.edits)?;
            }
        }
        let tree = self.read(&bytes)?;
        let mut hunks = self.whole_nodes(&tree);
        let mut others = Vec::new();
        let shows = |&version: &Version| version == Version::Theirs || markers.style == ConflictStyle::Diff3;
        for version in [Version::Theirs, Version::Base].into_iter().filter(shows) {
            let rebinding =
                self.rival(version).filter(|_| rebinds[version]).and_then(|graph| tree.rebound_for(graph));
            let other = match rebinding {
                Some((edits, rebound)) => {
                    hunks.extend(Hunks::new(&tree.file).of_edits(&edits, version));
                    self.other_side(&self.read(&rebound)?, version, &mut hunks)?
                }
                None => self.other_side(&tree, version, &mut hunks)?,
            };
            others.push((version, other));
        }
        let marked = markers.around_hunks(&tree.file.text, &others, hunks);
        if marked == bytes {
            return Err(loss(ProblemKind::Grammar, "a conflict has no lines of its own"));
        }
        Ok(marked)
    }

    fn rival(&self, version: Version) -> Option<&Graph> {
        self.merged.rivals.iter().find(|(own, _)| *own == version).map(|(_, graph)| graph)
    }

    /// If the sides move a namespace to different places, the conflict is about its declaration alone.
    fn can_rebind(&self, tree: &SourceTree<'_>, graph: &Graph) -> bool {
        let rebound = self.merged.has_rival_names.then(|| tree.rebound_for(graph)).flatten();
        let declarations = rebound.and_then(|(_, bytes)| {
            self.read(&bytes).ok()?.render(graph, &self.languages, Purpose::Declarations).ok()
        });
        declarations.is_some_and(|rendering| rendering.edits.is_empty())
    }

    /// The file with that version's side of each conflict. The comments come last, as they follow their elements.
    fn other_side(
        &self,
        tree: &SourceTree<'_>,
        version: Version,
        hunks: &mut Vec<Hunk>,
    ) -> Result<Vec<u8>, FormatError> {
        let files = Three { ours: &tree.file, ..self.trees.map(|tree| &tree.file) };
        let mut edits =
            std::mem::take(&mut files.ours.notation.merge_frame(files, &self.merged.graph).rivals[version]);
        let lines = Hunks::new(&tree.file);
        if let Some(graph) = self.rival(version) {
            let rendering = tree.render(graph, &self.languages, Purpose::Conflicts)?;
            edits.extend(rendering.edits);
            hunks.extend(rendering.ties.into_iter().map(|span| lines.around(span, false)));
        }
        Edit::sort(&mut edits);
        let mut own_hunks = lines.of_edits(&edits, version).collect();
        let mut bytes = apply(&tree.file.text, &edits)?;
        if let Some(Three { base, ours, theirs }) = self.comments.as_ref().filter(|all| !all.base.is_empty())
        {
            let other = self.read(&bytes)?;
            let ours = &Comments::traced_to([ours, theirs], &other.file);
            let mut edits = CommentMerge::new(Three { base, ours, theirs }).follow(version, &tree.file);
            Edit::sort(&mut edits);
            own_hunks =
                markers::in_turn(own_hunks, Hunks::new(&other.file).of_edits(&edits, version), version);
            bytes = apply(&other.file.text, &edits)?;
        }
        hunks.append(&mut own_hunks);
        tree.read_back(&bytes, self.rival(version).unwrap_or(&self.merged.graph), tree.has_threads)?;
        Ok(bytes)
    }

    /// Two things under one new IRI are each shown whole, so that a person can keep both.
    fn whole_nodes(&self, tree: &SourceTree<'_>) -> Vec<Hunk> {
        let is_about_node =
            |conflict: &&Conflict| conflict.kind() == ConflictKind::Rival && conflict.predicate().is_none();
        let iris: HashSet<&str> =
            self.merged.conflicts.iter().filter(is_about_node).filter_map(Conflict::subject).collect();
        let file = &tree.file;
        let lines = Hunks::new(&tree.file);
        let describes_one = |&item: &usize| {
            let node = file
                .node(item)
                .filter(|&node| file.tree.items[item].kind == Kind::Node && file.graph.is_iri(node));
            node.is_some_and(|node| iris.contains(file.graph.text(node)))
        };
        (0..file.tree.items.len())
            .filter(describes_one)
            .map(|item| lines.around(file.tree.items[item].span(), true))
            .collect()
    }
}

fn edited(tree: &SourceTree<'_>, mut edits: Vec<Edit>) -> Result<Vec<u8>, FormatError> {
    Edit::sort(&mut edits);
    apply(&tree.file.text, &edits)
}
