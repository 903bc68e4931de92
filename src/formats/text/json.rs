//! What JSON-LD needs around its parser: a bound on its depth, and the contexts that it names.

use std::collections::BTreeMap;
use std::error::Error;
use std::sync::Arc;

use oxrdfio::{JsonLdProfileSet, LoadedDocument, RdfFormat};

use super::stand_in;

pub(super) const FORMAT: RdfFormat = RdfFormat::JsonLd { profile: JsonLdProfileSet::empty() };

/// Follows how deep the objects and arrays of a JSON text nest, piece by piece.
///
/// The parser copies an object's content once for each level around it. So the depth is bounded, and
/// so is the content at great depth.
#[derive(Debug, Default)]
pub(super) struct Nesting {
    limit: usize,
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
    /// About how many bytes the parser holds of the text once, and with all its copies.
    size: u64,
    size_with_copies: u64,
}

impl Nesting {
    /// What the parser needs for each value beside its text.
    const VALUE_SIZE: u64 = 100;
    const FREE_COPIES: u64 = 128 << 20;
    /// The content may be this share of the limit deep on average.
    const AVERAGE_SHARE: u64 = 20;

    pub fn new(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }

    /// The place in the next piece at which the limit is passed, if it is.
    pub fn overflow(&mut self, piece: &[u8]) -> Option<usize> {
        piece.iter().position(|&byte| {
            self.take(byte);
            let allowed = self.size.saturating_mul(self.limit as u64 / Self::AVERAGE_SHARE);
            self.depth > self.limit || self.size_with_copies.saturating_sub(Self::FREE_COPIES) > allowed
        })
    }

    fn take(&mut self, byte: u8) {
        let mut size = 1;
        match byte {
            _ if self.is_escaped => self.is_escaped = false,
            b'"' => self.is_in_string = !self.is_in_string,
            _ if self.is_in_string => self.is_escaped = byte == b'\\',
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => self.depth = self.depth.saturating_sub(1),
            b',' | b':' => size = Self::VALUE_SIZE,
            _ => size = u64::from(!byte.is_ascii_whitespace()),
        }
        self.size += size;
        self.size_with_copies = self.size_with_copies.saturating_add(size * self.depth as u64);
    }
}

/// How the parser's message begins to tell of a context that [`Contexts::load`] lacks.
pub(super) const MISSING: &str = "the document needs the JSON-LD context";

/// The contexts that the caller supplied, by their IRIs.
pub(super) struct Contexts {
    pub supplied: BTreeMap<String, Arc<[u8]>>,
    pub base: String,
    pub depth_limit: usize,
}

impl Contexts {
    pub fn load(&self, resolved: &str) -> Result<LoadedDocument, Box<dyn Error + Send + Sync>> {
        let (iri, as_written) = (stand_in::resolve(&self.base, resolved), stand_in::resolve("", resolved));
        let Some(json) = self.supplied.get(&iri).or_else(|| self.supplied.get(&as_written)) else {
            return Err(format!("{MISSING} <{iri}>, and those are never fetched").into());
        };
        let text = encoding_rs::UTF_8.decode(json).0;
        if Nesting::new(self.depth_limit).overflow(text.as_bytes()).is_some() {
            return Err(format!("it nests deeper than the limit of {}", self.depth_limit).into());
        }
        Ok(LoadedDocument {
            url: resolved.to_owned(),
            content: text.into_owned().into_bytes(),
            format: FORMAT,
        })
    }
}
