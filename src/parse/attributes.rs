//! The attribute productions, and the names and IRIs that they are made of.

use super::document::needs_rdf12;
use super::machine::{Held, Machine, Step, Version, grammar_fault};
use super::names::trimmed;
use crate::problem::{ProblemKind, quoted};
use crate::term::{Direction, Span, Term};
use crate::xml::faults::Faults;
use crate::xml::{Attribute, Element, chars};
use crate::{iri, syntax::Syntax, vocab};

/// The attributes that are syntax, not properties.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Key {
    Id,
    About,
    NodeId,
    Resource,
    Datatype,
    ParseType,
    BagId,
    AboutEach,
    AboutEachPrefix,
    Annotation,
    AnnotationNodeId,
    /// Stands for any number of property attributes.
    Property,
}

impl Key {
    const NAMES: [&str; 12] = [
        "rdf:ID",
        "rdf:about",
        "rdf:nodeID",
        "rdf:resource",
        "rdf:datatype",
        "rdf:parseType",
        "rdf:bagID",
        "rdf:aboutEach",
        "rdf:aboutEachPrefix",
        "rdf:annotation",
        "rdf:annotationNodeID",
        "a property attribute",
    ];

    #[inline]
    pub fn of(local: &str) -> Option<Self> {
        Some(match local {
            "about" => Self::About,
            "resource" => Self::Resource,
            "ID" => Self::Id,
            "nodeID" => Self::NodeId,
            "datatype" => Self::Datatype,
            "parseType" => Self::ParseType,
            "bagID" => Self::BagId,
            "aboutEach" => Self::AboutEach,
            "aboutEachPrefix" => Self::AboutEachPrefix,
            "annotation" => Self::Annotation,
            "annotationNodeID" => Self::AnnotationNodeId,
            _ => return None,
        })
    }
}

/// A set of keys.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keys(u16);

impl Keys {
    pub const fn of(keys: &[Key]) -> Self {
        match keys {
            [] => Self(0),
            [key, rest @ ..] => Self(1 << *key as u16 | Self::of(rest).0),
        }
    }
}

/// An attribute's value, and where it stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Value<'a> {
    pub text: &'a str,
    pub at: u64,
}

/// The syntax attributes of one element.
#[derive(Debug, Default)]
pub(super) struct Given<'a> {
    present: Keys,
    values: [Value<'a>; Key::NAMES.len()],
}

impl<'a> Given<'a> {
    #[inline]
    pub fn get(&self, key: Key) -> Option<Value<'a>> {
        (self.present.0 & 1 << key as u16 != 0).then_some(self.values[key as usize])
    }

    #[inline]
    pub fn has_any(&self, keys: Keys) -> bool {
        self.present.0 & keys.0 != 0
    }

    /// Refuses any attribute outside `allowed`.
    #[inline]
    pub fn only(&self, allowed: Keys, place: &str) -> Step {
        match (self.present.0 & !allowed.0).trailing_zeros() as usize {
            16 => Ok(()),
            extra => {
                let help = "rdf:about names a node element, and rdf:resource the value of a property element: check which of the two this element is, and remove what it cannot have";
                Err(grammar_fault(
                    self.values[extra].at,
                    format!("{} cannot stand on {place}", Key::NAMES[extra]),
                    help,
                ))
            }
        }
    }

    /// Refuses two attributes from `choice`.
    #[inline]
    pub fn one_of(&self, choice: Keys) -> Step {
        let chosen = self.present.0 & choice.0;
        if chosen.count_ones() < 2 {
            return Ok(());
        }
        let (first, last) = (chosen.trailing_zeros() as usize, chosen.ilog2() as usize);
        let message = format!("{} and {} exclude each other", Key::NAMES[first], Key::NAMES[last]);
        Err(grammar_fault(self.values[last].at, message, "remove one of them"))
    }
}

/// What an attribute's name makes of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Class {
    Syntax(Key),
    /// `xml:base`, `xml:lang`, `rdf:version`, `its:dir` and `its:version`.
    Scope,
    /// The specification has readers skip it.
    Reserved,
    Unqualified,
    Forbidden,
}

