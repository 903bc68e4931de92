//! The elements inside `rdf:RDF`.

use super::{Printer, survey::Piece, tag::StartTag};
use crate::graph::{Graph, TagId, TermId};
use crate::model::term::{Mark, Tag};
use crate::model::vocab;
use crate::profile::Declarations;
use crate::rules::{Key, ParseType, Spelling, Step};
use crate::xml::escape;

pub(super) fn datatype(graph: &Graph, tag: TagId) -> &str {
    if let Tag::Datatype(datatype) = graph.terms.tag(tag) { datatype } else { vocab::XSD_STRING }
}

impl Printer<'_> {
    pub(super) fn piece(&self, piece: &Piece, out: &mut String) {
        let profile = self.analysis.context.profile;
        let (steps, mut tag) = (&self.derivation.steps, StartTag::default());
        let (mut at, mut depth) = (piece.steps.start, piece.depth);
        while at < piece.steps.end {
            tag.begin(out);
            let (start, step) = (at, steps[at]);
            at += 1;
            match step {
                Step::Open(name) => {
                    self.indent(depth + 1, out);
                    out.push('<');
                    self.element_name(name, out);
                    while self.attribute(steps[at], &mut tag, out) {
                        at += 1;
                    }
                    if depth == 0 && profile.declarations == Declarations::Node {
                        self.declare(&self.namespaces.on_node(self.analysis, steps, start), &mut tag, out);
                    }
                    let content = steps[at];
                    out.push_str(if matches!(content, Step::Close(_)) { "/>" } else { ">" });
                    tag.fit(profile.width, out, |out| self.indent(depth + 3, out));
                    match content {
                        Step::Close(_) => at += 1,
                        Step::Text(literal) | Step::Markup(literal) => {
                            self.content(content, literal, out);
                            self.end_tag(name, out);
                            at += 2;
                        }
                        _ => depth += 1,
                    }
                }
                Step::Close(name) => {
                    self.indent(depth, out);
                    self.end_tag(name, out);
                    depth -= 1;
                }
                Step::Note(index) => {
                    self.indent(depth + 1, out);
                    out.push_str(self.mark_text(index));
                }
                // Attributes and text are read with their start tag.
                _ => continue,
            }
            out.push('\n');
            let is_last = at == steps.len();
            if depth == 0 && profile.has_blank_lines && (is_last || !matches!(step, Step::Note(_))) {
                out.push('\n');
            }
        }
    }

    #[inline]
    fn element_name(&self, name: TermId, out: &mut String) {
        if let Some((namespace, local)) = self.analysis.names.get(name) {
            if !namespace.is_default {
                out.push_str(&namespace.prefix);
                out.push(':');
            }
            out.push_str(local);
        }
    }

    #[inline]
    fn end_tag(&self, name: TermId, out: &mut String) {
        out.push_str("</");
        self.element_name(name, out);
        out.push('>');
    }

    #[inline]
    fn content(&self, step: Step, literal: TermId, out: &mut String) {
        match step {
            Step::Markup(_) => out.push_str(self.analysis.context.graph.text(literal)),
            _ => self.literal(literal, escape::text, out),
        }
    }

    /// Writes the step if it is an attribute, and says whether it was.
    #[inline]
    fn attribute(&self, step: Step, tag: &mut StartTag, out: &mut String) -> bool {
        let (graph, names, iris) = (self.analysis.context.graph, &self.analysis.names, &self.analysis.iris);
        tag.is_identified |=
            !tag.has_attributes() && matches!(step, Step::Iri(..) | Step::Fragment(..) | Step::Label(..));
        let rdf = names.rdf.as_str();
        match step {
            Step::Iri(key, spelling, iri) => tag.attribute(rdf, key.name(), out, |out| {
                let relative = (spelling == Spelling::Relative).then(|| iris.relative(iri)).flatten();
                self.iri(relative.unwrap_or_else(|| graph.text(iri)), spelling, out);
            }),
            Step::Fragment(key, iri) => tag.attribute(rdf, key.name(), out, |out| {
                escape::attribute(out, iris.fragment(iri).unwrap_or(""))
            }),
            Step::Label(key, node) => {
                tag.attribute(rdf, key.name(), out, |out| self.survey.labels.write(node, out))
            }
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
            Step::Open(_) | Step::Close(_) | Step::Text(_) | Step::Markup(_) | Step::Note(_) => return false,
        }
        true
    }

    #[inline]
    pub(super) fn language(&self, language: TagId, tag: &mut StartTag, out: &mut String) {
        let language = if let Tag::Language(language, _) = self.analysis.context.graph.terms.tag(language) {
            language
        } else {
            ""
        };
        tag.attribute("xml", "lang", out, |out| escape::attribute(out, language));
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
    fn literal(&self, literal: TermId, escape: impl Fn(&mut String, &str), out: &mut String) {
        let (text, mut done) = (self.analysis.context.graph.text(literal), 0);
        for (part, name) in self.analysis.notes.entities.get(&literal).into_iter().flatten() {
            escape(out, &text[done..part.start]);
            out.extend(["&", name, ";"]);
            done = part.end;
        }
        escape(out, &text[done..]);
    }

    fn mark_text(&self, index: u32) -> &str {
        match &self.analysis.context.graph.marks[index as usize] {
            Mark::Note(_, text) | Mark::ParseType(_, text) => text,
            _ => "",
        }
    }
}

impl Key {
    #[inline]
    fn name(self) -> &'static str {
        match self {
            Self::About => "about",
            Self::AboutEach => "aboutEach",
            Self::Annotation => "annotation",
            Self::AnnotationNodeId => "annotationNodeID",
            Self::BagId => "bagID",
            Self::Id => "ID",
            Self::NodeId => "nodeID",
            Self::Resource => "resource",
        }
    }
}

impl ParseType {
    fn name(self) -> &'static str {
        match self {
            Self::Collection => "Collection",
            Self::DamlCollection => "daml:collection",
            Self::Literal => "Literal",
            Self::Resource => "Resource",
            Self::Triple => "Triple",
        }
    }
}
