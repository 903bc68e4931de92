//! What JSON-LD needs around its parser: a bound on its depth, and the contexts that it names.

use std::collections::BTreeMap;
use std::error::Error;
use std::sync::{Arc, OnceLock};

use oxjsonld::{JsonLdErrorCode, JsonLdRemoteDocument};

use super::stack::{self, FRAMES};
use super::stand_in;
use crate::parse::ReadOptions;

/// What a JSON text asks too much of.
#[derive(Clone, Copy, Debug)]
pub(super) enum Excess {
    Limit,
    Stack,
}

/// Follows how deep the objects and arrays of a JSON text nest, piece by piece.
///
/// The parser copies an object's content once for each level around it. So the depth is bounded, and
/// so is the content at great depth. It also recurses for each level, and for each term of a context
/// that is defined by another term.
#[derive(Debug, Default)]
pub(super) struct DepthGuard {
    limit: usize,
    depth: usize,
    deepest: usize,
    terms: ContextTerms,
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

    /// The place in the next piece at which the limit is passed, or so many bytes of stack are not enough.
    pub fn overflow(&mut self, piece: &[u8], stack: usize) -> Option<(usize, Excess)> {
        for (at, &byte) in piece.iter().enumerate() {
            self.take(byte);
            let allowed = self.size.saturating_mul(self.limit as u64 / Self::AVERAGE_SHARE);
            if self.depth > self.limit || self.size_with_copies.saturating_sub(Self::FREE_COPIES) > allowed {
                return Some((at, Excess::Limit));
            }
            if !self.is_in_string && self.stack_needed() > stack as u64 {
                return Some((at, Excess::Stack));
            }
        }
        None
    }

    /// A context can be applied at any depth, so the worst of each counts.
    fn stack_needed(&self) -> u64 {
        self.deepest as u64 * FRAMES.json_level as u64 + self.terms.most as u64 * FRAMES.context_term as u64
    }

    fn take(&mut self, byte: u8) {
        let mut size = 1;
        if self.is_in_string {
            self.terms.take_in_string(byte);
        } else {
            self.terms.take(byte, self.depth);
        }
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
        self.deepest = self.deepest.max(self.depth);
        self.size += size;
        self.size_with_copies = self.size_with_copies.saturating_add(size * self.depth as u64);
    }
}

/// Counts the terms of each `@context`. In the worst case each is defined by the next.
#[derive(Debug, Default)]
struct ContextTerms {
    /// The beginning of the latest string, as it is written, up to and with its closing quote.
    string: Vec<u8>,
    /// The depth of the object whose `@context` is being read.
    owner_depth: Option<usize>,
    count: usize,
    most: usize,
}

impl ContextTerms {
    /// Enough for `@context` with each of its characters escaped.
    const LONGEST_KEY: usize = 50;

    fn take_in_string(&mut self, byte: u8) {
        if self.string.len() < Self::LONGEST_KEY {
            self.string.push(byte);
        }
    }

    /// Takes a byte that stands outside strings, at this depth.
    fn take(&mut self, byte: u8, depth: usize) {
        match byte {
            b'"' => self.string.clear(),
            b':' if self.owner_depth.is_some() => {
                self.count += usize::from(!self.string.starts_with(b"@"));
                self.most = self.most.max(self.count);
            }
            b':' if spells(&self.string, b"@context\"") => {
                self.owner_depth = Some(depth);
                self.count = 0;
            }
            b',' | b'}' if self.owner_depth == Some(depth) => self.owner_depth = None,
            _ => {}
        }
    }
}

/// Whether a piece of a JSON string stands for this ASCII text, perhaps with escapes such as `\u0040`.
fn spells(mut written: &[u8], text: &[u8]) -> bool {
    for &wanted in text {
        written = match written {
            [b'\\', b'u', b'0', b'0', high, low, rest @ ..]
                if [*high, *low].eq_ignore_ascii_case(format!("{wanted:02x}").as_bytes()) =>
            {
                rest
            }
            [byte, rest @ ..] if *byte == wanted => rest,
            _ => return false,
        };
    }
    written.is_empty()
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
    pub fn new(supplied: BTreeMap<String, Arc<[u8]>>, options: &ReadOptions) -> Self {
        Self {
            supplied,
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
        if let Some((_, excess)) =
            DepthGuard::new(self.depth_limit).overflow(text.as_bytes(), stack::available())
        {
            return Err(match excess {
                Excess::Limit => format!("it nests deeper than the limit of {}", self.depth_limit).into(),
                Excess::Stack => "it is too deep, or has too many terms, for the stack of this thread".into(),
            });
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
