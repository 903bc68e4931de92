//! The attribute productions.

use super::document::needs_rdf12;
use super::given::{Attr, AttrSet, AttrValue, Given, LEFT_OUT};
use super::machine::{Machine, Reading};
use super::names::{check_language, trimmed};
use super::observer::Observer;
use super::open::{ArenaTerm, StatedVersion};
use crate::diagnostics::{Fault, Faults, ProblemKind, quoted};
use crate::model::term::{Direction, Span, Term};
use crate::model::{Syntax, iri, vocab};
use crate::xml::{Attribute, Element, chars};

const REIFIERS: AttrSet = AttrSet::of(&[Attr::Annotation, Attr::AnnotationNodeId]);

/// What an attribute's name makes of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum AttrClass {
    Syntax(Attr),
    /// `xml:base`, `xml:lang`, `rdf:version`, `its:dir` and `its:version`.
    Scope,
    /// The specification has readers skip it.
    Reserved,
    Unqualified,
    Forbidden,
}

impl<O: Observer> Machine<O> {
    #[inline]
    pub(super) fn classify(&self, &Attribute { name, value, .. }: &Attribute<'_>) -> AttrClass {
        let is_version = || name.local == "version" && matches!(value, "1.1" | "1.2" | "1.2-basic");
        if self.is_rdf(name.namespace) {
            return match Attr::of(name.local) {
                Some(attr) => AttrClass::Syntax(attr),
                None if is_version() => AttrClass::Scope,
                None if vocab::rdf::is_syntax_name(name.local) => AttrClass::Forbidden,
                None => AttrClass::Syntax(Attr::Property),
            };
        }
        match (name.namespace, name.local) {
            (vocab::XML, "base" | "lang") | (vocab::ITS, "dir" | "version") => AttrClass::Scope,
            _ if chars::is_reserved(name.qualified) => AttrClass::Reserved,
            ("", _) if is_version() && self.options.syntax == Syntax::Rdf12 => AttrClass::Scope,
            ("", "type") => AttrClass::Syntax(Attr::Property),
            ("", "about" | "ID" | "resource" | "parseType" | "bagID" | "aboutEach" | "aboutEachPrefix") => {
                Attr::of(name.local).map_or(AttrClass::Unqualified, AttrClass::Syntax)
            }
            ("", _) => AttrClass::Unqualified,
            _ => AttrClass::Syntax(Attr::Property),
        }
    }

