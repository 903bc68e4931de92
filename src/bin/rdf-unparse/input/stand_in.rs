//! A base for a parser that needs one when nobody has given any, and the way back from it.

use rdf_unparse::oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};

pub const SCHEME: &str = "x-no-base:";
/// Its folders are there for `../` to climb.
pub const BASE: &str = "x-no-base://-/-/-/-/-/-/-/-/-/-/-/-/-/-/-/-/-/-document-";

/// Turns each IRI that was resolved against [`BASE`] back into a relative reference.
pub fn make_relative(triple: &mut Triple) {
    if let NamedOrBlankNode::NamedNode(subject) = &mut triple.subject {
        relativise(subject);
    }
    relativise(&mut triple.predicate);
    match &mut triple.object {
        Term::NamedNode(object) => relativise(object),
        Term::Literal(literal) if literal.datatype().as_str().starts_with(SCHEME) => {
            let mut datatype = literal.datatype().into_owned();
            relativise(&mut datatype);
            *literal = Literal::new_typed_literal(literal.value(), datatype);
        }
        _ => {}
    }
}

fn relativise(iri: &mut NamedNode) {
    let Some(after_scheme) = iri.as_str().strip_prefix(SCHEME) else { return };
    let reference = match (iri.as_str().strip_prefix(BASE), after_scheme.strip_prefix("//-/")) {
        (Some(own), _) => own.to_owned(),
        (None, None) => after_scheme.to_owned(),
        (None, Some(path)) if !path.starts_with("-/") => format!("/{path}"),
        (None, Some(path)) => {
            let rest = path.trim_start_matches("-/");
            let climbed = (BASE.matches("-/").count() - 1).saturating_sub((path.len() - rest.len()) / 2);
            let needs_dot = climbed == 0
                && rest.split('/').next().is_none_or(|first| first.is_empty() || first.contains(':'));
            ["../".repeat(climbed).as_str(), if needs_dot { "./" } else { "" }, rest].concat()
        }
    };
    *iri = NamedNode::new_unchecked(reference);
}
