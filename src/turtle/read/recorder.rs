//! The observer that builds a file's source tree.
//!
//! Each object is an item, with its verb if that stands just before it. `;` and `,` belong to no item. What
//! stands in `<< >>`, in `<<( )>>` and in a collection that is a subject has no items of its own.

use std::iter::Peekable;
use std::ops::Range;

use memchr::memmem::{self, FindIter};

use super::lexer::{Bracket, Kind as TokenKind, Token};
use super::machine::Observer;
use super::state::Next;
use crate::source::{Directive, Environment, Extra, Item, ItemId, Kind, Part, Text, Tree};

/// It has to see a whole input in one window.
pub(super) struct Recorder<'a> {
    text: &'a Text<'a>,
    /// The carriage returns that the parser sees and the text lacks: those to come, and how many are passed.
    returns: Peekable<FindIter<'a, 'static>>,
    passed_returns: usize,
    tree: Tree,
    open: Vec<Open>,
    /// The latest token that is no comment, the end of the one before it, and the latest IRI.
    token: Range<usize>,
    previous_end: usize,
    iri: Range<usize>,
    /// How many brackets are open before that token, and after it.
    depth: usize,
    next_depth: usize,
    /// The depth of a term that gets no items inside, while it is open.
    whole_term: Option<usize>,
    /// How many `<<` the latest object has.
    reified: u32,
    /// Those that have no item yet.
    comments: Vec<Range<usize>>,
    triples: u32,
}

struct Open {
    item: ItemId,
    depth: usize,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Subject,
    Verb,
    /// The next step will show whether a bracket is open.
    Opening,
    Content,
    /// It ends before the next step.
    Done,
}

impl<'a> Recorder<'a> {
    /// `bytes` are what the parser reads.
    pub fn new(text: &'a Text<'a>, bytes: &'a [u8]) -> Self {
        let mut recorder = Self {
            text,
            returns: memmem::find_iter(bytes, b"\r\n").peekable(),
            passed_returns: 0,
            tree: Tree::default(),
            open: Vec::new(),
            token: 0..0,
            previous_end: 0,
            iri: 0..0,
            depth: 0,
            next_depth: 0,
            whole_term: None,
            reified: 0,
            comments: Vec::new(),
            triples: 0,
        };
        recorder.begin(Kind::Document, Stage::Content);
        recorder
    }

    /// `base` holds where the file states none.
    pub fn finish(mut self, base: &str) -> Tree {
        let tree = &mut self.tree;
        let (end, after) = (self.text.len() as u32, tree.items.len() as u32);
        tree.items[0] = Item { after, content_end: end, end, triples: 0..self.triples, ..tree.items[0] };
        tree.extras.sort_by_key(|extra| extra.item);
        let stated = tree.directives.iter().find(|directive| directive.prefix.is_none());
        let base = stated.map_or(base, |directive| &directive.iri).into();
        tree.environments.insert(Environment { base, ..Environment::default() });
        self.tree
    }

    /// An offset of the parser's, as one of the text. They come in order.
    fn offset(&mut self, at: usize) -> usize {
        while self.returns.next_if(|&next| next < at).is_some() {
            self.passed_returns += 1;
        }
        at - self.passed_returns
    }

    fn innermost(&self) -> ItemId {
        self.open.last().map_or(0, |open| open.item)
    }

    fn stage(&self) -> Stage {
        self.open.last().map_or(Stage::Content, |open| open.stage)
    }

    /// Moves the innermost item on to this stage.
    fn reach(&mut self, stage: Stage) -> &mut Item {
        if let Some(open) = self.open.last_mut() {
            (open.stage, open.depth) = (stage, self.depth);
        }
        let item = self.innermost();
        &mut self.tree.items[item]
    }

    fn push(&mut self, kind: Kind, span: Range<usize>) -> ItemId {
        let (item, start, end) = (self.tree.items.len(), span.start as u32, span.end as u32);
        self.tree.items.push(Item {
            kind,
            is_opaque: false,
            has_extras: false,
            parent: self.innermost() as u32,
            after: item as u32 + 1,
            start,
            content_start: end,
            content_end: end,
            end,
            environment: 0,
            triple: None,
            triples: self.triples..self.triples,
        });
        item
    }

    /// An item begins with the latest token.
    fn begin(&mut self, kind: Kind, stage: Stage) {
        let item = self.push(kind, self.token.clone());
        self.open.push(Open { item, depth: self.depth, stage });
    }

    /// The innermost item has ended with the previous token.
    fn end(&mut self) {
        self.add_comments(self.previous_end);
        let Some(Open { item, .. }) = self.open.pop() else { return };
        let (end, after) = (self.previous_end as u32, self.tree.items.len() as u32);
        let own = &mut self.tree.items[item];
        (own.end, own.after, own.triples.end) = (end, after, self.triples);
        let (kind, first, last) = (own.kind, own.triples.start, self.triples.saturating_sub(1));
        if kind.is_property() {
            own.triple = Some(last);
        }
        match kind {
            Kind::Literal | Kind::Empty | Kind::TripleTerm => own.content_end = end,
            Kind::ParseTypeResource => own.content_end = end - 1,
            Kind::Reified => {
                own.content_end = end;
                self.imply(item, first..first + self.reified);
            }
            Kind::Annotation => self.tree.subjects.push((item, first)),
            Kind::Node => {
                let value = self.tree.items[item..].iter().find_map(|inner| inner.triple);
                self.tree.subjects.push((item, value.unwrap_or(last)));
            }
            _ => {}
        }
    }

