//! Feeds a page to html5ever piece by piece, and stops it at a limit.
//!
//! Its time is quadratic in the depth of elements and in the attributes of one tag. It tells
//! nothing of a tag before the tag's end, so a long one is noticed by the silence.

use std::cell::Cell;

use html5ever::TokenizerResult;
use html5ever::interface::TreeSink;
use html5ever::tokenizer::{BufferQueue, Token, TokenSink, TokenSinkResult, Tokenizer, TokenizerOpts};
use html5ever::tree_builder::{TreeBuilder, TreeBuilderOpts};

use super::builder::Builder;
use super::tag::{self, Attributes};
use crate::diagnostics::Limits;
use crate::rdfa::tree::{NodeId, Tree};

/// The most bytes in a piece. A tag with too many attributes is several times as long.
const PIECE: usize = 1024;
/// How many nodes and attributes beyond one for each byte a page may have, for each level of depth allowed.
const SURPLUS: usize = 64;

/// A limit that a page goes past.
pub(in crate::rdfa) struct Excess {
    pub line: u64,
    pub message: String,
}

/// Where the tokenizer is, as far as its tokens show.
#[derive(Clone, Copy, PartialEq)]
enum State {
    Text,
    /// Right after a `<` in text, which may begin a tag.
    Opening,
    /// In a tag, a comment or the like that is within the limit.
    Markup,
}

pub(super) fn parse(text: &str, limits: Limits) -> Result<Tree, Excess> {
    // Data in `noscript` is meant for readers like this one.
    let options = TreeBuilderOpts { scripting_enabled: false, ..TreeBuilderOpts::default() };
    let listener = Listener { inner: TreeBuilder::new(Builder::new(), options), has_heard: Cell::new(false) };
    // Decoding took the byte order mark. This would take a U+FEFF from the start of every piece.
    let tokenizer =
        Tokenizer::new(listener, TokenizerOpts { discard_bom: false, ..TokenizerOpts::default() });
    let builder = &tokenizer.sink.inner.sink;

    let input = BufferQueue::default();
    let mut state = State::Text;
    let mut done = 0;
    while done < text.len() {
        let piece = first_piece(&text[done..]);
        input.push_back(piece.into());
        while !matches!(tokenizer.feed(&input), TokenizerResult::Done) {}

        // `</>` is the one piece of markup that gives no token.
        let is_empty_end_tag = state == State::Opening && piece.starts_with("/>");
        if tokenizer.sink.has_heard.take() || is_empty_end_tag {
            state = State::Text;
        } else if state == State::Opening {
            check_attributes(text, done, limits.html_attributes)?;
            state = State::Markup;
        }
        if state == State::Text && piece.ends_with('<') {
            state = State::Opening;
        }
        done += piece.len();
        check_depth(builder, done, limits.html_depth)?;
    }
    tokenizer.end();
    Ok(tokenizer.sink.inner.sink.finish())
}

/// A piece has no `<` but at its end. So if it gives a token, no tag is open before that end.
fn first_piece(text: &str) -> &str {
    let most = &text.as_bytes()[..text.len().min(PIECE)];
    let least = memchr::memchr(b'<', most).map_or(most.len(), |at| at + 1);
    let end = (least..text.len()).find(|&end| text.is_char_boundary(end));
    &text[..end.unwrap_or(text.len())]
}

/// Unclosed formatting elements are made anew in each block, so depth can also turn into size.
fn check_depth(builder: &Builder, bytes_read: usize, limit: usize) -> Result<(), Excess> {
    let surplus = builder.size().saturating_sub(bytes_read);
    if builder.deepest() <= limit && surplus / SURPLUS <= limit {
        return Ok(());
    }
    Err(Excess { line: builder.line(), message: format!("elements nest deeper than the limit of {limit}") })
}

/// Counts the attributes of the tag at `start`, if there is one.
fn check_attributes(text: &str, start: usize, limit: usize) -> Result<(), Excess> {
    let (before, markup) = text.as_bytes().split_at(start);
    if !tag::begins(markup) || Attributes::of(markup).nth(limit).is_none() {
        return Ok(());
    }
    let line = 1 + memchr::memchr_iter(b'\n', before).count() as u64;
    Err(Excess { line, message: format!("a tag has more attributes than the limit of {limit}") })
}

/// Passes tokens on to the tree builder, and notes that there were some.
struct Listener {
    inner: TreeBuilder<NodeId, Builder>,
    has_heard: Cell<bool>,
}

impl TokenSink for Listener {
    type Handle = NodeId;

    fn process_token(&self, token: Token, line: u64) -> TokenSinkResult<NodeId> {
        if !matches!(token, Token::ParseError(_)) {
            self.has_heard.set(true);
        }
        self.inner.process_token(token, line)
    }

    fn end(&self) {
        self.inner.end();
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&self) -> bool {
        self.inner.adjusted_current_node_present_but_not_in_html_namespace()
    }
}
