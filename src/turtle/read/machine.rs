//! Takes one token after another, and hands each to the production that it has to begin.

use super::lexer::{Bracket, Kind, Lexer, Token};
use super::problems::Slip;
use super::state::{Frame, Next, State};
use super::window::Window;
use crate::diagnostics::Fault;
use crate::model::term::{Row, Span, Term};

/// Watches the productions at work. As for RDF/XML, the parser is compiled for each observer, so a
/// conversion, whose observer is `()`, pays for none of the calls.
#[allow(unused_variables)]
pub(super) trait Observer {
    /// The next token of the text, which may be a comment. What it means is told after it.
    fn token(&mut self, token: Token) {}

    /// The latest token has to begin this production.
    fn step(&mut self, next: Next, token: Kind) {}

    /// A directive has set this prefix, or else the base.
    fn directive(&mut self, prefix: Option<&str>, iri: &str) {}

    /// A triple has been read.
    fn triple(&mut self) {}
}

impl Observer for () {}

/// Why the parser has returned to its caller.
#[derive(Debug)]
pub(super) enum Pause {
    /// What comes next reaches past the window.
    NeedsText,
    /// The batch should be taken.
    Full,
    /// The statement is broken.
    Slip(Box<Slip>),
    /// Nothing more can be read.
    Fatal(Box<Fault>),
    End,
}

pub(super) type Reading<T = ()> = Result<T, Pause>;

pub(super) struct Machine<'a, O> {
    pub state: &'a mut State,
    pub window: &'a Window,
    pub lexer: Lexer<'a>,
    pub observer: &'a mut O,
    /// Where the first token of the current step is.
    step_start: usize,
}

impl State {
    /// Reads on in the window, as far as it can.
    pub fn run(&mut self, window: &Window, observer: &mut impl Observer) -> Pause {
        Machine::on(self, window, observer).run()
    }
}

impl<'a, O: Observer> Machine<'a, O> {
    pub fn on(state: &'a mut State, window: &'a Window, observer: &'a mut O) -> Self {
        Self { lexer: Lexer::new(&window.text, state.at), state, window, observer, step_start: 0 }
    }

    /// A step may take several tokens, and changes the frames only after the last. So it can be taken again
    /// when there is more text.
    fn run(mut self) -> Pause {
        loop {
            let skipped = self.peek();
            let (at, doubts) = (self.lexer.at, self.state.doubts.len());
            let Err(pause) = skipped.and_then(|_| self.step()) else { continue };
            self.state.at = self.lexer.at;
            if matches!(pause, Pause::NeedsText) {
                self.state.at = at;
                self.state.doubts.truncate(doubts);
            }
            return pause;
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Reading {
        let next = self.state.frame.next;
        match next {
            Next::Recovery => return self.skip_token(),
            Next::Statement => self.state.checkpoint(self.lexer.at),
            _ => {}
        }
        let token = self.take()?;
        self.observer.step(next, token.kind);
        self.step_start = token.start;
        match next {
            Next::Statement | Next::Recovery => self.statement(token),
            Next::Subject => self.quoted_subject(token),
            Next::Verb | Next::VerbOrGraph | Next::VerbOrEnd | Next::AfterSemicolon => {
                self.predicate_object_list(token)
            }
            Next::Object => self.object(token),
            Next::Annotation => self.object_list(token),
            Next::Member => self.collection(token),
            Next::Closing if self.state.frame.bracket == Some(Bracket::Reified) => self.reified_triple(token),
            Next::Closing => self.triple_term(token),
        }
    }

    /// Passes white space and comments, and gives the first byte of the next token.
    #[inline(always)]
    pub fn peek(&mut self) -> Reading<Option<u8>> {
        loop {
            match self.lexer.skip_space() {
                Some(b'#') => self.comment()?,
                None if !self.window.is_last => return Err(Pause::NeedsText),
                byte => return Ok(byte),
            }
        }
    }

    pub fn comment(&mut self) -> Reading {
        let start = self.lexer.at;
        self.take().map(drop).inspect_err(|_| self.lexer.at = start)
    }

    /// The next token that is no comment.
    #[inline]
    pub fn next(&mut self) -> Reading<Token> {
        self.peek()?;
        self.take()
    }

    /// The token that begins here.
    #[inline(always)]
    pub fn take(&mut self) -> Reading<Token> {
        let token = self.lexer.token();
        if token.end == self.lexer.text.len() || token.end - token.start > self.value_size() {
            self.check_length(token)?;
        }
        self.observer.token(token);
        Ok(token)
    }

    /// A window ends between two tokens, unless in a string, an IRI or a comment.
    #[cold]
    fn check_length(&self, token: Token) -> Reading {
        let may_go_on = matches!(token.kind, Kind::Unclosed | Kind::Comment | Kind::End)
            && token.end == self.lexer.text.len()
            && !self.window.is_last;
        if token.end - token.start <= self.value_size() {
            return if may_go_on { Err(Pause::NeedsText) } else { Ok(()) };
        }
        if self.runs_past_its_line(token) {
            return Err(self.unexpected(token, "a term"));
        }
        Err(Pause::Fatal(Box::new(Fault::too_large(self.window.offset(token.start), self.value_size()))))
    }

    #[inline(always)]
    pub fn value_size(&self) -> usize {
        self.state.settings.options.limits.value_size
    }

    #[inline(always)]
    pub fn text(&self, token: Token) -> &'a str {
        &self.lexer.text[token.span()]
    }

    #[inline(always)]
    pub fn emit(&mut self, subject: Term<Span>, predicate: Span, object: Term<Span>) {
        self.add([subject, Term::Iri(predicate), object]);
    }

    #[inline(always)]
    pub fn add(&mut self, triple: Row) {
        self.observer.triple();
        let batch = &mut self.state.batch;
        if self.state.settings.options.is_itemised {
            // Triples may have been taken back.
            batch.offsets.truncate(batch.triples.len());
            batch.offsets.push(self.step_start as u64);
        }
        batch.triples.push(triple);
    }

    pub fn fresh_node(&mut self) -> Term<Span> {
        self.state.fresh_nodes += 1;
        Term::Fresh(self.state.fresh_nodes - 1)
    }

    /// Goes into a bracket.
    #[inline]
    pub fn open(&mut self, bracket: Bracket, next: Next, subject: Term<Span>) -> Reading {
        let limit = self.state.settings.options.limits.bracket_depth;
        if self.state.outer.len() >= limit {
            return Err(self.limit(format!("brackets nest deeper than the limit of {limit} levels")));
        }
        let outer = std::mem::replace(&mut self.state.frame, Frame::new(Some(bracket), next, subject));
        self.state.outer.push(outer);
        Ok(())
    }

    /// Leaves the innermost bracket.
    #[inline]
    pub fn close(&mut self) -> Frame {
        let outer = self.state.outer.pop().unwrap_or(Frame::STATEMENT);
        std::mem::replace(&mut self.state.frame, outer)
    }

    #[cold]
    pub fn limit(&self, message: String) -> Pause {
        Pause::Fatal(Box::new(Fault::limit(self.window.offset(self.lexer.at), message)))
    }
}
