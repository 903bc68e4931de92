//! What JSON-LD needs around its parser: a bound on its depth, and the contexts that it names.

use std::collections::BTreeMap;
use std::error::Error;
use std::sync::{Arc, OnceLock};

use oxjsonld::{JsonLdErrorCode, JsonLdRemoteDocument};

use super::stand_in;
use crate::formats::AnyParser;

/// Follows how deep the objects and arrays of a JSON text nest, piece by piece.
///
/// The parser copies an object's content once for each level around it. So the depth is bounded, and
/// so is the content at great depth.
#[derive(Debug, Default)]
pub(super) struct DepthGuard {
    limit: usize,
    depth: usize,
    is_in_string: bool,
    is_escaped: bool,
    /// About how many bytes the parser holds of the text once, and with all its copies.
    size: u64,
    size_with_copies: u64,
}

impl DepthGuard {
    /// What the parser needs for each value beside its text.
    const VALUE_SIZE: u64 = 100;
    /// So many bytes of copies are allowed whatever the depth.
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
        if self.is_escaped {
            self.is_escaped = false;
        } else if self.is_in_string {
            self.is_escaped = byte == b'\\';
            self.is_in_string = byte != b'"';
        } else {
            match byte {
                b'"' => self.is_in_string = true,
                b'{' | b'[' => self.depth += 1,
                b'}' | b']' => self.depth = self.depth.saturating_sub(1),
                b',' | b':' => size = Self::VALUE_SIZE,
                _ if byte.is_ascii_whitespace() => size = 0,
                _ => {}
            }
        }
        self.size += size;
        self.size_with_copies = self.size_with_copies.saturating_add(size * self.depth as u64);
    }
}

/// The contexts that the caller supplied, by their IRIs. Clones share what the parser has asked for.
#[derive(Clone)]
pub(super) struct Contexts {
    supplied: BTreeMap<String, Arc<[u8]>>,
    base: String,
    depth_limit: usize,
    requests: Arc<Requests>,
}

#[derive(Default)]
struct Requests {
    /// Set once the parser has asked for any context.
    any: OnceLock<()>,
    /// The IRI of the first that it asked for in vain.
    missing: OnceLock<String>,
}

impl Contexts {
    pub fn new(options: &AnyParser) -> Self {
        Self {
            supplied: options.contexts.clone(),
            base: options.base.clone(),
            depth_limit: options.limits.json_depth,
            requests: Arc::default(),
        }
    }

    pub fn load(&self, parsed: &str) -> Result<JsonLdRemoteDocument, Box<dyn Error + Send + Sync>> {
        self.requests.any.get_or_init(|| ());
        let iri = stand_in::resolve(&self.base, parsed);
        let as_written = stand_in::resolve("", parsed);
        let Some(json) = self.supplied.get(&iri).or_else(|| self.supplied.get(&as_written)) else {
            self.requests.missing.get_or_init(|| iri);
            return Err("it was not supplied".into());
        };
        let (text, _, _) = encoding_rs::UTF_8.decode(json);
        if DepthGuard::new(self.depth_limit).overflow(text.as_bytes()).is_some() {
            return Err(format!("it nests deeper than the limit of {}", self.depth_limit).into());
        }
        Ok(JsonLdRemoteDocument { document_url: parsed.to_owned(), document: text.into_owned().into_bytes() })
    }

    /// Whether an error of the parser's means that a context from outside the document is unusable.
    pub fn is_cause_of(&self, code: JsonLdErrorCode) -> bool {
        match code {
            JsonLdErrorCode::LoadingDocumentFailed
            | JsonLdErrorCode::LoadingRemoteContextFailed
            | JsonLdErrorCode::InvalidRemoteContext
            | JsonLdErrorCode::ContextOverflow => true,
            // Any error in the context of a single term has this code.
            JsonLdErrorCode::InvalidScopedContext => self.requests.any.get().is_some(),
            _ => false,
        }
    }

    /// The IRI of a context that the document needs, and that was not supplied.
    pub fn missing(&self) -> Option<&str> {
        self.requests.missing.get().map(String::as_str)
    }
}
