//! The productions of the top level: directives, graphs, and the lines of N-Triples and N-Quads.

use std::sync::Arc;

use super::lexer::{Bracket, Kind, Token};
use super::machine::{Machine, Observer, Pause, Reading};
use super::problems::{Flaw, Slip};
use super::state::{Frame, Notation};
use super::terms::Namespace;
use crate::model::iri;
use crate::model::term::{Span, Term};
use crate::parse::GraphChoice;

impl<O: Observer> Machine<'_, O> {
    /// `statement = directive | triples '.'`, and TriG's `block` and `triplesBlock`.
    #[inline]
    pub(super) fn statement(&mut self, token: Token) -> Reading {
        let notation = self.state.settings.notation;
        let is_in_graph = self.state.context.graph.is_some();
        match token.kind {
            Kind::End if is_in_graph => {
                self.state.context.graph = None;
                Err(Slip::new(token.start, "the last graph is not closed", "add its \"}\"").into())
            }
            Kind::End => Err(Pause::End),
            _ if notation.is_line_based() => self.quad(token),
            Kind::Word if notation == Notation::TriG && self.text(token).eq_ignore_ascii_case("GRAPH") => {
                let label = self.next()?;
                let label = self.label_or_subject(label, "the name of a graph")?;
                self.expect(Kind::Open(Bracket::Graph), "\"{\"")?;
                self.wrapped_graph(Some(label))
            }
            Kind::Word | Kind::AtWord if !is_in_graph => self.directive(token),
            Kind::Open(Bracket::Graph) if notation == Notation::TriG => self.wrapped_graph(None),
            Kind::Close(Bracket::Graph) if is_in_graph => self.end_graph(),
            _ => self.triples(token),
        }
    }

    /// `directive = prefixID | base | version | sparqlPrefix | sparqlBase | sparqlVersion`
    ///
    /// One that only lacks its dot still takes effect, so that the statements after it are not blamed.
    fn directive(&mut self, keyword: Token) -> Reading {
        let name = self.text(keyword).trim_start_matches('@');
        let is = |word: &str| name.eq_ignore_ascii_case(word);
        let declaration = match () {
            () if is("prefix") => Some(self.prefix_id()?),
            () if is("base") => Some((None, self.base()?)),
            () if is("version") => self.version().map(|()| None)?,
            () => return Err(self.unexpected(keyword, "a subject or a directive")),
        };
        let (end, needs_dot) = (self.lexer.at, keyword.kind == Kind::AtWord);
        let has_dot = needs_dot && self.peek()? == Some(b'.') && self.take()?.kind == Kind::Dot;
        if let Some((prefix, iri)) = declaration {
            self.declare(prefix, iri);
        }
        if needs_dot && name.contains(|c: char| c.is_ascii_uppercase()) {
            let message = format!("\"@{name}\" has to be in lower case");
            return Err(Slip::new(keyword.start, message, "correct it").resuming_at(self.lexer.at).into());
        }
        if needs_dot && !has_dot {
            let message = format!("this @{name} has no \".\" at its end");
            return Err(Slip::new(end, message, "add the dot").resuming_at(end).into());
        }
        self.end_statement()
    }

    /// `prefixID = '@prefix' PNAME_NS IRIREF '.'`, between its keyword and its dot.
    fn prefix_id(&mut self) -> Reading<(Option<String>, String)> {
        let token = self.next()?;
        let name = self.text(token).strip_suffix(':').filter(|name| !name.contains(':'));
        let Some(name) = name.filter(|_| token.kind == Kind::PrefixedName) else {
            return Err(self.unexpected(token, "a prefix with its colon, such as \"ex:\""));
        };
        Ok((Some(name.to_owned()), self.base()?))
    }

    /// `base = '@base' IRIREF '.'`, between its keyword and its dot.
    fn base(&mut self) -> Reading<String> {
        let token = self.expect(Kind::IriRef, "an IRI between \"<\" and \">\"")?;
        let reference = self.reference(token)?;
        // White space at the end of a namespace comes to stand inside its IRIs.
        let trimmed = reference.trim_ascii_start();
        if trimmed.len() < reference.len() {
            let text = Span::push(&mut self.state.batch.text, &reference);
            self.doubt(Flaw::StrayWhitespace, token.start, text)?;
        }
        Ok(iri::as_base(iri::resolve(&self.state.context.declared.base, trimmed)))
    }

    /// `version = '@version' VersionSpecifier '.'`, between its keyword and its dot. It is only a hint.
    fn version(&mut self) -> Reading {
        let token = self.expect(Kind::String, "a version in quotes, such as \"1.2\"")?;
        self.string(token).map(drop)
    }

    /// Sets a prefix, or else the base.
    fn declare(&mut self, prefix: Option<String>, iri: String) {
        self.observer.directive(prefix.as_deref(), &iri);
        let declared = &mut self.state.context.declared;
        let old = match &prefix {
            Some(name) => declared.prefixes.get(name).map(|namespace| &namespace.iri),
            None => Some(&declared.base),
        };
        if old != Some(&iri) {
            let declared = Arc::make_mut(declared);
            declared.revision += 1;
            match prefix {
                Some(name) => drop(declared.prefixes.insert(name, Namespace::new(iri))),
                None => declared.base = iri,
            }
        }
    }

    /// `wrappedGraph = '{' triplesBlock? '}'`, after its `{`.
    pub(super) fn wrapped_graph(&mut self, label: Option<Term<Span>>) -> Reading {
        if self.state.context.graph.take().is_some() {
            let at = self.state.statement.at;
            let slip = Slip::new(at, "the graph before this one is not closed", "add its \"}\"");
            return Err(slip.resuming_at(at).into());
        }
        self.state.context.graph = Some(self.choice_of(label));
        self.end_statement()
    }

    pub(super) fn end_graph(&mut self) -> Reading {
        let ending = self.end_statement();
        self.state.context.graph = None;
        ending
    }

    fn choice_of(&self, label: Option<Term<Span>>) -> GraphChoice {
        self.state.settings.graphs.choice(label.map(|label| label.of(&self.state.batch.text)))
    }

    /// `quad = subject predicate object graphLabel? '.'`, or `versionDirective`, on a line of its own.
    #[inline]
    fn quad(&mut self, first: Token) -> Reading {
        if first.kind == Kind::Word && self.text(first) == "VERSION" {
            let token = self.next_on_line()?;
            if token.kind != Kind::String || !self.text(token).starts_with('"') {
                return Err(self.unexpected(token, "a version in quotes, such as \"1.2\""));
            }
            self.end_line()?;
            return self.end_statement();
        }
        let ([subject, predicate], mut token) = self.subject_and_predicate(first)?;
        // Triple terms nest only in the object, so a loop unwinds them.
        let mut enclosed = Vec::new();
        while token.kind == Kind::Open(Bracket::TripleTerm) {
            self.check_triple_term(token, enclosed.len())?;
            let (first, pair);
            first = self.next_on_line()?;
            (pair, token) = self.subject_and_predicate(first)?;
            enclosed.push(pair);
        }
        let mut object = match token.kind {
            Kind::String if self.text(token).starts_with('"') => self.rdf_literal(token)?,
            _ => self.whole_node(token, "an object")?,
        };
        while let Some([subject, predicate]) = enclosed.pop() {
            let token = self.next_on_line()?;
            if token.kind != Kind::Close(Bracket::TripleTerm) {
                return Err(self.unexpected(token, "\")>>\""));
            }
            object = self.quote([subject, predicate, object]);
        }

        let (mut token, mut label) = (self.next_on_line()?, None);
        if self.state.settings.notation == Notation::NQuads
            && matches!(token.kind, Kind::IriRef | Kind::Label)
        {
            label = Some(self.whole_node(token, "the name of a graph")?);
            token = self.next_on_line()?;
        }
        if token.kind != Kind::Dot {
            return Err(self.unexpected(token, "\".\""));
        }
        self.end_line()?;
        self.add([subject, predicate, object]);
        self.choose(&self.choice_of(label));
        self.next_statement()
    }

    /// The beginning of a `quad` or of a triple term in its `wholeObject`, and the token after that.
    #[inline(always)]
    fn subject_and_predicate(&mut self, first: Token) -> Reading<([Term<Span>; 2], Token)> {
        // A run of one subject shares its text, so that the next stage sees the repeat.
        let (batch, written) = (&self.state.batch, self.text(first));
        let inside = written.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        let subject = match batch.triples.last() {
            Some(&[last @ Term::Iri(iri), ..])
                if inside == Some(iri.of(&batch.text)) && self.state.doubts.is_empty() =>
            {
                last
            }
            _ => self.whole_node(first, "a subject")?,
        };
        let token = self.next_on_line()?;
        if token.kind != Kind::IriRef {
            return Err(self.unexpected(token, "a predicate"));
        }
        Ok(([subject, Term::Iri(self.iri(token)?)], self.next_on_line()?))
    }

    /// `wholeNode = IRIREF | BLANK_NODE_LABEL`
    #[inline(always)]
    fn whole_node(&mut self, token: Token, expected: &str) -> Reading<Term<Span>> {
        match token.kind {
            Kind::IriRef | Kind::Label => self.label_or_subject(token, expected),
            _ => Err(self.unexpected(token, expected)),
        }
    }

    /// Passes spaces, and gives the first byte of the next token, unless the line ends first.
    #[inline(always)]
    pub(super) fn peek_on_line(&mut self) -> Reading<Option<u8>> {
        let bytes = self.lexer.text.as_bytes();
        loop {
            match bytes.get(self.lexer.at) {
                Some(b' ' | b'\t') => self.lexer.at += 1,
                None if !self.window.is_last => return Err(Pause::NeedsText),
                None | Some(b'\n' | b'\r' | b'#') => return Ok(None),
                Some(&byte) => return Ok(Some(byte)),
            }
        }
    }

    #[inline]
    pub(super) fn next_on_line(&mut self) -> Reading<Token> {
        if self.peek_on_line()?.is_none() {
            let help = "write a subject, a predicate, an object and a dot on each line";
            return Err(Slip::new(self.lexer.at, "the line ends before its statement does", help).into());
        }
        self.take()
    }

    #[inline]
    fn end_line(&mut self) -> Reading {
        match self.peek_on_line()? {
            None => Ok(()),
            Some(_) => self.take().and_then(|token| Err(self.unexpected(token, "the end of the line"))),
        }
    }

    pub(super) fn expect(&mut self, kind: Kind, expected: &str) -> Reading<Token> {
        let token = self.next()?;
        if token.kind == kind { Ok(token) } else { Err(self.unexpected(token, expected)) }
    }

    #[inline]
    pub(super) fn end_statement(&mut self) -> Reading {
        self.settle();
        self.next_statement()
    }

    /// Keeps the triples since the checkpoint, if their graph is wanted.
    #[inline]
    pub(super) fn settle(&mut self) {
        self.choose(&self.state.context.graph.clone().unwrap_or_else(|| self.choice_of(None)));
    }

    #[inline]
    fn choose(&mut self, choice: &GraphChoice) {
        let state = &mut *self.state;
        match choice {
            GraphChoice::Wanted => return,
            GraphChoice::Unwanted => state.doubts.truncate(state.statement.doubts),
            GraphChoice::Unexpected(name) => {
                let count = state.batch.triples.len() - state.statement.triples;
                let name = Span::push(&mut state.batch.text, name);
                state
                    .doubts
                    .extend(std::iter::repeat_n(Flaw::NamedGraph.at(state.statement.at, name), count));
                if state.settings.options.is_lossy {
                    return;
                }
                state.wants_pause = true;
            }
        }
        state.batch.triples.truncate(state.statement.triples);
        state.batch.quoted.truncate(state.statement.quoted);
    }

    #[inline]
    fn next_statement(&mut self) -> Reading {
        /// A block's triples stay below this, unless its namespaces are very long.
        const MUCH_TEXT: usize = 4 << 20;
        let state = &mut *self.state;
        (state.frame, state.search) = (Frame::STATEMENT, None);
        if state.wants_pause || state.batch.text.len() > MUCH_TEXT { Err(Pause::Full) } else { Ok(()) }
    }
}
