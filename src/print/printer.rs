//! The printer's state, and the text that every part of a document is made of.

use super::namespaces::NamespacePlan;
use super::survey::Survey;
use super::tag;
use crate::analysis::Analysis;
use crate::graph::TermId;
use crate::model::Setting;
use crate::model::term::Mark;
use crate::rules::{Derivation, Spelling};
use crate::xml::escape;

pub(crate) struct Printer<'a> {
    pub(super) analysis: &'a Analysis<'a>,
    pub(super) derivation: &'a Derivation,
    pub(super) survey: Survey,
    pub(super) namespaces: NamespacePlan<'a>,
    /// What each line of `rdf:RDF` begins with.
    pub(super) margin: String,
}

impl<'a> Printer<'a> {
    /// `margin` is the indentation of the place in a file that the output is for, if there is one.
    pub fn new(analysis: &'a Analysis<'a>, derivation: &'a Derivation, margin: &str) -> Self {
        let context = analysis.context;
        let is_wrapped = context.profile.wrapper.is_some() && !context.options.is_in_place;
        let margin = if is_wrapped { context.profile.indent_unit() } else { margin }.to_owned();
        let survey = Survey::new(analysis, derivation);
        let namespaces = NamespacePlan::new(analysis, &derivation.steps, &survey);
        Self { analysis, derivation, survey, namespaces, margin }
    }

    /// The input's place in its file, if the output is to take it.
    pub(super) fn setting(&self) -> Option<&Setting> {
        let context = self.analysis.context;
        context.graph.origin.setting.as_ref().filter(|_| context.options.is_in_place)
    }

    /// Begins a line that is `depth` levels inside `rdf:RDF`.
    #[inline]
    pub(super) fn indent(&self, depth: usize, out: &mut String) {
        out.push_str(&self.margin);
        tag::repeat(self.analysis.context.profile.indent_unit(), depth, out);
    }

    #[inline]
    pub(super) fn iri(&self, mut text: &str, spelling: Spelling, out: &mut String) {
        if spelling == Spelling::Entity
            && let Some(entity) = self.analysis.entities.find(text)
        {
            out.extend(["&", entity.name, ";"]);
            text = &text[entity.text.len()..];
        }
        escape::attribute(out, text);
    }

    /// A literal's text, with the entities that its author wrote in it.
    #[inline]
    pub(super) fn literal(&self, literal: TermId, escape: impl Fn(&mut String, &str), out: &mut String) {
        let text = self.analysis.context.graph.text(literal);
        let mut done = 0;
        for (part, name) in self.analysis.notes.entities.get(&literal).into_iter().flatten() {
            escape(out, &text[done..part.start]);
            out.extend(["&", name, ";"]);
            done = part.end;
        }
        escape(out, &text[done..]);
    }

    /// Whether a blank line has to follow this comment.
    pub(super) fn is_set_off(&self, index: u32) -> bool {
        matches!(self.analysis.context.graph.marks[index as usize], Mark::Heading { is_set_off: true, .. })
    }

    pub(super) fn mark_text(&self, index: u32) -> &str {
        match &self.analysis.context.graph.marks[index as usize] {
            Mark::Note(_, text) | Mark::Heading { text, .. } | Mark::ParseType(_, text) => text,
            Mark::Written(_, written) => &written.content,
            _ => "",
        }
    }
}
