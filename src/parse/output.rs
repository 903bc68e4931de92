//! Where the triples go: into a batch, into a triple term, or only into a count.

use super::about_each::Distributor;
use super::open::ArenaTerm;
use crate::model::term::{Batch, Span, Term};

#[derive(Debug, Default)]
pub(super) struct Output {
    pub batch: Batch,
    /// How many triples the caller wants in the batch, if it may be fewer than would fit.
    pub wanted: Option<usize>,
    pub distributor: Distributor,
    /// Whether the distributor has to see every triple, for an `rdf:aboutEach` that may come.
    may_distribute: bool,
    /// For each open `parseType="Triple"`, the triples inside it.
    captures: Vec<Capture>,
    /// While the caller only checks, triples are counted here and not put in the batch.
    counted: Option<u64>,
    /// Where the latest start tag is, if the triples are to be [inspected](super::inspection).
    pub latest_tag: Option<u64>,
    fresh_nodes: usize,
    /// How many triples have gone into batches. Only the source tree asks, and has fewer than 2³².
    pub asserted: u32,
}

#[derive(Debug, Default)]
struct Capture {
    first: Option<ArenaTerm>,
    count: usize,
}

impl Output {
    pub fn new(may_distribute: bool) -> Self {
        Self { may_distribute, ..Self::default() }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.batch.is_full() || self.wanted.is_some_and(|wanted| self.batch.triples.len() >= wanted)
    }

    /// The number of a new blank node.
    pub fn fresh_number(&mut self) -> usize {
        self.fresh_nodes += 1;
        self.fresh_nodes - 1
    }

    pub fn fresh_node(&mut self) -> ArenaTerm {
        Term::Fresh(self.fresh_number())
    }

    /// Inside a triple term a triple is captured. Anywhere else it is asserted.
    #[inline(always)]
    pub fn add(&mut self, triple: [ArenaTerm; 3], arena: &str) {
        match &mut self.counted {
            Some(count) if self.captures.is_empty() && !self.may_distribute => *count += 1,
            _ => self.build(&triple, arena),
        }
    }

    fn build(&mut self, [subject, predicate, object]: &[ArenaTerm; 3], arena: &str) {
        let triple = [subject.of(arena), predicate.of(arena), object.of(arena)];
        if let Some(capture) = self.captures.last_mut() {
            capture.count += 1;
            capture.first.get_or_insert_with(|| quote(&mut self.batch, triple));
            return;
        }
        if self.may_distribute {
            self.distributor.observe(triple);
        }
        self.asserted = self.asserted.wrapping_add(1);
        self.batch.push(triple);
        self.batch.offsets.extend(self.latest_tag);
    }

    /// The triple as a term.
    pub fn quote(&mut self, triple: [ArenaTerm; 3], arena: &str) -> ArenaTerm {
        quote(&mut self.batch, triple.map(|term| term.of(arena)))
    }

    #[inline]
    pub fn is_capturing(&self) -> bool {
        !self.captures.is_empty()
    }

    /// How many triple terms are open.
    pub fn capture_depth(&self) -> usize {
        self.captures.len()
    }

    pub fn begin_capture(&mut self) {
        self.captures.push(Capture::default());
    }

    /// The one triple since the beginning as a term, or else how many there were.
    pub fn end_capture(&mut self) -> Result<ArenaTerm, usize> {
        match self.captures.pop().unwrap_or_default() {
            Capture { first: Some(term), count: 1 } => Ok(term),
            Capture { count, .. } => Err(count),
        }
    }

    pub fn begin_counting(&mut self) {
        self.counted = Some(0);
    }

    /// How many triples were only counted.
    pub fn end_counting(&mut self) -> u64 {
        self.counted.take().unwrap_or(0)
    }
}

/// A triple term is an index into the batch, and has no text of its own.
fn quote(batch: &mut Batch, triple: [Term<&str>; 3]) -> ArenaTerm {
    batch.quote(triple).map(|_| Span::default())
}
