//! All that stands around the node elements: the prolog, a wrapper, and the tags of `rdf:RDF`.

use std::collections::BTreeMap;

use super::{Printer, namespaces::Bindings, tag::StartTag};
use crate::model::{Setting, instruction_target};
use crate::profile::Base;
use crate::rules::Spelling;
use crate::xml::escape;

impl Printer<'_> {
    /// The text before the node elements, and the text after them.
    pub(super) fn frame(&self) -> (String, String) {
        let (mut head, mut tail) = (String::new(), String::new());
        let is_whole = !self.analysis.context.options.is_in_place;
        let (profile, origin) = (self.analysis.context.profile, &self.analysis.context.graph.origin);
        let packet = profile
            .packet
            .as_ref()
            .filter(|(open, _)| !origin.is_rdfxml || origin.instruction(instruction_target(open)).is_some());
        if is_whole {
            if profile.has_declaration {
                head.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
            }
            let kept = profile.kept_instructions.iter().filter_map(|target| origin.instruction(target));
            for instruction in packet.map(|(open, _)| open.as_str()).into_iter().chain(kept) {
                head.extend(["<?", instruction, "?>\n"]);
            }
            self.doctype(&mut head);
            if let Some((element, namespace)) = &profile.wrapper {
                head.extend(["<", element]);
                let prefix = element.split(':').next().unwrap_or(element);
                StartTag::default()
                    .attribute("xmlns", prefix, &mut head, |out| escape::attribute(out, namespace));
                head.extend([">\n", &self.margin]);
            }
        }
        self.rdf_start_tag(&mut head);
        tail.extend([&self.margin, "</", &self.analysis.names.rdf, ":RDF>"]);
        if is_whole {
            tail.push('\n');
            tail.extend(profile.wrapper.iter().flat_map(|(element, _)| ["</", element, ">\n"]));
            tail.extend(packet.iter().flat_map(|(_, close)| ["<?", close, "?>\n"]));
        }
        (head, tail)
    }

    fn doctype(&self, out: &mut String) {
        let mut used = BTreeMap::new();
        for ((&text, name), &is_used) in self.analysis.entities.names.iter().zip(&self.survey.uses_entity) {
            if is_used {
                used.insert(name.as_str(), text);
            }
        }
        if used.is_empty() {
            return;
        }
        let profile = self.analysis.context.profile;
        let outermost = profile
            .wrapper
            .as_ref()
            .map_or_else(|| format!("{}:RDF", self.analysis.names.rdf), |(element, _)| element.clone());
        out.extend(["<!DOCTYPE ", &outermost, " [\n"]);
        for (name, text) in used {
            super::tag::spaces(profile.indent, out);
            out.extend(["<!ENTITY ", name, " \"", text, "\">\n"]);
        }
        out.push_str("]>\n");
    }

    /// It always has one attribute a line, so that a new prefix is one line in a diff.
    fn rdf_start_tag(&self, out: &mut String) {
        let (names, mut tag) = (&self.analysis.names, StartTag::default());
        tag.begin(out);
        out.extend(["<", &names.rdf, ":RDF"]);
        self.declare(&self.namespaces.on_root, &mut tag, out);
        if self.states_base() {
            tag.attribute("xml", "base", out, |out| {
                self.iri(self.analysis.iris.base, self.declaration_spelling(), out)
            });
        }
        if let Some(language) = self.derivation.language {
            self.language(language, &mut tag, out);
        }
        let version = if self.survey.uses_triple_terms {
            Some("1.2")
        } else {
            self.survey.uses_directions.then_some("1.2-basic")
        };
        if let Some(version) = version {
            tag.attribute(&names.rdf, "version", out, |out| out.push_str(version));
        }
        if self.survey.uses_directions {
            tag.attribute(&names.its, "version", out, |out| out.push_str("2.0"));
        }
        for (name, value) in self.setting().iter().flat_map(|setting| &setting.attributes) {
            tag.attribute("", name, out, |out| escape::attribute(out, value));
        }
        tag.fit(0, out, |out| self.indent(2, out));
        let has_gap = self.analysis.context.profile.has_blank_lines && !self.derivation.steps.is_empty();
        out.push_str(if has_gap { ">\n\n" } else { ">\n" });
    }

    /// The input's place in its file, if the output is to take it.
    fn setting(&self) -> Option<&Setting> {
        let context = self.analysis.context;
        context.graph.origin.settings.first().filter(|_| context.options.is_in_place)
    }

    pub(super) fn states_base(&self) -> bool {
        let (context, base) = (self.analysis.context, self.analysis.iris.base);
        match self.setting() {
            _ if base.is_empty() => false,
            Some(setting) => {
                base != setting.base && (context.graph.origin.base.is_some() || self.survey.uses_base)
            }
            None => self.survey.uses_base && context.profile.base != Base::Implied,
        }
    }

    fn declaration_spelling(&self) -> Spelling {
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
