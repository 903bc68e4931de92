//! Recognising a document's dialect, by the signs that each built-in profile lists.

use foldhash::HashSet;

use crate::graph::Graph;
use crate::model::Origin;
use crate::profile::{Profile, Rule, recognisable};

/// The name and the profile for this graph. Signs in the document come before signs in the graph.
///
/// The profile comes without its requirements: the document was written for its reader, and
/// nothing is gained by refusing to write it again.
pub(crate) fn recognise(graph: &Graph) -> (&'static str, Profile) {
    let origin = &graph.origin;
    let (mut types, mut properties) = (HashSet::default(), HashSet::default());
    for triple in &graph.triples {
        properties.insert(triple.predicate);
        if triple.predicate == graph.vocabulary.type_ && graph.is_iri(triple.object) {
            types.insert(triple.object);
        }
    }
    let by_document = |profile: &Profile| {
        is_document_of(profile, origin)
            || (origin.has_daml_collection && profile.switch(Rule::DamlCollection).is_ever_on())
    };
    let by_type =
        |profile: &Profile| types.iter().any(|&class| profile.signs.types.contains(graph.text(class)));
    let by_property = |profile: &Profile| {
        properties.iter().any(|&property| profile.signs.properties.contains(graph.text(property)))
    };
    let (name, profile) = first_dialect(by_document)
        .or_else(|| first_dialect(by_type))
        .or_else(|| first_dialect(by_property))
        .unwrap_or_else(|| ("default", Profile::default()));
    // A document that spelt its DAML lists out may be meant for a standard reader.
    (name, profile.without_requirements().with_rule(Rule::DamlCollection, origin.has_daml_collection))
}

/// Whether the input has the wrapper or a processing instruction of the profile's dialect.
pub(crate) fn is_document_of(profile: &Profile, origin: &Origin) -> bool {
    origin.wrapper.as_ref().is_some_and(|wrapper| profile.signs.wrappers.contains(wrapper))
        || profile.signs.instructions.iter().any(|target| origin.instruction(target).is_some())
}

fn first_dialect(has_sign: impl Fn(&Profile) -> bool) -> Option<(&'static str, Profile)> {
    let (name, profile) = recognisable().find(|(_, profile)| has_sign(profile))?;
    Some((name, profile.clone()))
}
