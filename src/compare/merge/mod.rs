//! The three-way merge of graphs. Its result, conflicts and warnings depend on the graphs and the profile
//! alone, and swapping the sides swaps only the sides of the conflicts.
//!
//! 1. [`names`] gives each renamed IRI one name in all [`versions`].
//! 2. [`statements`] sees each graph as subjects and their values.
//! 3. [`nodes`] decides what becomes of those, and [`sequences`] does so for members and lines.
//! 4. [`outcome`] puts the graph together, once for each way of settling the conflicts.

mod cardinality;
mod conflict;
mod messages;
mod names;
mod nodes;
mod outcome;
mod sequences;
mod statements;
mod versions;
mod warnings;

use foldhash::{HashMap, HashSet};

pub use conflict::{Conflict, ConflictKind};
pub(crate) use names::Images;
pub(crate) use versions::{Three, Touching, Version};

use super::index::GraphIndex;
use super::owners::Owners;
use super::{Alignment, are_isomorphic, renames};
use crate::diagnostics::{Warning, WriteError};
use crate::graph::Graph;
use crate::profile::Profile;
use cardinality::Cardinalities;
use messages::{Dispute, Messages, Place};
use names::Names;
use nodes::Merging;
use statements::Statements;
use warnings::Survey;

/// The graphs of a merge.
#[derive(Clone, Copy)]
pub(crate) struct GraphMerger<'a> {
    pub graphs: Three<&'a Graph>,
    /// After a criss-cross merge, the base may have conflicts of its own. Then it is read with one side of
    /// them, and this is the other. Where the two differ, ours and theirs have to agree.
    pub other_base: Option<&'a Graph>,
    pub profile: &'a Profile,
    /// Whether the base's side of the conflicts is wanted too.
    pub shows_base: bool,
    pub has_threads: bool,
}

pub(crate) struct MergedGraph {
    /// With our side of each conflict.
    pub graph: Graph,
    /// With another version's side of each, if there are conflicts.
    pub rivals: Vec<(Version, Graph)>,
    pub conflicts: Vec<Conflict>,
    pub warnings: Vec<Warning>,
    /// What the renamed IRIs of each version are called in `graph`.
    pub images: Three<Images>,
    /// Whether the sides give different names to one IRI or namespace.
    pub has_rival_names: bool,
}

impl GraphMerger<'_> {
    pub fn merge(self) -> Result<MergedGraph, WriteError> {
        let alignments = self.alignments();
        let iris = self.graphs.map(used_iris);
        let [ours, theirs] = alignments.each_ref().map(|alignment| alignment.renames.certain.as_slice());
        let names = Names::new(Three { base: &[], ours, theirs }, iris.as_ref());
        if names.working.as_ref().into_array().into_iter().all(Images::is_empty) {
            return self.merge_aligned(&alignments, iris.as_ref(), names);
        }
        drop(alignments);
        let renamed = |graph: &Graph, version: Version| {
            renames::apply(graph, |iri| Some(names.working[version].get(iri)?))
        };
        let Three { base, ours, theirs } = Three::from_fn(|version| renamed(self.graphs[version], version));
        let graphs = Three { base: base?, ours: ours?, theirs: theirs? };
        let other_base = self.other_base.map(|graph| renamed(graph, Version::Base)).transpose()?;
        let renamed = GraphMerger { graphs: graphs.as_ref(), other_base: other_base.as_ref(), ..self };
        renamed.merge_aligned(&renamed.alignments(), renamed.graphs.map(used_iris).as_ref(), names)
    }

    fn alignments(&self) -> [Alignment<'_>; 2] {
        Version::SIDES.map(|side| Alignment::new(self.graphs.base, self.graphs[side], self.has_threads))
    }

    /// The graphs have their working names already.
    fn merge_aligned(
        &self,
        [ours, theirs]: &[Alignment<'_>; 2],
        iris: Three<&HashSet<&str>>,
        names: Names,
    ) -> Result<MergedGraph, WriteError> {
        let indexes = Three { base: &ours.old, ours: &ours.new, theirs: &theirs.new };
        let owners = self.graphs.map(Owners::new);
        let owners = owners.as_ref();
        let common = match self.other_base {
            None => statements::common_nodes(indexes, [ours, theirs], owners),
            Some(_) => Vec::new(),
        };
        let versions = Three::from_fn(|version| {
            Statements::new(indexes[version], common.iter().map(|nodes| nodes[version]))
        });
        let versions = versions.as_ref();
        let messages = Messages::new(versions, owners);
        let unsettled = self.other_base.map_or_else(HashMap::default, |graph| {
            nodes::unsettled(versions.base, &Statements::new(&GraphIndex::new(graph), std::iter::empty()))
        });
        let singles = names.followed.iter().filter(|rename| !rename.is_namespace);
        let mut merging = Merging {
            versions,
            alignments: [ours, theirs],
            cardinalities: Cardinalities::new(self.profile, [self.graphs.ours, self.graphs.theirs]),
            messages: &messages,
            known: iris.base,
            renamed: singles
                .map(|rename| (rename.iris[0].as_str(), (rename.side, rename.names.old.as_str())))
                .collect(),
            unsettled,
            place: Place::default(),
            conflicts: Vec::new(),
            warnings: Vec::new(),
        };
        for names in names.disputes.iter().map(|names| names.as_ref().map(String::as_str)) {
            merging.place = Place { subject: Some(names.base), ..Place::default() };
            merging.tell(&Dispute::Renamed(names));
        }
        let subjects = merging.subjects();
        let Merging { mut conflicts, mut warnings, .. } = merging;
        conflicts.sort_by(|a, b| (&a.subject, &a.predicate).cmp(&(&b.subject, &b.predicate)));

        let settled_for =
            |choice: Version| outcome::graph(versions, &subjects, choice, &names.settled[choice]);
        let graph = settled_for(Version::Ours)?;
        let mut rivals = Vec::new();
        if !conflicts.is_empty() {
            let theirs = settled_for(Version::Theirs)?;
            // Shared blank nodes can be contested, and yet come to the same.
            if are_isomorphic(&graph, &theirs) == Some(true) {
                conflicts.clear();
            } else {
                rivals.push((Version::Theirs, theirs));
                rivals.extend(
                    self.shows_base
                        .then(|| settled_for(Version::Base))
                        .transpose()?
                        .map(|base| (Version::Base, base)),
                );
            }
        }
        let survey = Survey { versions, owners, iris, messages: &messages };
        warnings.extend(survey.renamings(&names.followed));
        warnings.extend(survey.dangling_references());

        let Names { working: mut images, settled, disputes, .. } = names;
        for version in Version::ALL {
            images[version]
                .values_mut()
                .for_each(|name| settled.ours.get(name).into_iter().for_each(|own| name.clone_from(own)));
        }
        images.base.extend(settled.ours);
        Ok(MergedGraph { graph, rivals, conflicts, warnings, images, has_rival_names: !disputes.is_empty() })
    }
}

fn used_iris(graph: &Graph) -> HashSet<&str> {
    let is_used = renames::used_terms(graph);
    graph
        .iris()
        .filter(|iri| is_used[iri.index()])
        .map(|iri| graph.text(iri))
        .chain(graph.datatypes())
        .collect()
}
