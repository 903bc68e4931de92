//! Turtle, with prefixed names and one statement for each subject.
//!
//! oxttl's writer tries every prefix on every IRI, which is quadratic in a file with many.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Bound;

use oxrdf::vocab::{rdf, xsd};
use oxrdf::{LiteralRef, NamedNode, NamedOrBlankNode, TermRef, TripleRef};

use super::{Prefix, iri, names};

/// Writes triples that a [`Legaliser`](super::legaliser::Legaliser) has passed.
pub(super) struct TurtleWriter<'a, W> {
    out: W,
    /// The prefix of each namespace.
    prefixes: BTreeMap<&'a [u8], &'a str>,
    /// The subject and predicate of the last triple.
    last: Option<(NamedOrBlankNode, NamedNode)>,
    /// The text that is about to be written.
    text: String,
}

impl<'a, W: Write> TurtleWriter<'a, W> {
    /// Of two prefixes with one name or one namespace, the earlier wins. One that Turtle cannot
    /// declare is left out.
    pub fn new(prefixes: &'a [Prefix], out: W) -> Self {
        let (mut seen_names, mut seen_namespaces) = (HashSet::new(), HashSet::new());
        let mut usable = Vec::new();
        for (name, namespace) in prefixes {
            let is_valid = names::is_prefix(name) && iri::is_valid(namespace, false);
            if is_valid && seen_names.insert(name) && seen_namespaces.insert(namespace) {
                usable.push((name, namespace));
            }
        }
        usable.sort_by_key(|&(name, namespace)| (Reverse(namespace.len()), name));

        let mut writer = Self { out, prefixes: BTreeMap::new(), last: None, text: String::new() };
        for (name, namespace) in usable {
            writer.prefixes.insert(namespace.as_bytes(), name);
            writer.text.extend(["@prefix ", name, ": <", namespace, "> .\n"]);
        }
        writer
    }

    pub fn write(&mut self, triple: TripleRef<'_>) -> io::Result<()> {
        match &mut self.last {
            Some((subject, predicate)) if subject.as_ref() == triple.subject => {
                if *predicate == triple.predicate {
                    self.text.push_str(" ,");
                } else {
                    *predicate = triple.predicate.into_owned();
                    self.text.push_str(" ;\n\t");
                    self.verb(triple);
                }
            }
            _ => self.begin_statement(triple),
        }
        self.text.push(' ');
        self.term(triple.object);
        self.out.write_all(self.text.as_bytes())?;
        self.text.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        if self.last.is_some() {
            self.out.write_all(b" .\n")?;
        }
        self.out.flush()
    }

    fn begin_statement(&mut self, triple: TripleRef<'_>) {
        if self.last.is_some() {
            self.text.push_str(" .\n");
        }
        self.last = Some((triple.subject.into_owned(), triple.predicate.into_owned()));
        self.term(triple.subject.into());
        self.text.push(' ');
        self.verb(triple);
    }

    fn verb(&mut self, triple: TripleRef<'_>) {
        if triple.predicate == rdf::TYPE { self.text.push('a') } else { self.iri(triple.predicate.as_str()) }
    }

    fn term(&mut self, term: TermRef<'_>) {
        match term {
            TermRef::NamedNode(node) => self.iri(node.as_str()),
            TermRef::BlankNode(node) => self.text.extend(["_:", node.as_str()]),
            TermRef::Literal(literal) => self.literal(literal),
            TermRef::Triple(triple) => {
                self.text.push_str("<<( ");
                self.term(triple.subject.as_ref().into());
                self.text.push(' ');
                self.iri(triple.predicate.as_str());
                self.text.push(' ');
                self.term(triple.object.as_ref());
                self.text.push_str(" )>>");
            }
        }
    }

    fn literal(&mut self, literal: LiteralRef<'_>) {
        // Writing to a string cannot fail.
        if literal.language().is_some() || literal.datatype() == xsd::STRING {
            let _ = write!(self.text, "{literal}");
        } else if needs_no_quotes(literal) {
            self.text.push_str(literal.value());
        } else {
            let _ = write!(self.text, "{}^^", LiteralRef::new_simple_literal(literal.value()));
            self.iri(literal.datatype().as_str());
        }
    }

    fn iri(&mut self, iri: &str) {
        let start = self.text.len();
        if let Some((prefix, local)) = self.cut(iri) {
            self.text.extend([prefix, ":"]);
            if names::push_local(local, &mut self.text) {
                return;
            }
        }
        self.text.truncate(start);
        self.text.extend(["<", iri, ">"]);
    }

    /// The prefix of the longest namespace that the IRI begins with, and the rest of the IRI.
    fn cut<'i>(&self, iri: &'i str) -> Option<(&'a str, &'i str)> {
        let mut start = iri.as_bytes();
        loop {
            // If the nearest namespace in sorted order does not fit, any that does is a beginning of both.
            let up_to_start = (Bound::Unbounded, Bound::Included(start));
            let (namespace, prefix) = self.prefixes.range::<[u8], _>(up_to_start).next_back()?;
            if start.starts_with(namespace) {
                return Some((prefix, &iri[namespace.len()..]));
            }
            let shared = start.iter().zip(*namespace).take_while(|(a, b)| a == b).count();
            start = &start[..shared];
        }
    }
}

/// Whether the bare text reads back as this literal: `BooleanLiteral`, `INTEGER`, `DECIMAL` or `DOUBLE`.
fn needs_no_quotes(literal: LiteralRef<'_>) -> bool {
    fn unsigned(number: &str) -> &str {
        number.strip_prefix(['+', '-']).unwrap_or(number)
    }
    let are_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let is_whole = |text: &str| !text.is_empty() && are_digits(text);
    let number = unsigned(literal.value());
    match literal.datatype() {
        xsd::BOOLEAN => matches!(literal.value(), "true" | "false"),
        xsd::INTEGER => is_whole(number),
        xsd::DECIMAL => {
            number.split_once('.').is_some_and(|(whole, part)| are_digits(whole) && is_whole(part))
        }
        xsd::DOUBLE => number.split_once(['e', 'E']).is_some_and(|(mantissa, exponent)| {
            is_whole(&mantissa.replacen('.', "", 1)) && is_whole(unsigned(exponent))
        }),
        _ => false,
    }
}
