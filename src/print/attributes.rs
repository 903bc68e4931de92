//! The attributes of a start tag, and its namespace declarations.

use super::namespaces::Bindings;
use super::printer::Printer;
use super::tag::StartTag;
use crate::analysis::Rdf12Use;
use crate::graph::TagId;
use crate::model::term::{Mark, Tag};
use crate::rules::{Spelling, Step, datatype};
use crate::xml::escape;

impl Printer<'_> {
    /// Writes the step if it is an attribute, and says whether it was.
    #[inline]
    pub(super) fn attribute(&self, step: Step, tag: &mut StartTag, out: &mut String) -> bool {
        let graph = self.analysis.context.graph;
        let names = &self.analysis.names;
        let iris = &self.analysis.iris;
        let rdf = names.rdf.as_str();
        match step {
            Step::Iri(key, spelling, iri) => tag.attribute(rdf, key.name(), out, |out| {
                let relative = if spelling == Spelling::Relative { iris.relative(iri) } else { None };
                self.iri(relative.unwrap_or_else(|| graph.text(iri)), spelling, out);
            }),
            Step::Fragment(key, iri) => tag.attribute(rdf, key.name(), out, |out| {
                escape::attribute(out, iris.fragment(iri).unwrap_or(""))
            }),
            Step::Label(key, node) => tag.attribute(rdf, key.name(), out, |out| match self.window() {
                Some(window) => self.label_in_stream(window, node, out),
                None => self.survey.labels.write(node, out),
            }),
            Step::Datatype(spelling, id) => {
                tag.attribute(rdf, "datatype", out, |out| self.iri(datatype(graph, id), spelling, out))
            }
            Step::Language(language) => self.language(language, tag, out),
            Step::Direction(direction) => {
                tag.attribute(&names.its, "dir", out, |out| out.push_str(direction.as_str()))
            }
            Step::ParseType(parse_type) => {
                tag.attribute(rdf, "parseType", out, |out| out.push_str(parse_type.name()))
            }
            Step::OtherParseType(index) => {
                tag.attribute(rdf, "parseType", out, |out| escape::attribute(out, self.mark_text(index)))
            }
            Step::Property(triple) => {
                let triple = graph.triples[triple as usize];
                if let Some((namespace, local)) = names.get(triple.predicate) {
                    tag.attribute(&namespace.prefix, local, out, |out| {
                        self.literal(triple.object, escape::attribute, out)
                    });
                }
            }
            Step::WrittenContext(index) => self.written_context(index, tag, out),
            Step::Open(_)
            | Step::Written(_)
            | Step::Close(_)
            | Step::Text(_)
            | Step::Markup(_)
            | Step::Note(_)
            | Step::Remark(_) => return false,
        }
        true
    }

    #[inline]
    pub(super) fn language(&self, language: TagId, tag: &mut StartTag, out: &mut String) {
        let language = match self.analysis.context.graph.terms.tag(language) {
            Tag::Language(language, _) => language,
            Tag::Plain | Tag::Datatype(_) => "",
        };
        tag.attribute("xml", "lang", out, |out| escape::attribute(out, language));
    }

    /// Announces the parts of RDF 1.2 that an element uses, and does not inherit.
    pub(super) fn announce(&self, used: Rdf12Use, inherited: Rdf12Use, tag: &mut StartTag, out: &mut String) {
        let names = &self.analysis.names;
        if let Some(version) = used.or(inherited).version()
            && inherited.version() != Some(version)
        {
            tag.attribute(&names.rdf, "version", out, |out| out.push_str(version));
        }
        if used.directions && !inherited.directions {
            tag.attribute(&names.its, "version", out, |out| out.push_str("2.0"));
        }
    }

    fn written_context(&self, index: u32, tag: &mut StartTag, out: &mut String) {
        let Mark::Written(_, written) = &self.analysis.context.graph.marks[index as usize] else { return };
        if let Some(language) = &written.language {
            tag.attribute("xml", "lang", out, |out| out.push_str(language));
        }
        let bindings = written.bindings.iter().map(|(prefix, iri)| (prefix.as_str(), iri.as_str()));
        self.declare(
            &bindings.filter(|&binding| !self.namespaces.holds_everywhere(binding)).collect(),
            tag,
            out,
        );
    }

    pub(super) fn declaration_spelling(&self) -> Spelling {
        if self.setting().is_some_and(|setting| setting.declares_by_entity) {
            Spelling::Entity
        } else {
            Spelling::Full
        }
    }

    pub(super) fn declare(&self, bindings: &Bindings<'_>, tag: &mut StartTag, out: &mut String) {
        for &(name, namespace) in bindings {
            let (prefix, local) = if name.is_empty() { ("", "xmlns") } else { ("xmlns", name) };
            tag.attribute(prefix, local, out, |out| self.iri(namespace, self.declaration_spelling(), out));
        }
    }
}
