//! All that stands around the node elements: the prolog, a wrapper, and the tags of `rdf:RDF`.

use std::collections::BTreeMap;

use super::printer::Printer;
use super::tag::{Breaking, StartTag};
use crate::analysis::Rdf12Use;
use crate::model::instruction_target;
use crate::profile::{Base, Packet};

use crate::xml::escape;

impl Printer<'_> {
    /// The text before the node elements.
    pub(super) fn head(&self) -> String {
        let mut out = String::new();
        if !self.analysis.context.options.is_in_place {
            self.prolog(&mut out);
            self.wrapper_start_tag(&mut out);
        }
        self.rdf_start_tag(&mut out);
        out
    }

    /// The text after the node elements.
    pub fn tail(&self) -> String {
        let mut out = format!("{}</{}>", self.margin, self.rdf_name());
        if self.analysis.context.options.is_in_place {
            return out;
        }
        out.push('\n');
        if let Some(wrapper) = &self.analysis.context.profile.wrapper {
            out.extend(["</", &wrapper.element, ">\n"]);
        }
        if let Some(packet) = self.packet() {
            out.extend(["<?", &packet.close, "?>\n"]);
        }
        out
    }

    fn rdf_name(&self) -> String {
        let names = &self.analysis.names;
        let vocabulary = self.analysis.context.graph.vocabulary;
        let is_default = names.get(vocabulary.description).is_some_and(|(namespace, _)| namespace.is_default);
        if is_default { "RDF".to_owned() } else { format!("{}:RDF", names.rdf) }
    }

    /// The profile's packet, unless the input was RDF/XML that did without.
    fn packet(&self) -> Option<&Packet> {
        let origin = &self.analysis.context.graph.origin;
        let packet = self.analysis.context.profile.packet.as_ref()?;
        let is_wanted = !origin.is_rdfxml || origin.instruction(instruction_target(&packet.open)).is_some();
        is_wanted.then_some(packet)
    }

    fn prolog(&self, out: &mut String) {
        let profile = self.analysis.context.profile;
        let origin = &self.analysis.context.graph.origin;
        if profile.has_declaration {
            out.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        }
        if let Some(packet) = self.packet() {
            out.extend(["<?", &packet.open, "?>\n"]);
        }
        let kept: Vec<&str> =
            profile.kept_instructions.iter().filter_map(|target| origin.instruction(target)).collect();
        let is_replaced =
            |own: &&str| kept.iter().any(|text| instruction_target(text) == instruction_target(own));
        let own = profile.instructions.iter().map(String::as_str).filter(|own| !is_replaced(own));
        for instruction in own.chain(kept.iter().copied()) {
            out.extend(["<?", instruction, "?>\n"]);
        }
        self.doctype(out);
    }

    fn wrapper_start_tag(&self, out: &mut String) {
        let Some(wrapper) = &self.analysis.context.profile.wrapper else { return };
        out.extend(["<", &wrapper.element]);
        if !wrapper.namespace.is_empty() {
            self.declare(
                &[(wrapper.prefix(), wrapper.namespace.as_str())].into(),
                &mut StartTag::default(),
                out,
            );
        }
        out.extend([">\n", &self.margin]);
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
        let outermost = match &profile.wrapper {
            Some(wrapper) => wrapper.element.clone(),
            None => self.rdf_name(),
        };
        out.extend(["<!DOCTYPE ", &outermost, " [\n"]);
        for (name, text) in used {
            out.extend([profile.indent_unit(), "<!ENTITY ", name, " \"", text, "\">\n"]);
        }
        out.push_str("]>\n");
    }

    fn rdf_start_tag(&self, out: &mut String) {
        let mut tag = StartTag::default();
        tag.begin(out);
        out.extend(["<", &self.rdf_name()]);
        self.declare(&self.namespaces.on_root, &mut tag, out);
        if self.states_base() {
            tag.attribute("xml", "base", out, |out| {
                self.iri(self.analysis.iris.base, self.declaration_spelling(), out)
            });
        }
        if let Some(language) = self.derivation.language {
            self.language(language, &mut tag, out);
        }
        self.announce(self.survey.rdf12, Rdf12Use::default(), &mut tag, out);
        if let Some(setting) = self.setting() {
            for (name, value) in &setting.attributes {
                tag.attribute("", name, out, |out| escape::attribute(out, value));
            }
        }
        tag.fit(Breaking::Root, || false, out, |levels, out| self.indent(levels, out));
        let has_gap = self.analysis.context.profile.has_blank_lines && !self.derivation.steps.is_empty();
        out.push_str(if has_gap { ">\n\n" } else { ">\n" });
    }

    pub(super) fn states_base(&self) -> bool {
        let context = self.analysis.context;
        let base = self.analysis.iris.base;
        if base.is_empty() {
            return false;
        }
        match self.setting() {
            Some(setting) => {
                base != setting.base && (context.graph.origin.base.is_some() || self.survey.uses_base)
            }
            None => {
                let is_callers =
                    context.graph.origin.base.is_none() && context.options.base.as_deref() == Some(base);
                let is_left_out = context.profile.base == Base::Implied
                    || (context.profile.base == Base::Given && is_callers);
                self.survey.uses_base && !is_left_out
            }
        }
    }
}
