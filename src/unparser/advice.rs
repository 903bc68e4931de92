//! Warnings about an output that holds its graph, and that its reader may still not take.

use foldhash::HashSet;

use crate::analysis::{Analysis, Context, Refusal};
use crate::diagnostics::{ProblemKind, Warning, Warnings, quoted};
use crate::graph::TermId;
use crate::model::vocab::rdf;
use crate::profile::Rule;
use crate::rules::{Derivation, Key, Step};
use crate::util::IndexMap;

/// Names the types and properties that no sample shows, each with the form that it was given.
pub(super) fn guesses(
    analysis: &Analysis<'_>,
    derivation: &Derivation,
    shown: &HashSet<String>,
) -> Option<Warning> {
    /// A longer list would hide its beginning.
    const MOST_NAMED: usize = 12;
    let graph = analysis.context.graph;
    let is_unseen =
        |&name: &TermId| !shown.contains(graph.text(name)) && !graph.text(name).starts_with(rdf::NS);
    let mut forms: IndexMap<TermId, Option<&str>> =
        graph.names().filter(is_unseen).map(|name| (name, None)).collect();
    let mut depth = 0;
    for (at, &step) in derivation.steps.iter().enumerate() {
        let (name, form) = match step {
            Step::Open(name) => (name, form(analysis, name, depth, &derivation.steps[at + 1..])),
            Step::Property(triple) => (graph.triples[triple as usize].predicate, "an attribute"),
            Step::Close(_) => {
                depth -= 1;
                continue;
            }
            _ => continue,
        };
        depth += usize::from(matches!(step, Step::Open(_)));
        forms.entry(name).and_modify(|known| *known = known.or(Some(form)));
    }
    let guess = |(&name, form): (&TermId, &Option<&str>)| {
        let spelt = match analysis.names.get(name) {
            Some((namespace, local)) if !namespace.is_default => format!("{}:{local}", namespace.prefix),
            Some((_, local)) => local.to_owned(),
            None => quoted(graph.text(name)),
        };
        format!("{spelt} as {}", form.unwrap_or("an rdf:type"))
    };
    let mut list: Vec<String> = forms.iter().take(MOST_NAMED).map(guess).collect();
    list.extend((forms.len() > MOST_NAMED).then(|| format!("and {} more", forms.len() - MOST_NAMED)));
    let message = format!("no sample shows these, so their form is a guess: {}", list.join(", "));
    (!forms.is_empty()).then(|| Warning::new(ProblemKind::NotInSample, message))
}

/// What an element with this name is, by the steps that follow its opening.
fn form(analysis: &Analysis<'_>, name: TermId, depth: usize, rest: &[Step]) -> &'static str {
    let tells = |step: &Step| match step {
        Step::Iri(Key::Resource, ..) | Step::Label(..) => Some("a reference"),
        Step::Open(_) | Step::Property(_) | Step::ParseType(_) => Some("an element with its value nested"),
        Step::Text(_) | Step::Close(_) => Some("an element"),
        _ => None,
    };
    match analysis.predicates.class(name) {
        Some(_) if depth == 0 => "a top-level element",
        Some(_) => "a nested element",
        None => rest.iter().find_map(tells).unwrap_or("an element"),
    }
}

/// For a dialect whose readers know an object by its `rdf:ID`: the nodes that were hardly meant to go without.
pub(super) fn doubtful_identifiers(analysis: &Analysis<'_>) -> Vec<Warning> {
    let Context { graph, .. } = analysis.context;
    let iris = &analysis.iris;
    let mut warnings = Warnings::default();
    for node in graph.iris().filter(|&node| !graph.about(node).is_empty()) {
        let iri = graph.text(node);
        let wants_id = || iris.was_defined(node).is_none() && analysis.context.allows(Rule::Id, node, true);
        let (is_file, advice) = match iris.id_guard(node) {
            Err(Refusal::IdNotAName) if wants_id() => (
                false,
                "cannot be an rdf:ID, since its fragment is no XML name; as rdf:about, it only extends an object from elsewhere",
            ),
            _ if iri.starts_with("file:") && iri.contains('#') => (
                true,
                "has the place of a file in its identifier; give a base to the tool that first read that file, and the same one here",
            ),
            _ => continue,
        };
        warnings
            .add(is_file, || Warning::new(ProblemKind::Nonconforming, format!("{} {advice}", quoted(iri))));
    }
    warnings.sorted()
}
