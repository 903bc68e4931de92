//! Comparing two graphs: whether they are the same, and if not, what was removed and added.

mod difference;
mod matching;

use foldhash::HashMap;

use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph, TermId, Triple};
use crate::model::term::{AsTriple, Tag, Term};
pub use difference::Difference;

/// Compares two graphs, up to the labels of blank nodes and the case of language tags.
///
/// ```
/// use rdf_unparse::oxrdf::{BlankNode, NamedNode, Triple, vocab::rdfs};
/// use rdf_unparse::Parser;
///
/// let graph = [Triple::new(BlankNode::default(), rdfs::SEE_ALSO, NamedNode::new("http://example.org/")?)];
/// let xml = rdf_unparse::to_string(&graph)?;
/// let again: Vec<Triple> = Parser::new().for_slice(&xml).collect::<Result<_, _>>()?;
///
/// let difference = rdf_unparse::diff(&graph, &again)?;
/// assert!(difference.is_empty(), "{difference}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Document::into_triples`].
pub fn diff(
    old: impl IntoIterator<Item: AsTriple>,
    new: impl IntoIterator<Item: AsTriple>,
) -> Result<Difference, WriteError> {
    let (mut before, mut after) = (Document::new(), Document::new());
    before.add_graph(old);
    after.add_graph(new);
    Difference::between(before, after)
}

/// The document's graph, with its language tags in lower case.
fn folded(document: Document) -> Result<Graph, WriteError> {
    let graph = document.into_graph()?;
    if !graph.terms.tags.iter().any(|tag| matches!(tag, Tag::Language(language, _) if language.contains(|c: char| c.is_ascii_uppercase()))) {
        return Ok(graph);
    }
    let fold = |term: TermId, document: &mut Document| match graph.copyable(term) {
        Term::Literal(text, Tag::Language(language, direction)) => {
            document.intern(Term::Literal(text, Tag::Language(&language.to_ascii_lowercase(), direction)))
        }
        other => document.intern(other),
    };
    Document::copy_of(&graph, fold).into_graph()
}

/// A triple's terms in a row, with its triple terms opened up.
fn flattened(graph: &Graph, triple: Triple) -> impl Iterator<Item = TermId> {
    graph.unfold(triple).flat_map(move |inner| {
        [inner.subject, inner.predicate]
            .into_iter()
            .chain(graph.quoted(inner.object).is_none().then_some(inner.object))
    })
}

/// Both graphs are in canonical order, so they are compared triple by triple. `None` means that the
/// search for that order ran out of budget, and nothing else tells the two apart.
pub(crate) fn are_isomorphic(a: &Graph, b: &Graph) -> Option<bool> {
    let (mut there, mut back) = (vec![None; a.term_count()], vec![None; b.term_count()]);
    let mut is_same = |x: TermId, y: TermId| match (there[x.index()], back[y.index()]) {
        (None, None) => {
            (there[x.index()], back[y.index()]) = (Some(y), Some(x));
            if a.is_blank(x) { b.is_blank(y) } else { a.terms.get(x) == b.terms.get(y) }
        }
        (known, _) => known == Some(y),
    };
    let is_equal = a.triples.len() == b.triples.len()
        && a.triples.iter().zip(&b.triples).all(|(&x, &y)| {
            a.unfold(x).count() == b.unfold(y).count()
                && flattened(a, x).zip(flattened(b, y)).all(|(x, y)| is_same(x, y))
        });
    if is_equal || (a.is_canonical && b.is_canonical) {
        return Some(is_equal);
    }
    let census = |graph: &Graph| {
        let colours = matching::colours(graph);
        let mut counts: HashMap<Vec<u64>, usize> = HashMap::default();
        graph.triples.iter().for_each(|&triple| {
            *counts
                .entry(flattened(graph, triple).map(|term| colours[term.index()]).collect())
                .or_default() += 1
        });
        counts
    };
    (census(a) != census(b)).then_some(false)
}
