//! Statements as Turtle: short and with labels for a person, in full for a program.

use super::statements::Statement;
use crate::analysis::Outline;
use crate::compare::alignment::Alignment;
use crate::compare::captions::Captions;
use crate::compare::sides::{Both, Side};
use crate::graph::TermId;
use crate::turtle::{Naming, Prefixes, Printer, terms};

pub(super) struct Speller<'a> {
    pub alignment: &'a Alignment<'a>,
    pub outlines: &'a Both<Outline<'a>>,
    pub prefixes: Prefixes<'a>,
    pub captions: Captions<'a>,
}

impl Speller<'_> {
    /// With its prefix, and its label if it is opaque.
    pub fn name(&self, iri: &str) -> String {
        let mut name = String::new();
        self.prefixes.push_iri(iri, &mut name);
        self.captions.push(iri, &mut name);
        name
    }

    /// The lines that stand under the heading of a term, so a property has no subject.
    pub fn for_person(&self, side: Side, statement: Statement) -> Vec<String> {
        let mut lines = Vec::new();
        let names = Names { speller: self, side, is_for_person: true };
        let mut printer =
            Printer::new(&self.outlines[side], &names, |line: &str| lines.push(line.to_owned()));
        match statement {
            Statement::Property(triple) => printer.verb_and_object(triple, 0),
            Statement::Tree(root) => printer.triples(root),
        }
        printer.end("");
        lines
    }

    /// A Turtle document of one line.
    pub fn for_program(&self, side: Side, statement: Statement) -> String {
        let mut text = String::new();
        let names = Names { speller: self, side, is_for_person: false };
        let mut printer =
            Printer::new(&self.outlines[side], &names, |line: &str| text.extend([line.trim_start(), " "]));
        match statement {
            Statement::Property(triple) => {
                printer.term(triple.subject);
                printer.end("");
                printer.verb_and_object(triple, 0);
            }
            Statement::Tree(root) => printer.triples(root),
        }
        printer.end("");
        text + "."
    }
}

struct Names<'a> {
    speller: &'a Speller<'a>,
    side: Side,
    is_for_person: bool,
}

impl Naming for Names<'_> {
    fn iri(&self, iri: TermId, out: &mut String) {
        self.datatype(self.speller.alignment.graph(self.side).text(iri), out);
    }

    fn datatype(&self, iri: &str, out: &mut String) {
        if self.is_for_person {
            out.push_str(&self.speller.name(iri));
        } else {
            terms::push_iri(iri, None, out);
        }
    }

    fn label(&self, node: TermId, out: &mut String) {
        out.push_str(&self.speller.alignment.label(self.side, node));
    }

    /// A line of a string could pass for a line of the report.
    fn has_long_strings(&self) -> bool {
        false
    }
}
