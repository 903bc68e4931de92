//! What a profile makes of a graph before the pre-pass: what its dialect implies, and what it puts up with.

use super::repair::Repairs;
use crate::analysis::{self, Context, Options};
use crate::diagnostics::{ProblemKind, Warning, Warnings, WriteError};
use crate::graph::Graph;
use crate::model::term::{Mark, Tag, Term};
use crate::model::vocab::rdf;
use crate::profile::{Arrays, Profile};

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
