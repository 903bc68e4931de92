//! The merge by statements, from three files that can be read to the bytes of the result.

use super::conflict::Conflict;
use super::markers::Markers;
use super::outcome::Outcome;
use super::remarks::Remarks;
use super::sides::Three;
use super::statements::Statements;
use super::{Merge, comments, frame, graphs};
use crate::diagnostics::{ProblemKind, Warning};
use crate::edit::update::Languages;
use crate::edit::{FormatError, SourceTree, apply, loss};
use crate::graph::Graph;
use crate::profile::Profile;
use crate::source::Edit;

/// What a parser passes over. A merge of graphs cannot carry it from their side to ours.
const IGNORED: [ProblemKind; 2] = [ProblemKind::IgnoredAttribute, ProblemKind::MissingVersion];

pub(super) fn merge(
    trees: Three<&SourceTree<'_>>,
    profile: &Profile,
    markers: &Markers,
) -> Result<Merge, FormatError> {
    let block_counts = trees.map(|tree| tree.file.tree.blocks().count());
    if block_counts.ours != block_counts.base || block_counts.theirs != block_counts.base {
        return Err(loss(ProblemKind::Grammar, "the versions differ in their number of rdf:RDF elements"));
    }
    let statements = trees.map(|tree| Statements::new(&tree.file.graph));
    let merged = graphs::merge(statements.as_ref(), profile)?;
    let mut languages = trees.theirs.languages.clone();
    languages.extend(trees.ours.languages.clone());
    let mut run = Run {
        trees,
        base: Remarks::new(&trees.base.file, &statements.base),
        theirs: Remarks::new(&trees.theirs.file, &statements.theirs),
        languages,
        warnings: merged.warnings,
    };
    run.warn_of_ignored_text();

    let (framed, frame_conflicts) = run.with_their_frame();
    let (updated, report) =
        trees.ours.reread(&framed)?.update_to(&merged.ours, &run.languages, trees.ours.has_threads)?;
    run.warnings
        .extend(report.warnings.into_iter().filter(|warning| warning.kind() == ProblemKind::Unverified));
    let (bytes, comment_conflicts) = run.with_their_comments(&updated)?;

    let mut conflicts = merged.conflicts;
    let bytes = if conflicts.is_empty() && frame_conflicts.is_empty() && comment_conflicts.is_empty() {
        bytes
    } else {
        run.with_markers(bytes, merged.theirs.as_ref(), markers, &mut conflicts)?
    };
    Ok(Merge { bytes, conflicts, warnings: run.warnings })
}

struct Run<'a> {
    trees: Three<&'a SourceTree<'a>>,
    base: Remarks<'a>,
    theirs: Remarks<'a>,
    languages: Languages,
    warnings: Vec<Warning>,
}

impl Run<'_> {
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
        let (ours, files) = (self.trees.ours, self.trees.map(|tree| &tree.file));
        let readable = |edits: Vec<Edit>| {
            let is_same = edits.is_empty();
            edited(ours, edits).ok().filter(|bytes| is_same || ours.reread(bytes).is_ok())
        };
        let mut lose = |what: &str| {
            let message = format!("their change to {what} does not fit our text, and the merge lacks it");
            self.warnings.push(Warning::new(ProblemKind::NotMerged, message));
        };
        let Outcome { settled, conflicts, .. } = frame::merge(files);
        if let Some(doctype) = frame::doctype(files) {
            // Where there was none, it is one of three edits at the same place, and the second.
            let is_before = settled.first().is_some_and(|edit| edit.range.end <= doctype.range.start);
            let mut edits = settled.clone();
            edits.insert(is_before.into(), doctype);
            match readable(edits) {
                Some(bytes) => return (bytes, conflicts),
                None => lose("the DOCTYPE"),
            }
        }
        let bytes = readable(settled).unwrap_or_else(|| {
            lose("the text around the RDF");
            ours.file.text.bytes.to_vec()
        });
        (bytes, conflicts)
    }

    fn comments(&self, tree: &SourceTree<'_>) -> Outcome {
        let ours = Remarks::new(&tree.file, &Statements::new(&tree.file.graph));
        comments::merge(Three { base: &self.base, ours: &ours, theirs: &self.theirs })
    }

    fn with_their_comments(&self, bytes: &[u8]) -> Result<(Vec<u8>, Vec<Conflict>), FormatError> {
        let tree = self.trees.ours.reread(bytes)?;
        let Outcome { settled, conflicts, .. } = self.comments(&tree);
        if settled.is_empty() {
            return Ok((bytes.to_vec(), conflicts));
        }
        let bytes = edited(&tree, settled)?;
        tree.read_back(&bytes, &tree.file.graph, tree.has_threads)?;
        Ok((bytes, conflicts))
    }

    /// `bytes` have all that is settled, and our side of each conflict. `graph` has their side.
    fn with_markers(
        &self,
        mut bytes: Vec<u8>,
        graph: Option<&Graph>,
        markers: &Markers,
        conflicts: &mut Vec<Conflict>,
    ) -> Result<Vec<u8>, FormatError> {
        if let Some(graph) = graph {
            // Each conflict is settled by itself, so the prefixes that one needs are there for all.
            let tree = self.trees.ours.reread(&bytes)?;
            bytes = edited(&tree, tree.declarations_for(graph)?)?;
        }
        let tree = self.trees.ours.reread(&bytes)?;
        let mut edits = Vec::new();
        for outcome in [
            self.comments(&tree),
            frame::merge(Three { base: self.base.file, ours: &tree.file, theirs: self.theirs.file }),
        ] {
            edits.extend(outcome.rival);
            conflicts.extend(outcome.conflicts);
        }
        if let Some(graph) = graph {
            edits.extend(tree.edits_for(graph, &self.languages)?);
        }
        Edit::sort(&mut edits);
        let (marked, their_side) = markers.around_edits(&tree.file, &edits)?;
        if marked == bytes {
            return Err(loss(ProblemKind::Grammar, "a conflict has no lines of its own"));
        }
        tree.reread(&their_side)?;
        Ok(marked)
    }
}

fn edited(tree: &SourceTree<'_>, mut edits: Vec<Edit>) -> Result<Vec<u8>, FormatError> {
    Edit::sort(&mut edits);
    apply(&tree.file.text, &edits)
}
