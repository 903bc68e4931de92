//! Literals that another program has respelt without changing their value, such as `01` for `1`.

use std::hash::Hash;

use foldhash::{HashMap, HashSet};
use oxrdf::{LiteralRef, NamedNodeRef};

use crate::graph::Graph;
use crate::model::term::{Tag, Term};

/// For some typed literals of a file, the literal of the new graph that each one stands for.
#[derive(Clone, Debug, Default)]
pub(super) struct Equals(HashMap<Term<String>, Term<String>>);

impl Equals {
    /// Pairs each literal that only the old graph has with one of the same value in the new graph.
    pub fn between<V: Eq + Hash>(
        old: &Graph,
        new: &Graph,
        mut value: impl FnMut(LiteralRef<'_>) -> V,
    ) -> Self {
        let present: HashSet<Term<&str>> = typed_literals(new).map(|(term, _)| term).collect();
        let mut missing: HashMap<V, Vec<Term<&str>>> = HashMap::default();
        for (term, literal) in typed_literals(old).filter(|(term, _)| !present.contains(term)) {
            missing.entry(value(literal)).or_default().push(term);
        }
        let mut equals = HashMap::default();
        for (new_term, literal) in typed_literals(new) {
            if missing.is_empty() {
                break;
            }
            for old_term in missing.remove(&value(literal)).unwrap_or_default() {
                equals.insert(old_term.owned(), new_term.owned());
            }
        }
        Self(equals)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn of(&self, term: Term<&str>) -> Option<Term<String>> {
        let is_typed = matches!(term, Term::Literal(_, Tag::Datatype(_)));
        if is_typed { self.0.get(&term.owned()).cloned() } else { None }
    }
}

fn typed_literals(graph: &Graph) -> impl Iterator<Item = (Term<&str>, LiteralRef<'_>)> {
    graph.terms.ids().filter_map(|id| match graph.terms.get(id) {
        term @ Term::Literal(text, Tag::Datatype(datatype)) => {
            Some((term, LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype))))
        }
        _ => None,
    })
}
