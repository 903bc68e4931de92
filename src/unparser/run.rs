//! One run of the pre-pass and the rules, which writing, explaining and formatting share.

use oxrdf::BlankNode;

use super::advice;
use super::builder::Unparser;
use super::repair::Repairs;
use crate::analysis::{self, Analysis, Context, Log, Options};
use crate::diagnostics::{Obstacle, ProblemKind, TRIPLE_TERM_DEPTH, Warning, Warnings, WriteError};
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::model::iri;
use crate::model::term::{Mark, Tag, Term};
use crate::model::vocab::rdf;
use crate::profile::{Arrays, Profile};
use crate::rules::{self, Outcome};

/// Each round of lossy repairs settles one kind of obstacle, and there are fewer kinds than this.
const REPAIR_ROUNDS: usize = 48;

/// Why the rules are run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Write,
    Explain,
    Reformat,
}

/// A graph that the rules have taken whole.
pub(crate) struct Run<'a> {
    pub analysis: &'a Analysis<'a>,
    pub outcome: &'a Outcome,
    pub log: &'a Log,
    pub report: Report,
}

/// Runs the pre-pass and the rules, repairing the graph in between if lossy, then `finish`.
pub(crate) fn run<T, E: From<WriteError>>(
    unparser: &Unparser,
    mut graph: Graph,
    purpose: Purpose,
    finish: impl FnOnce(Run<'_>) -> Result<T, E>,
) -> Result<T, E> {
    let is_in_place = purpose == Purpose::Reformat;
    fold_relative_base(&mut graph, is_in_place);
    let (recognised, mut options) = unparser.options(&graph, is_in_place);
    let mut repairs = Repairs::default();
    if !is_in_place {
        graph = imply_subject(graph, &options, &mut repairs)?;
        imply_parse_types(&mut graph, &options.profile);
    }
    let mut tolerated = Vec::new();
    if is_in_place || (!unparser.is_lossy && analysis::is_document_of(&options.profile, &graph.origin)) {
        tolerated = tolerate_arrays(&graph, &mut options);
    }
    run_rounds(unparser, graph, &options, purpose, &mut repairs, |analysis, outcome, log, repairs| {
        let mut warnings = [repairs.warnings(), tolerated].concat();
        warnings.extend(
            unparser.shown.iter().flat_map(|shown| advice::guesses(analysis, &outcome.derivation, shown)),
        );
        if options.profile.keeps_ids && !is_in_place {
            warnings.extend(advice::doubtful_identifiers(analysis));
        }
        let report = Report::new(warnings, recognised, &options.profile, analysis.context.graph);
        finish(Run { analysis, outcome, log, report })
    })
}

/// Runs the pre-pass and the rules until they take the graph whole, with repairs between the rounds.
pub(super) fn run_rounds<T, E: From<WriteError>>(
    unparser: &Unparser,
    mut graph: Graph,
    options: &Options,
    purpose: Purpose,
    repairs: &mut Repairs,
    finish: impl FnOnce(&Analysis<'_>, &Outcome, &Log, &Repairs) -> Result<T, E>,
) -> Result<T, E> {
    let mut rounds_left = if unparser.is_lossy && !options.is_in_place { REPAIR_ROUNDS } else { 0 };
    loop {
        let mut log = Log { is_wanted: purpose == Purpose::Explain, ..Log::default() };
        let violations = match Analysis::new(&graph, options, &mut log) {
            Err(violations) => violations,
            Ok(analysis) => {
                let outcome = rules::derive(&analysis, &mut log);
                if let Some(triple) = outcome.stray {
                    return Err(not_written_once(&graph, triple).into());
                }
                if outcome.violations.is_empty() {
                    return finish(&analysis, &outcome, &log, repairs);
                }
                outcome.violations
            }
        };
        if rounds_left == 0 {
            return Err(
                unwritable(&graph, graph.triples[violations[0].triple], violations[0].obstacle).into()
            );
        }
        rounds_left -= 1;
        let context = Context { graph: &graph, options, profile: &options.profile };
        graph = repairs.mend(context, &violations).into_graph()?;
    }
}

/// Some readers refuse a relative `xml:base`, and the references in the graph hold it already. So
/// only the formatter keeps one, and only if it says more than a folder.
pub(super) fn fold_relative_base(graph: &mut Graph, is_in_place: bool) {
    let Some(base) = &graph.origin.base else { return };
    let is_inherited = graph.origin.setting.as_ref().is_some_and(|setting| !setting.base.is_empty());
    let is_kept = is_in_place && (is_inherited || !base.ends_with('/'));
    if !iri::is_absolute(base) && !is_kept {
        graph.origin.base = None;
    }
}

fn not_written_once(graph: &Graph, triple: TripleId) -> WriteError {
    let triple = graph.describe(graph.triples[triple]);
    WriteError::Internal(format!("the rules did not write {triple} exactly once"))
}

/// Joins the descriptions that do not name their subject to the one that the profile implies.
pub(super) fn imply_subject(
    graph: Graph,
    options: &Options,
    repairs: &mut Repairs,
) -> Result<Graph, WriteError> {
    let context = Context { graph: &graph, options, profile: &options.profile };
    let unnamed = analysis::unnamed_descriptions(&graph, context.profile, context.stated_base());
    if unnamed.is_empty() { Ok(graph) } else { repairs.mend(context, &unnamed).into_graph() }
}

/// Marks the XML literals of the properties that have an `rdf:parseType` of their own.
pub(super) fn imply_parse_types(graph: &mut Graph, profile: &Profile) {
    let is_markup = |tag: Tag<&str>| tag == Tag::Datatype(rdf::XML_LITERAL);
    if !graph.terms.tags.iter().any(|tag| is_markup(tag.map(String::as_str))) {
        return;
    }
    let mut marks = Vec::new();
    for triple in &graph.triples {
        if matches!(graph.terms.get(triple.object), Term::Literal(_, tag) if is_markup(tag))
            && let Some(name) = profile.parse_type_of(graph.text(triple.predicate))
        {
            marks.push(Mark::ParseType(triple.terms(), name.to_owned()));
        }
    }
    // Of two marks for one triple the later counts, and that has to be the author's.
    graph.marks.splice(..0, marks);
}

/// Lifts the demands on arrays, and warns of what breaks them. This is for a document that was written
/// in the dialect: many tools are lax about those, and its readers have coped with it so far.
pub(super) fn tolerate_arrays(graph: &Graph, options: &mut Options) -> Vec<Warning> {
    let mut warnings = Warnings::default();
    for violation in analysis::unconventional_arrays(Context { graph, options, profile: &options.profile }) {
        warnings.add(violation.obstacle, || {
            let triple = graph.describe(graph.triples[violation.triple]);
            let message = format!("kept {triple} as the input has it, although {}", violation.obstacle);
            Warning::new(ProblemKind::Nonconforming, message)
        });
    }
    options.profile.arrays = Arrays::default();
    warnings.sorted()
}

pub(crate) fn unwritable(graph: &Graph, triple: Triple, obstacle: Obstacle) -> WriteError {
    WriteError::Unwritable {
        triple: graph.describe(triple),
        oxrdf_triple: as_given(graph, triple).map(Box::new),
        obstacle,
    }
}

/// The triple as the caller gave it, so that they can find it in their own graph.
fn as_given(graph: &Graph, triple: Triple) -> Option<oxrdf::Triple> {
    // oxrdf drops and prints triple terms by recursion, which a deep one would overflow.
    if graph.unfold(triple).nth(TRIPLE_TERM_DEPTH + 1).is_some() {
        return None;
    }
    let mut copy = graph.export(triple, |node| format!("unlabelled{}", node.index()))?;
    restore_labels(graph, triple, &mut copy);
    Some(copy)
}

/// Exporting changes a label that is no XML name, and most of oxrdf's own labels are none.
fn restore_labels(graph: &Graph, triple: Triple, copy: &mut oxrdf::Triple) {
    if let Some(node) = labelled_node(graph, triple.subject) {
        copy.subject = node.into();
    }
    if let Some(node) = labelled_node(graph, triple.object) {
        copy.object = node.into();
    }
    #[cfg(feature = "rdf-12")]
    if let Some(inner) = graph.quoted(triple.object)
        && let oxrdf::Term::Triple(inner_copy) = &mut copy.object
    {
        restore_labels(graph, inner, inner_copy);
    }
}

fn labelled_node(graph: &Graph, term: TermId) -> Option<BlankNode> {
    let label = graph.text(term);
    (graph.is_blank(term) && !label.is_empty()).then(|| BlankNode::new_unchecked(label))
}

/// What there is to know after writing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub(crate) warnings: Vec<Warning>,
    pub(crate) profile: Option<&'static str>,
    pub(crate) changes: Counts,
}

/// How many triples an update has added and removed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub added: usize,
    pub removed: usize,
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
        Self { warnings, profile: recognised, changes: Counts::default() }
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

fn unstable_order() -> Warning {
    let message = "the blank nodes are too symmetric to order within the work budget; \
                   the graph is right, but another run may order it differently";
    Warning::new(ProblemKind::UnstableOrder, message)
}

#[cfg(test)]
mod tests {
    use oxrdf::{BlankNode, Triple, vocab::rdfs};

    use super::*;
    use crate::Parser;

    #[test]
    fn past_the_budget_the_graph_is_right_and_a_warning_says_so() {
        // Each node has the same links in and out, so only a search tells them apart.
        let mut targets: Vec<usize> = (0..200).collect();
        fastrand::Rng::with_seed(1).shuffle(&mut targets);
        let node = |number: usize| BlankNode::new_unchecked(format!("n{}", number % 200));
        let links = |(from, to)| {
            [
                Triple::new(node(from), rdfs::MEMBER, node(from + 1)),
                Triple::new(node(from), rdfs::SEE_ALSO, node(to)),
            ]
        };
        let triples: Vec<Triple> = targets.into_iter().enumerate().flat_map(links).collect();
        let mut xml = Vec::new();

        let report = Unparser::new().verified().write(&triples, &mut xml).unwrap();
        assert_eq!(report.warnings(), [unstable_order()]);
        assert_eq!(Parser::new().for_slice(&xml).check().0, 400);
        assert!(!crate::diff(&triples, &triples[1..]).unwrap().is_uncertain());
    }
}
