//! The terms of each triple: resolved against the real base, and checked as in RDF/XML.

use std::io::Read;

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple, vocab::rdf};

use super::reader::{NOWHERE, TextReader};
use super::stand_in;
use crate::diagnostics::{Fault, ProblemKind, quoted};
use crate::formats::Format;
use crate::model::{iri, vocab};
use crate::profile::well_known_prefixes;
use crate::util::bytes::has_byte;
use crate::xml::chars;

impl<R: Read> TextReader<R> {
    /// Resolves and checks each term in place, and says whether the triple can be kept.
    #[inline]
    pub(super) fn settle_terms(&mut self, mut triple: &mut Triple) -> bool {
        loop {
            if let NamedOrBlankNode::NamedNode(subject) = &mut triple.subject
                && !self.settle_subject(subject)
            {
                return false;
            }
            if !self.settle_iri(&mut triple.predicate) {
                return false;
            }
            match &mut triple.object {
                Term::NamedNode(object) => return self.settle_iri(object),
                Term::Literal(literal) => return self.settle_literal(literal),
                Term::BlankNode(_) => return true,
                Term::Triple(inner) => triple = inner,
            }
        }
    }

    #[inline]
    fn settle_subject(&mut self, subject: &mut NamedNode) -> bool {
        if iri::is_plainly_valid(subject.as_str()) {
            return true;
        }
        match &self.search.subject {
            Some((read, settled)) if read == subject => subject.clone_from(settled),
            _ => {
                let Some(settled) = self.examine(subject.as_str()) else { return false };
                self.search.subject = Some((std::mem::replace(subject, settled.clone()), settled));
            }
        }
        true
    }

    #[inline]
    fn settle_iri(&mut self, node: &mut NamedNode) -> bool {
        if !iri::is_plainly_valid(node.as_str()) {
            let Some(settled) = self.examine(node.as_str()) else { return false };
            *node = settled;
        }
        true
    }

    #[inline]
    fn settle_literal(&mut self, literal: &mut Literal) -> bool {
        if let Some(tag) = literal.language() {
            if tag.len() != 2 && oxilangtag::LanguageTag::parse(tag).is_err() {
                let at = self.find(&format!("@{tag}"));
                let help = "write it like en or en-US";
                self.faults.tolerate(ProblemKind::InvalidLanguage, at, help, || {
                    format!("{} is not a valid language tag", quoted(tag))
                });
            }
            return true;
        }
        let datatype = literal.datatype();
        if datatype.as_str() == vocab::XSD_STRING {
            return true;
        }
        if datatype == rdf::LANG_STRING || datatype == rdf::DIR_LANG_STRING {
            let at = self.find(datatype.as_str());
            let help = "give it a language tag in place of the datatype";
            self.faults.tolerate(ProblemKind::InvalidLiteral, at, help, || {
                format!("{} has the datatype {datatype}, and no language", quoted(literal.value()))
            });
        } else if !iri::is_plainly_valid(datatype.as_str()) {
            let Some(datatype) = self.examine(datatype.as_str()) else { return false };
            *literal = Literal::new_typed_literal(literal.value(), datatype);
        }
        true
    }

    /// What an unusual IRI stands for, unless it shows that the statement is broken.
    fn examine(&mut self, read: &str) -> Option<NamedNode> {
        let is_odd = has_byte(read, |b| (b <= b' ') | (b == b'<'));
        if is_odd && self.as_written(read).trim_matches(chars::is_space).contains(['<', '\n']) {
            let written = stand_in::resolve("", read);
            let message = format!("{} is not a valid IRI", quoted(&written));
            let fault = Fault::new(
                ProblemKind::Syntax,
                self.find(&written),
                message,
                "its closing \">\" is probably missing",
            );
            self.faults.recover(fault, "the triple was left out");
            return None;
        }
        if self.parser.options.base.is_empty() && stand_in::is_appended(read) {
            let written = stand_in::resolve("", read);
            let at = self.find(&written);
            self.faults.note(ProblemKind::MissingBase, at, || {
                format!("{} is appended to the document's own IRI, which is not known, so it was read as a relative reference; give the input a base", quoted(&written))
            });
        }
        let mut text = if is_odd { self.trimmed(read) } else { read.to_owned() };
        if stand_in::is_under(&text) {
            text = self.resolve(&text);
        }
        self.check_iri(&text);
        Some(NamedNode::new_unchecked(text))
    }

    /// The IRI without the base's folder, if the parser has put that before white space.
    fn as_written<'a>(&self, read: &'a str) -> &'a str {
        let rest = self.quads.base_iri().and_then(|base| read.strip_prefix(iri::folder(base)));
        rest.filter(|rest| rest.starts_with(chars::is_space)).unwrap_or(read)
    }

    /// No IRI begins or ends with white space, so that is only layout.
    fn trimmed(&mut self, read: &str) -> String {
        let written = self.as_written(read);
        let trimmed = written.trim_matches(chars::is_space);
        if trimmed.len() == written.len() {
            return read.to_owned();
        }
        let shown = stand_in::resolve("", written);
        let at = self.find(&shown);
        self.faults.tolerate(ProblemKind::StrayWhitespace, at, "remove that white space", || {
            format!("{} has white space around it, which is no part of an IRI", quoted(&shown))
        });
        iri::resolve(self.quads.base_iri().unwrap_or(""), trimmed)
    }

    fn check_iri(&mut self, text: &str) {
        let needs_absolute = matches!(self.format, Format::NTriples | Format::NQuads);
        let mut defect = iri::defect(text);
        if defect.is_none() && needs_absolute && !iri::is_absolute(text) {
            defect = Some("it is relative".into());
        }
        if let Some(defect) = defect {
            let at = self.find(text);
            let help = "write it in full, and percent-encode what an IRI cannot hold";
            self.faults.tolerate(ProblemKind::InvalidIri, at, help, || {
                format!("{} is not a valid IRI ({defect})", quoted(text))
            });
        } else if iri::apparent_prefix(text).is_some_and(|prefix| self.is_prefix(prefix)) {
            let at = self.find(text);
            self.faults.note(ProblemKind::PrefixedName, at, || {
                format!("{} was read as an IRI, although it looks like a prefixed name; declare the prefix, and use no <>", quoted(text))
            });
        }
    }

    fn is_prefix(&self, name: &str) -> bool {
        /// This is asked for each IRI of an unusual scheme, and the parser can only list its prefixes.
        const MOST: usize = 1000;
        self.quads.prefixes().take(MOST).chain(well_known_prefixes()).any(|(known, _)| known == name)
    }

    /// The offset of a term in the text: of all of it, or else of the part that a prefix would leave.
    fn find(&mut self, term: &str) -> u64 {
        if !self.faults.wants_places() {
            return NOWHERE;
        }
        let tape = self.tape.lock();
        let start = tape.range().start;
        let local = &term[iri::stem(term).len()..];
        // The text after the last find is the likelier place, so the whole window is the last resort.
        for from in [self.search.from.max(start), start] {
            let (_, window) = tape.split_at(from);
            for text in [term, local] {
                if !text.is_empty()
                    && let Some(at) = memchr::memmem::find(window, text.as_bytes())
                {
                    self.search.from = from + (at + text.len()) as u64;
                    return from + at as u64;
                }
            }
        }
        NOWHERE
    }
}
