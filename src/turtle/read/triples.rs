//! The productions that make triples. One that opens a bracket pushes a frame and returns, and when the
//! bracket closes, its term is given to the frame that has waited for it.

use super::lexer::{Bracket, Kind, Token};
use super::machine::{Machine, Observer, Pause, Reading};
use super::problems::Slip;
use super::state::{Next, Notation};
use super::terms::known;
use crate::model::term::{Row, Span, Term};

impl<O: Observer> Machine<'_, O> {
    /// `triples = subject predicateObjectList | (blankNodePropertyList | reifiedTriple) predicateObjectList?`
    #[inline]
    pub(super) fn triples(&mut self, token: Token) -> Reading {
        match token.kind {
            Kind::Open(Bracket::PropertyList) if self.peek()? != Some(b']') => {
                self.blank_node_property_list()
            }
            Kind::Open(Bracket::Collection) => self.begin_collection(),
            Kind::Open(Bracket::Reified) => self.begin_quoted(token, Bracket::Reified),
            _ => {
                let subject = self.label_or_subject(token, "a subject")?;
                let may_name_graph = self.state.settings.notation == Notation::TriG;
                self.state.frame.subject = subject;
                self.state.frame.next = if may_name_graph { Next::VerbOrGraph } else { Next::Verb };
                Ok(())
            }
        }
    }

    /// `predicateObjectList = verb objectList (';' (verb objectList)?)*`, where a verb can come.
    #[inline(always)]
    pub(super) fn predicate_object_list(&mut self, token: Token) -> Reading {
        let predicate = match (token.kind, self.state.frame.next) {
            (Kind::PrefixedName | Kind::IriRef, _) => self.iri(token)?,
            (Kind::Word, _) if self.text(token) == "a" => known::TYPE,
            (Kind::Semicolon, Next::AfterSemicolon) => return Ok(()),
            (Kind::Open(Bracket::Graph), Next::VerbOrGraph) => {
                return self.wrapped_graph(Some(self.state.frame.subject));
            }
            (_, Next::VerbOrEnd | Next::AfterSemicolon) => return self.end_list(token, "a predicate"),
            _ => return Err(self.unexpected(token, "a predicate")),
        };
        (self.state.frame.predicate, self.state.frame.next) = (predicate, Next::Object);
        Ok(())
    }

    /// `objectList = object annotation (',' object annotation)*`, after an object.
    #[inline(always)]
    pub(super) fn object_list(&mut self, token: Token) -> Reading {
        self.state.frame.next = match token.kind {
            Kind::Semicolon => Next::AfterSemicolon,
            Kind::Comma => Next::Object,
            Kind::Tilde | Kind::Open(Bracket::Annotation) => return self.annotation(token),
            _ => return self.end_list(token, "\",\", \";\""),
        };
        Ok(())
    }

    /// The end of a `predicateObjectList`, where `others` could have come too.
    #[inline]
    fn end_list(&mut self, token: Token, others: &str) -> Reading {
        match (token.kind, self.state.frame.bracket) {
            (Kind::Dot, None) if self.is_inside_term() => Err(Slip::new(
                token.start,
                "this dot ends the statement too early",
                "remove it, or see that the term before it is whole",
            )
            .into()),
            (Kind::Dot, None) => self.end_statement(),
            (Kind::Close(Bracket::Graph), None) if self.state.context.graph.is_some() => self.end_graph(),
            (Kind::Close(closed), Some(open)) if closed == open => {
                let node = self.close().subject;
                if open == Bracket::PropertyList {
                    self.give(node, Next::VerbOrEnd);
                }
                Ok(())
            }
            _ => Err(self.unended(token, others)),
        }
    }

    /// Whether a dot has the rest of a term right after it. Then the triple before it is hardly the author's.
    #[inline]
    fn is_inside_term(&self) -> bool {
        if self.lexer.text.as_bytes().get(self.lexer.at).is_none_or(u8::is_ascii_whitespace) {
            return false;
        }
        let next = self.lexer.clone().token();
        let is = |word: &&str| self.text(next).trim_start_matches('@').eq_ignore_ascii_case(word);
        matches!(next.kind, Kind::Word | Kind::AtWord | Kind::Carets)
            && !["prefix", "base", "version", "graph"].iter().any(is)
    }

    /// `object = iri | BlankNode | collection | blankNodePropertyList | literal | tripleTerm | reifiedTriple`
    ///
    /// It is `rtObject` and `ttObject` too, which have fewer alternatives.
    #[inline(always)]
    pub(super) fn object(&mut self, token: Token) -> Reading {
        let object = match token.kind {
            Kind::PrefixedName | Kind::IriRef => Term::Iri(self.iri(token)?),
            Kind::String | Kind::LongString => self.rdf_literal(token)?,
            Kind::Integer | Kind::Decimal | Kind::Double | Kind::Word => self.bare_literal(token)?,
            Kind::Open(bracket) if self.may_open(bracket)? => {
                return match bracket {
                    Bracket::PropertyList => self.blank_node_property_list(),
                    Bracket::Collection => self.begin_collection(),
                    _ => self.begin_quoted(token, bracket),
                };
            }
            _ if self.state.frame.next == Next::Member => {
                self.label_or_subject(token, "a member or \")\"")?
            }
            _ => self.label_or_subject(token, "an object")?,
        };
        self.give(object, Next::Verb);
        Ok(())
    }

    /// Whether an object can begin with this bracket here, other than as `ANON`.
    #[inline]
    fn may_open(&mut self, bracket: Bracket) -> Reading<bool> {
        let around = self.state.frame.bracket;
        let is_quoted = matches!(around, Some(Bracket::TripleTerm | Bracket::Reified));
        Ok(match bracket {
            Bracket::PropertyList => !is_quoted && self.peek()? != Some(b']'),
            Bracket::Collection => !is_quoted,
            Bracket::Reified => around != Some(Bracket::TripleTerm),
            Bracket::TripleTerm => true,
            Bracket::Annotation | Bracket::Graph => false,
        })
    }

    /// Gives a whole term to the frame that waits for it. If it begins a statement, `after_subject` follows.
    #[inline(always)]
    fn give(&mut self, term: Term<Span>, after_subject: Next) {
        let frame = &mut self.state.frame;
        match (frame.next, frame.bracket) {
            (Next::Object, Some(Bracket::TripleTerm | Bracket::Reified)) => {
                (frame.object, frame.next) = (term, Next::Closing);
            }
            (Next::Object, _) => {
                (frame.object, frame.next) = (term, Next::Annotation);
                let (subject, predicate) = (frame.subject, frame.predicate);
                self.emit(subject, predicate, term);
            }
            (Next::Member, _) => self.member(term),
            (Next::Subject, _) => (frame.subject, frame.next) = (term, Next::Verb),
            _ => (frame.subject, frame.next) = (term, after_subject),
        }
    }

    /// `blankNodePropertyList = '[' predicateObjectList ']'`, after its `[`.
    fn blank_node_property_list(&mut self) -> Reading {
        let node = self.fresh_node();
        self.open(Bracket::PropertyList, Next::Verb, node)
    }

    fn begin_collection(&mut self) -> Reading {
        self.open(Bracket::Collection, Next::Member, Term::Iri(known::NIL))
    }

    /// `collection = '(' object* ')'`, after its `(` or a member.
    pub(super) fn collection(&mut self, token: Token) -> Reading {
        if token.kind != Kind::Close(Bracket::Collection) {
            return self.object(token);
        }
        let list = self.close();
        if matches!(list.subject, Term::Fresh(_)) {
            self.emit(list.subject, known::REST, Term::Iri(known::NIL));
        }
        self.give(list.object, Next::Verb);
        Ok(())
    }

    fn member(&mut self, member: Term<Span>) {
        let cell = self.fresh_node();
        match std::mem::replace(&mut self.state.frame.subject, cell) {
            previous @ Term::Fresh(_) => self.emit(previous, known::REST, cell),
            _ => self.state.frame.object = cell,
        }
        self.emit(cell, known::FIRST, member);
    }

    /// After `<<` or `<<(`.
    fn begin_quoted(&mut self, token: Token, bracket: Bracket) -> Reading {
        self.check_triple_term(token, self.state.triple_terms)?;
        self.state.triple_terms += usize::from(bracket == Bracket::TripleTerm);
        self.open(bracket, Next::Subject, Term::Iri(known::NIL))
    }

    /// `rtSubject = iri | BlankNode | reifiedTriple`, or `ttSubject = iri | BlankNode`
    pub(super) fn quoted_subject(&mut self, token: Token) -> Reading {
        if token.kind == Kind::Open(Bracket::Reified) && self.may_open(Bracket::Reified)? {
            return self.begin_quoted(token, Bracket::Reified);
        }
        let subject = self.label_or_subject(token, "a subject")?;
        self.give(subject, Next::Verb);
        Ok(())
    }

    /// `tripleTerm = '<<(' ttSubject verb ttObject ')>>'`, after its object.
    pub(super) fn triple_term(&mut self, token: Token) -> Reading {
        if token.kind != Kind::Close(Bracket::TripleTerm) {
            return Err(self.unexpected(token, "\")>>\""));
        }
        let term = self.quote_latest();
        self.close();
        self.state.triple_terms -= 1;
        self.give(term, Next::Verb);
        Ok(())
    }

    /// `reifiedTriple = '<<' rtSubject verb rtObject reifier? '>>'`, after its object.
    pub(super) fn reified_triple(&mut self, mut token: Token) -> Reading {
        let mut reifier = None;
        if token.kind == Kind::Tilde {
            reifier = self.reifier()?;
            token = self.next()?;
        }
        if token.kind != Kind::Close(Bracket::Reified) {
            return Err(self.unexpected(token, "\">>\""));
        }
        let reifier = self.reify(reifier);
        self.close();
        self.give(reifier, Next::VerbOrEnd);
        Ok(())
    }

    /// `annotation = (reifier | annotationBlock)*`: one of them, or a reifier with its block.
    fn annotation(&mut self, token: Token) -> Reading {
        self.check_triple_term(token, 0)?;
        let (mut reifier, mut has_block) = (None, true);
        if token.kind == Kind::Tilde {
            reifier = self.reifier()?;
            has_block = self.upcoming()? == Kind::Open(Bracket::Annotation) && self.take().is_ok();
        }
        let reifier = self.reify(reifier);
        if has_block { self.open(Bracket::Annotation, Next::Verb, reifier) } else { Ok(()) }
    }

    /// `reifier = '~' (iri | BlankNode)?`, after its `~`.
    fn reifier(&mut self) -> Reading<Option<Term<Span>>> {
        match self.upcoming()? {
            Kind::IriRef
            | Kind::PrefixedName
            | Kind::Label
            | Kind::Open(Bracket::PropertyList)
            | Kind::Unclosed => {
                self.take().and_then(|token| self.label_or_subject(token, "a reifier")).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn upcoming(&mut self) -> Reading<Kind> {
        self.peek().map(|_| self.lexer.clone().token().kind)
    }

    /// Says that a node, or else a new one, reifies the frame's latest triple.
    fn reify(&mut self, reifier: Option<Term<Span>>) -> Term<Span> {
        let (reifier, term) = (reifier.unwrap_or_else(|| self.fresh_node()), self.quote_latest());
        self.emit(reifier, known::REIFIES, term);
        reifier
    }

    fn quote_latest(&mut self) -> Term<Span> {
        let frame = self.state.frame;
        self.quote([frame.subject, Term::Iri(frame.predicate), frame.object])
    }

    pub(super) fn quote(&mut self, triple: Row) -> Term<Span> {
        self.state.batch.quoted.push(triple);
        Term::Quoted(self.state.batch.quoted.len() - 1)
    }

    /// Whether a triple term can begin here, inside so many others.
    pub(super) fn check_triple_term(&self, token: Token, around: usize) -> Result<(), Pause> {
        self.check_rdf12(token)?;
        let limit = self.state.settings.options.limits.triple_term_depth;
        if around >= limit {
            return Err(self.limit(format!("triple terms nest deeper than the limit of {limit} levels")));
        }
        Ok(())
    }
}