    /// Sorts the attributes of a node element or property element into `given`, and applies those of its scope.
    pub(super) fn attributes<'a>(
        &mut self,
        element: &Element<'a>,
        given: &mut Given<'a>,
        faults: &mut Faults,
    ) {
        let mut has_its = false;
        for attribute in element.attributes() {
            let Attribute { name, value, at } = attribute;
            match self.classify(&attribute) {
                AttrClass::Syntax(attr) => {
                    if attr != Attr::Property && given.get(attr).is_some_and(|earlier| earlier.text != value)
                    {
                        let message = format!("{} stands twice, with and without its prefix", name.local);
                        faults.recover(Fault::grammar(at, message, "remove one of them"), LEFT_OUT);
                        continue;
                    }
                    given.set(attr, AttrValue { text: value, at });
                    self.note_unqualified(&attribute, faults);
                }
                AttrClass::Scope => {
                    has_its |= name.namespace == vocab::ITS;
                    self.scope_attr(&attribute, faults);
                }
                AttrClass::Forbidden => {
                    let message = format!("{} cannot be an attribute", name.qualified);
                    faults.recover(Fault::grammar(at, message, "write it as an element"), LEFT_OUT);
                }
                class @ (AttrClass::Reserved | AttrClass::Unqualified) => ignore(&attribute, class, faults),
            }
        }
        if has_its {
            self.check_direction(element, faults);
        }
    }

    /// Whether the element has an attribute that names a node.
    pub(super) fn has_identifier(&self, element: &Element<'_>) -> bool {
        let mut classes = element.attributes().map(|attribute| self.classify(&attribute));
        classes.any(|class| matches!(class, AttrClass::Syntax(Attr::About | Attr::Id | Attr::NodeId)))
    }

    #[inline]
    fn note_unqualified(&self, &Attribute { name, at, .. }: &Attribute<'_>, faults: &mut Faults) {
        if name.namespace.is_empty() && self.options.syntax != Syntax::Rdf1999 {
            faults.note(ProblemKind::UnqualifiedName, at, || {
                format!("the attribute {0} has no prefix, and was read as rdf:{0}", name.local)
            });
        }
    }

    pub(super) fn rdf_attributes(&mut self, element: &Element<'_>, faults: &mut Faults) {
        for attribute in element.attributes() {
            match self.classify(&attribute) {
                AttrClass::Scope => self.scope_attr(&attribute, faults),
                _ if self.options.is_faithful => self.observer.rdf_attribute(&attribute),
                class => ignore(&attribute, class, faults),
            }
        }
        self.keep_base();
        self.check_direction(element, faults);
    }

    /// The RDF inside a wrapper inherits its base and language.
    pub(super) fn wrapper_attributes(&mut self, element: &Element<'_>) {
        for attribute in element.attributes().filter(|attribute| attribute.name.namespace == vocab::XML) {
            // A wrapper's own mistakes are not the RDF's.
            self.scope_attr(&attribute, &mut Faults::default());
        }
    }

    /// `scopeAttr = xml:base | xml:lang | rdf:version | its:dir | its:version`
    fn scope_attr(&mut self, attribute: &Attribute<'_>, faults: &mut Faults) {
        let &Attribute { name, value, at } = attribute;
        self.note_unqualified(attribute, faults);
        let mut scope = self.open.inherited();
        match name.local {
            "base" => {
                let base = self.iri(AttrValue { text: value, at }, faults).of(&self.arena).to_owned();
                scope.base = Span::push(&mut self.arena, &iri::as_base(base));
            }
            "lang" => {
                check_language(value, at, faults);
                scope.language = Span::push(&mut self.arena, value);
            }
            "dir" => {
                scope.direction = match value {
                    "ltr" => Some(Direction::Ltr),
                    "rtl" => Some(Direction::Rtl),
                    "" => None,
                    _ => {
                        let message = format!("{} is not a base direction", quoted(value));
                        return faults.recover(Fault::grammar(at, message, "write ltr or rtl"), LEFT_OUT);
                    }
                }
            }
            "version" if name.namespace != vocab::ITS => {
                scope.version = match value {
                    "1.2" => StatedVersion::Full,
                    "1.2-basic" => StatedVersion::Basic,
                    _ => StatedVersion::Unstated,
                }
            }
            _ => {}
        }
        if let Some(frame) = self.open.frames.last_mut() {
            frame.inherited = scope;
        }
    }

    fn check_direction(&self, element: &Element<'_>, faults: &mut Faults) {
        for Attribute { name, at, .. } in element.attributes() {
            if name.namespace != vocab::ITS || !matches!(name.local, "dir" | "version") {
                continue;
            }
            if self.open.inherited().version == StatedVersion::Unstated {
                faults.note(ProblemKind::MissingVersion, at, || {
                    format!("{} was ignored, as the specification demands; add rdf:version=\"1.2\" to rdf:RDF to keep it", name.qualified)
                });
            } else if let Err(fault) = self.require_rdf12(at, name.qualified) {
                faults.recover(fault, LEFT_OUT);
            }
        }
    }

    pub(super) fn has_rdf12(&self) -> bool {
        cfg!(feature = "rdf-12") && self.options.syntax == Syntax::Rdf12
    }

    pub(super) fn require_rdf12(&self, at: u64, what: &str) -> Reading {
        if self.has_rdf12() { Ok(()) } else { Err(needs_rdf12(at, what)) }
    }

    pub(super) fn note_newer_syntax(&self, at: u64, what: &str, faults: &mut Faults) {
        if self.options.syntax == Syntax::Rdf1999 {
            let help = "read the file as today's RDF/XML";
            faults.tolerate(ProblemKind::NewerSyntax, at, help, || {
                format!("{what} is newer than the syntax of 1999")
            });
        }
    }

    /// `idAttr = attribute(rdf:ID)`: a fragment of the base, which a document may make only once.
    pub(super) fn id_attr(&mut self, AttrValue { text, at }: AttrValue<'_>, faults: &mut Faults) -> Span {
        let text = trimmed(text, at, faults);
        let base = self.open.inherited().base;
        let start = self.arena.len();
        self.arena
            .extend_from_within(base.start..base.start + iri::without_fragment(base.of(&self.arena)).len());
        self.arena.extend(["#", text]);
        if !chars::is_ncname(text) {
            let help = "begin it with a letter or \"_\", or use rdf:about";
            faults.tolerate(ProblemKind::InvalidId, at, help, || {
                format!("the ID {} is not an XML name", quoted(text))
            });
        }
        if self.identifiers.is_repeated_id(&self.arena[start..], faults.is_strict()) {
            let help = "use rdf:about to say more about the same resource";
            faults.tolerate(ProblemKind::RepeatedId, at, help, || {
                format!("the ID {} stands twice", quoted(text))
            });
        }
        Span::since(start, &self.arena)
    }

    /// `nodeIdAttr = attribute(rdf:nodeID)`
    pub(super) fn node_id_attr(
        &mut self,
        AttrValue { text, at }: AttrValue<'_>,
        faults: &mut Faults,
    ) -> ArenaTerm {
        self.note_newer_syntax(at, "rdf:nodeID", faults);
        if !chars::is_ncname(text) {
            let help = "begin it with a letter or \"_\"";
            faults.tolerate(ProblemKind::InvalidId, at, help, || {
                format!("the node ID {} is not an XML name", quoted(text))
            });
        }
        if self.details.origin.wrapper.is_some()
            && self.identifiers.is_shared_label(text, self.outside.blocks)
        {
            faults.note(ProblemKind::SharedNodeId, at, || {
                format!(
                    "the node ID {} is in an earlier rdf:RDF too, and both are one node; if these are separate records, put each in a file of its own",
                    quoted(text)
                )
            });
        }
        Term::Labelled(Span::push(&mut self.arena, text))
    }

    /// `aboutAttr = attribute(rdf:about)`
    pub(super) fn about_attr(&mut self, value: AttrValue<'_>, faults: &mut Faults) -> ArenaTerm {
        Term::Iri(self.iri(value, faults))
    }

    /// `resourceAttr = attribute(rdf:resource)`
    pub(super) fn resource_attr(&mut self, value: AttrValue<'_>, faults: &mut Faults) -> ArenaTerm {
        self.mark_absolute(value.text);
        Term::Iri(self.iri(value, faults))
    }

    /// `datatypeAttr = attribute(rdf:datatype)`
    pub(super) fn datatype_attr(&mut self, value: AttrValue<'_>, faults: &mut Faults) -> Span {
        self.note_newer_syntax(value.at, "rdf:datatype", faults);
        self.iri(value, faults)
    }

    /// `annotationAttr = attribute(rdf:annotation) | attribute(rdf:annotationNodeID)`
    pub(super) fn annotation_attr(
        &mut self,
        given: &mut Given<'_>,
        faults: &mut Faults,
    ) -> Option<Box<ArenaTerm>> {
        given.keep_one_of(REIFIERS, faults);
        let (at, reifier) = match (given.get(Attr::Annotation), given.get(Attr::AnnotationNodeId)) {
            (Some(value), _) => (value.at, Term::Iri(self.iri(value, faults))),
            (_, Some(value)) => (value.at, self.node_id_attr(value, faults)),
            _ => return None,
        };
        if let Err(fault) = self.require_rdf12(at, "an annotation") {
            faults.recover(fault, LEFT_OUT);
            return None;
        }
        Some(Box::new(reifier))
    }
}

fn ignore(&Attribute { name, at, .. }: &Attribute<'_>, class: AttrClass, faults: &mut Faults) {
    let kind = ProblemKind::IgnoredAttribute;
    let message = || format!("the attribute {} means nothing here, and gives no triple", name.qualified);
    match class {
        AttrClass::Reserved => faults.note(kind, at, message),
        AttrClass::Unqualified => faults.tolerate(kind, at, "give it a prefix, or remove it", message),
        _ => faults.tolerate(kind, at, "move it to a node element, or remove it", message),
    }
}
