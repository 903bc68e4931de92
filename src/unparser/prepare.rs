//! What a profile makes of a graph before the pre-pass: what its dialect implies.

use crate::graph::Graph;
use crate::model::term::{Mark, Tag, Term};
use crate::model::vocab::rdf;
use crate::profile::Profile;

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