    fn imply(&mut self, item: ItemId, triples: Range<u32>) {
        self.tree.items[item].has_extras = !triples.is_empty();
        self.tree.extras.extend(triples.map(|triple| Extra { item, part: Part::Implied, triple }));
    }

    /// Gives the comments before an offset to the innermost item. Whole lines in a row are one comment.
    fn add_comments(&mut self, before: usize) {
        let count = self.comments.partition_point(|comment| comment.start < before);
        let mut rows: Vec<Range<usize>> = Vec::new();
        let mut begins_line = false;
        for comment in self.comments.drain(..count) {
            match rows.last_mut() {
                Some(row) if begins_line && self.text[row.end..comment.start].matches('\n').count() == 1 => {
                    row.end = comment.end;
                }
                _ => {
                    begins_line = self.text.indentation(comment.start).is_some();
                    rows.push(comment);
                }
            }
        }
        for row in rows {
            self.push(Kind::Comment, row);
        }
    }

    /// Settles what the previous step has left open.
    fn catch_up(&mut self) {
        let (end, item) = (self.previous_end as u32, self.innermost());
        let is_in_bracket = self.open.last().is_some_and(|open| self.depth > open.depth);
        let is_annotation = self.tree.items[item].kind == Kind::Annotation;
        match self.stage() {
            Stage::Subject if is_in_bracket => {
                let start = self.tree.items[item].start as usize;
                let bracket = self.push(Kind::Node, start..start + 1);
                self.open.push(Open { item: bracket, depth: self.depth, stage: Stage::Content });
            }
            Stage::Opening => {
                let own = self.reach(if is_in_bracket { Stage::Content } else { Stage::Done });
                if is_annotation {
                    (own.content_start, own.content_end) = (end, end);
                }
            }
            _ => {}
        }
        if self.stage() == Stage::Done {
            self.end();
        }
        if self.stage() == Stage::Subject {
            let (item, triples) = (self.innermost(), self.triples);
            let own = self.reach(Stage::Content);
            own.content_start = end;
            let implied = own.triples.start..triples;
            if self.tree.items.len() == item + 1 {
                self.imply(item, implied);
            }
        }
        if !self.comments.is_empty() {
            self.add_comments(usize::MAX);
        }
    }

    fn object(&mut self, token: TokenKind) {
        if self.stage() != Stage::Verb {
            self.begin(Kind::Empty, Stage::Verb);
        }
        let Range { start, end } = self.token;
        let (kind, stage, content_start) = match token {
            TokenKind::Open(Bracket::PropertyList) => (Kind::ParseTypeResource, Stage::Opening, end),
            TokenKind::Open(Bracket::Collection) => (Kind::Collection, Stage::Content, end),
            TokenKind::Open(Bracket::Reified) => (Kind::Reified, Stage::Done, start),
            TokenKind::Open(_) => (Kind::TripleTerm, Stage::Done, start),
            TokenKind::IriRef | TokenKind::PrefixedName | TokenKind::Label => {
                (Kind::Empty, Stage::Done, start)
            }
            _ => (Kind::Literal, Stage::Done, start),
        };
        let own = self.reach(stage);
        (own.kind, own.content_start) = (kind, content_start as u32);
        if matches!(kind, Kind::Reified | Kind::TripleTerm) {
            (self.whole_term, self.reified) = (Some(self.depth), 1);
        }
    }
}

impl Observer for Recorder<'_> {
    fn token(&mut self, token: Token) {
        let span = self.offset(token.start)..self.offset(token.end);
        match token.kind {
            TokenKind::Comment => return self.comments.push(span),
            TokenKind::IriRef => self.iri = span.clone(),
            TokenKind::Open(Bracket::Reified) => self.reified += 1,
            _ => {}
        }
        self.previous_end = std::mem::replace(&mut self.token, span).end;
        self.depth = self.next_depth;
        self.next_depth = match token.kind {
            TokenKind::Open(_) => self.depth + 1,
            TokenKind::Close(_) => self.depth.saturating_sub(1),
            _ => self.depth,
        };
    }

    fn step(&mut self, next: Next, token: TokenKind) {
        self.whole_term = self.whole_term.filter(|&depth| self.depth > depth);
        if self.whole_term.is_some() {
            return;
        }
        self.catch_up();
        match (next, token) {
            (_, TokenKind::End | TokenKind::Semicolon | TokenKind::Comma) => {}
            (Next::Statement, TokenKind::Word | TokenKind::AtWord) => {
                self.begin(Kind::Directive, Stage::Done)
            }
            (Next::Statement, _) => {
                self.begin(Kind::Node, Stage::Subject);
                let is_whole = matches!(token, TokenKind::Open(Bracket::Collection | Bracket::Reified));
                self.whole_term = is_whole.then_some(self.depth);
            }
            (_, TokenKind::Dot | TokenKind::Close(_)) => {
                self.reach(Stage::Done).content_end = self.token.start as u32;
            }
            (Next::Object | Next::Member, _) => self.object(token),
            (Next::Annotation, _) => self.begin(Kind::Annotation, Stage::Opening),
            _ => self.begin(Kind::Empty, Stage::Verb),
        }
    }

    fn directive(&mut self, prefix: Option<&str>, iri: &str) {
        let item = self.innermost();
        let own = &mut self.tree.items[item];
        (own.content_start, own.content_end) = (self.iri.start as u32 + 1, self.iri.end as u32 - 1);
        self.tree.directives.push(Directive { item, prefix: prefix.map(str::to_owned), iri: iri.to_owned() });
    }

    fn triple(&mut self) {
        self.triples += 1;
    }
}
