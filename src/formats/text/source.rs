//! Turtle and its relatives as the source of a [stream](crate::Serializer).
//!
//! A block holds whole statements, so its anonymous nodes cannot come again. Nothing tells that of the triples
//! that come from one parser, after the blocks have failed or in JSON-LD, so their nodes all keep labels.

use std::borrow::Cow;
use std::io::Read;

use super::TextTriples;
use super::blocks::Purpose;
use crate::diagnostics::ParseError;
use crate::graph::Document;
use crate::model::Origin;
use crate::model::term::Batch;
use crate::parse::Source;

impl<R: Read> Source for TextTriples<R> {
    fn fill(&mut self, batch: &mut Batch, wanted: usize) -> Result<bool, ParseError> {
        // What the caller has left of the current block goes first.
        self.batch.triples.drain(..std::mem::take(&mut self.served));
        if !self.batch.triples.is_empty() || self.read_block(Purpose::Stream).is_some() {
            std::mem::swap(batch, &mut self.batch);
            return Ok(true);
        }
        for triple in self {
            let is_added = batch.push_triple(triple?.as_ref());
            debug_assert!(is_added, "the feature `formats` brings `rdf-12`");
            if batch.is_full() || batch.triples.len() >= wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn open_nodes(&self) -> Vec<usize> {
        Vec::new()
    }

    fn origin(&self) -> Cow<'_, Origin> {
        let mut document = Document::new();
        self.offer_prefixes(&mut document);
        self.offer_base(&mut document);
        Cow::Owned(document.origin)
    }
}
