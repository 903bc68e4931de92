//! The triples that are written together, on their way to becoming a graph.

use foldhash::{HashMap, HashSet};

use super::labels;
use crate::graph::Document;
use crate::model::Origin;
use crate::model::term::{Batch, Span, Term};

#[derive(Debug)]
pub(super) struct Window {
    pub batch: Batch,
    /// The anonymous nodes that another window may have.
    pub shared: HashSet<usize>,
    pub origin: Origin,
}

impl Window {
    pub fn into_document(mut self) -> Document {
        self.name_anonymous_nodes();
        let mut document = Document::new();
        document.origin = self.origin;
        document.add_batches(|batch| {
            std::mem::swap(batch, &mut self.batch);
            false
        });
        document
    }

    /// Gives the shared ones their labels, and numbers the others from 0, as a document wants them.
    fn name_anonymous_nodes(&mut self) {
        let Batch { text, triples, quoted, marks, .. } = &mut self.batch;
        let mut names: HashMap<usize, Term<Span>> = HashMap::default();
        let mut named = |term: Term<Span>| {
            let Term::Fresh(number) = term else { return term };
            let next = names.len();
            *names.entry(number).or_insert_with(|| {
                if self.shared.contains(&number) {
                    Term::Labelled(labels::of_anonymous(number, text))
                } else {
                    Term::Fresh(next)
                }
            })
        };
        for [subject, _, object] in triples.iter_mut().chain(quoted) {
            for term in [subject, object].into_iter().filter(|term| matches!(term, Term::Fresh(_))) {
                *term = named(*term);
            }
        }
        *marks = marks.drain(..).map(|mark| mark.map(&mut named)).collect();
    }
}
