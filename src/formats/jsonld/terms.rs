//! The terms of each triple: resolved against the real base, and checked for what the parser lets pass.

use std::io::Read;

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple, vocab::rdf};

use super::{JsonTriples, stand_in};
use crate::diagnostics::{ProblemKind, quoted};
use crate::model::iri;
use crate::parse::NOWHERE;
use crate::profile::well_known_prefixes;

impl<R: Read> JsonTriples<R> {
    pub(super) fn settle_terms(&mut self, triple: &mut Triple) {
        if let NamedOrBlankNode::NamedNode(subject) = &mut triple.subject {
            self.settle_iri(subject);
        }
        self.settle_iri(&mut triple.predicate);
        match &mut triple.object {
            Term::NamedNode(object) => self.settle_iri(object),
            Term::Literal(literal) => self.settle_literal(literal),
            Term::BlankNode(_) | Term::Triple(_) => {}
        }
    }

    fn settle_literal(&mut self, literal: &mut Literal) {
        let datatype = literal.datatype();
        if literal.language().is_none() && (datatype == rdf::LANG_STRING || datatype == rdf::DIR_LANG_STRING)
        {
            let at = self.find(datatype.as_str());
            let help = "give it a language tag in place of the datatype";
            self.faults.tolerate(ProblemKind::InvalidLiteral, at, help, || {
                format!("{} has the datatype {datatype}, and no language", quoted(literal.value()))
            });
        } else if !iri::is_plainly_valid(datatype.as_str()) {
            let mut datatype = datatype.into_owned();
            self.settle_iri(&mut datatype);
            *literal = Literal::new_typed_literal(literal.value(), datatype);
        }
    }

    fn settle_iri(&mut self, node: &mut NamedNode) {
        let read = node.as_str();
        if self.options.base.is_empty() && stand_in::is_appended(read) {
            let written = stand_in::resolve("", read);
            let at = self.find(&written);
            self.faults.note(ProblemKind::MissingBase, at, || {
                format!("{} is appended to the document's own IRI, which is not known, so it was read as a relative reference; give the input a base", quoted(&written))
            });
        }
        if stand_in::is_under(read) {
            *node = NamedNode::new_unchecked(self.resolve(read));
        } else if iri::apparent_prefix(read).is_some_and(|prefix| self.is_prefix(prefix)) {
            let at = self.find(read);
            self.faults.note(ProblemKind::PrefixedName, at, || {
                format!(
                    "{} was read as an IRI, although it looks like a prefixed name; declare the prefix",
                    quoted(read)
                )
            });
        }
    }

    fn is_prefix(&self, name: &str) -> bool {
        /// This is asked for each IRI of an unusual scheme, and the parser can only list its prefixes.
        const MOST: usize = 1000;
        self.quads.prefixes().take(MOST).chain(well_known_prefixes()).any(|(known, _)| known == name)
    }

    /// The parser tells no term's place, so it is looked for in the text: all of it, or else the part
    /// that a prefix would leave.
    pub(super) fn find(&mut self, term: &str) -> u64 {
        /// The window can hold a whole document, and one search goes only so far.
        const REACH: usize = 256 << 10;
        if !self.faults.wants_places() {
            return NOWHERE;
        }
        let tape = self.tape.lock();
        let start = tape.range().start;
        let local = &term[iri::stem(term).len()..];
        // The text after the last find is the likelier place, so the end of the window is the last resort.
        for from in [self.searched.max(start), start.max(tape.range().end.saturating_sub(REACH as u64))] {
            let (_, window) = tape.split_at(from);
            let window = &window[..window.len().min(REACH)];
            for text in [term, local] {
                if !text.is_empty()
                    && let Some(at) = memchr::memmem::find(window, text.as_bytes())
                {
                    self.searched = from + (at + text.len()) as u64;
                    return from + at as u64;
                }
            }
        }
        NOWHERE
    }
}