impl Machine {
    #[inline]
    pub(super) fn classify(&self, &Attribute { name, value, .. }: &Attribute<'_>) -> Class {
        let is_version = || name.local == "version" && matches!(value, "1.1" | "1.2" | "1.2-basic");
        if self.is_rdf(name.namespace) {
            return match Key::of(name.local) {
                Some(key) => Class::Syntax(key),
                None if is_version() => Class::Scope,
                None if vocab::rdf::is_syntax_name(name.local) => Class::Forbidden,
                None => Class::Syntax(Key::Property),
            };
        }
        match (name.namespace, name.local) {
            (vocab::XML, "base" | "lang") | (vocab::ITS, "dir" | "version") => Class::Scope,
            _ if chars::is_reserved(name.qualified) => Class::Reserved,
            ("", _) if is_version() && self.options.syntax == Syntax::Rdf12 => Class::Scope,
            ("", "type") => Class::Syntax(Key::Property),
            ("", "about" | "ID" | "resource" | "parseType" | "bagID" | "aboutEach" | "aboutEachPrefix") => {
                Key::of(name.local).map_or(Class::Unqualified, Class::Syntax)
            }
            ("", _) => Class::Unqualified,
            _ => Class::Syntax(Key::Property),
        }
    }

    /// Sorts the attributes of a node element or property element into `given`, and applies those of its scope.
    pub(super) fn attributes<'a>(
        &mut self,
        element: &Element<'a>,
        given: &mut Given<'a>,
        faults: &mut Faults,
    ) -> Step {
        let mut has_its = false;
        for attribute in element.attributes() {
            let Attribute { name, value, at } = attribute;
            match self.classify(&attribute) {
                Class::Syntax(key) => {
                    if key != Key::Property && given.get(key).is_some_and(|earlier| earlier.text != value) {
                        let message = format!("{} stands twice, with and without its prefix", name.local);
                        return Err(grammar_fault(at, message, "remove one of them"));
                    }
                    given.present.0 |= 1 << key as u16;
                    given.values[key as usize] = Value { text: value, at };
                    self.note_unqualified(&attribute, faults);
                }
                Class::Scope => {
                    has_its |= name.namespace == vocab::ITS;
                    self.scope_attr(&attribute, faults)?;
                }
                Class::Forbidden => {
                    return Err(grammar_fault(
                        at,
                        format!("{} cannot be an attribute", name.qualified),
                        "write it as an element",
                    ));
                }
                class @ (Class::Reserved | Class::Unqualified) => ignore(&attribute, class, faults),
            }
        }
        if has_its {
            self.check_direction(element, faults)?;
        }
        Ok(())
    }

    #[inline]
    fn note_unqualified(&self, &Attribute { name, at, .. }: &Attribute<'_>, faults: &mut Faults) {
        if name.namespace.is_empty() && self.options.syntax != Syntax::Rdf1999 {
            faults.note(ProblemKind::UnqualifiedName, at, || {
                format!("the attribute {0} has no prefix, and was read as rdf:{0}", name.local)
            });
        }
    }

    pub(super) fn rdf_attributes(&mut self, element: &Element<'_>, faults: &mut Faults) -> Step {
        for attribute in element.attributes() {
            match self.classify(&attribute) {
                Class::Scope => self.scope_attr(&attribute, faults)?,
                _ if self.keep_rdf_attribute(&attribute) => {}
                class => ignore(&attribute, class, faults),
            }
        }
        self.keep_base();
        self.check_direction(element, faults)
    }

    /// The RDF inside a wrapper inherits its base and language.
    pub(super) fn wrapper_attributes(&mut self, element: &Element<'_>) {
        for attribute in element.attributes().filter(|attribute| attribute.name.namespace == vocab::XML) {
            // A wrapper's own mistakes are not the RDF's.
            let _ = self.scope_attr(&attribute, &mut Faults::default());
        }
    }

    /// `scopeAttr = xml:base | xml:lang | rdf:version | its:dir | its:version`
    fn scope_attr(&mut self, attribute: &Attribute<'_>, faults: &mut Faults) -> Step {
        let &Attribute { name, value, at } = attribute;
        self.note_unqualified(attribute, faults);
        let mut scope = self.scope();
        match name.local {
            "base" => {
                let base = self.iri(Value { text: value, at }, faults).of(&self.arena).to_owned();
                scope.base = Span::push(&mut self.arena, &iri::as_base(base));
            }
            "lang" => {
                let is_two_letters = value.len() == 2 && value.bytes().all(|b| b.is_ascii_alphabetic());
                if !is_two_letters && !value.is_empty() && oxilangtag::LanguageTag::parse(value).is_err() {
                    let help = "write it like en or en-US, with hyphens";
                    faults.tolerate(ProblemKind::InvalidLanguage, at, help, || {
                        format!("{} is not a valid language tag", quoted(value))
                    });
                }
                scope.language = Span::push(&mut self.arena, value);
            }
            "dir" => {
                scope.direction = match value {
                    "ltr" => Some(Direction::Ltr),
                    "rtl" => Some(Direction::Rtl),
                    "" => None,
                    _ => {
                        return Err(grammar_fault(
                            at,
                            format!("{} is not a base direction", quoted(value)),
                            "write ltr or rtl",
                        ));
                    }
                }
            }
            "version" if name.namespace != vocab::ITS => {
                scope.version = match value {
                    "1.2" => Version::Full,
                    "1.2-basic" => Version::Basic,
                    _ => Version::Unstated,
                }
            }
            _ => {}
        }
        if let Some(frame) = self.frames.last_mut() {
            frame.scope = scope;
        }
        Ok(())
    }

    fn check_direction(&self, element: &Element<'_>, faults: &mut Faults) -> Step {
        for Attribute { name, at, .. } in element.attributes() {
            if name.namespace == vocab::ITS && matches!(name.local, "dir" | "version") {
                if self.scope().version > Version::Unstated {
                    self.require_rdf12(at, name.qualified)?;
                } else {
                    faults.note(ProblemKind::MissingVersion, at, || {
                        format!("{} was ignored, as the specification demands; add rdf:version=\"1.2\" to rdf:RDF to keep it", name.qualified)
                    });
                }
            }
        }
        Ok(())
    }

    pub(super) fn require_rdf12(&self, at: u64, what: &str) -> Step {
        let is_available = cfg!(feature = "rdf-12") && self.options.syntax == Syntax::Rdf12;
        if is_available { Ok(()) } else { Err(needs_rdf12(at, what)) }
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
    pub(super) fn id_attr(&mut self, Value { text, at }: Value<'_>, faults: &mut Faults) -> Span {
        let text = trimmed(text, at, faults);
        let base = self.scope().base;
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
    pub(super) fn node_id_attr(&mut self, Value { text, at }: Value<'_>, faults: &mut Faults) -> Held {
        self.note_newer_syntax(at, "rdf:nodeID", faults);
        if !chars::is_ncname(text) {
            let help = "begin it with a letter or \"_\"";
            faults.tolerate(ProblemKind::InvalidId, at, help, || {
                format!("the node ID {} is not an XML name", quoted(text))
            });
        }
        if self.origin.wrapper.is_some() && self.identifiers.is_shared_label(text, self.blocks) {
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
    pub(super) fn about_attr(&mut self, value: Value<'_>, faults: &mut Faults) -> Held {
        Term::Iri(self.iri(value, faults))
    }

    /// `resourceAttr = attribute(rdf:resource)`
    pub(super) fn resource_attr(&mut self, value: Value<'_>, faults: &mut Faults) -> Held {
        self.mark_absolute(value.text);
        Term::Iri(self.iri(value, faults))
    }

    /// `datatypeAttr = attribute(rdf:datatype)`
    pub(super) fn datatype_attr(&mut self, value: Value<'_>, faults: &mut Faults) -> Span {
        self.note_newer_syntax(value.at, "rdf:datatype", faults);
        self.iri(value, faults)
    }

    /// `annotationAttr = attribute(rdf:annotation) | attribute(rdf:annotationNodeID)`
    pub(super) fn annotation_attr(
        &mut self,
        given: &Given<'_>,
        faults: &mut Faults,
    ) -> Step<Option<Box<Held>>> {
        given.one_of(const { Keys::of(&[Key::Annotation, Key::AnnotationNodeId]) })?;
        let (at, reifier) = match (given.get(Key::Annotation), given.get(Key::AnnotationNodeId)) {
            (Some(value), _) => (value.at, Term::Iri(self.iri(value, faults))),
            (_, Some(value)) => (value.at, self.node_id_attr(value, faults)),
            _ => return Ok(None),
        };
        self.require_rdf12(at, "an annotation").map(|()| Some(Box::new(reifier)))
    }
}

fn ignore(&Attribute { name, at, .. }: &Attribute<'_>, class: Class, faults: &mut Faults) {
    let kind = ProblemKind::IgnoredAttribute;
    let message = || format!("the attribute {} means nothing here, and gives no triple", name.qualified);
    match class {
        Class::Reserved => faults.note(kind, at, message),
        Class::Unqualified => faults.tolerate(kind, at, "give it a prefix, or remove it", message),
        _ => faults.tolerate(kind, at, "move it to a node element, or remove it", message),
    }
}
