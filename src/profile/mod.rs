//! Profiles: the shape that one kind of reader needs, as data.
//!
//! A [`Profile`] is built in, read from TOML, or put together with its `with_` methods. Those take
//! types and properties as names: `"owl:Class"` with a well-known prefix or one from
//! [`Profile::with_prefix`], `"<http://example.org/ns#Pump>"`, `"owl:*"` for a namespace,
//! `"*:Class"` for a local name in any namespace, `"*:*Name"` for any name with that ending, and `"*"`
//! for all others.

mod builder;
mod builtin;
mod choices;
mod clue;
mod file;
mod format;
mod mistake;
mod pattern;
mod prefixes;
mod print;
mod rule;
mod value;

pub(crate) use builtin::recognisable;
pub use choices::{Base, Declarations, DefaultNamespace, Identify, Nesting, Relative, Requirement};
pub(crate) use clue::{Clue, InferredType};
#[cfg(feature = "cli")]
pub(crate) use file::decode_toml;
pub(crate) use pattern::{Pattern, Patterns, REST};
pub(crate) use prefixes::well_known_prefixes;
pub use rule::Rule;

use crate::diagnostics::Warnings;
use crate::model::vocab::rdf;
use rule::Switch;

/// Nodes never nest deeper than this, which bounds the rules' recursion.
pub(crate) const DEEPEST: usize = 200;
pub(crate) const WIDEST_INDENT: usize = 16;

/// Which abbreviations to use, in which order to write, and what to demand of the graph.
///
/// ```
/// use rdf_unparse::{Profile, Rule, profile::Nesting};
///
/// let built = Profile::named("skos")?
///     .with_prefix("ex", "http://example.org/ns#")?
///     .with_rule(Rule::Collection, false)
///     .with_nesting(Nesting::None)
///     .with_root_order(["ex:Pump", "ex:Valve"])?;
///
/// let read = Profile::from_toml(r#"
///     extends = "skos"
///     prefixes.ex = "http://example.org/ns#"
///     rules.collection = false
///     nodes.nest = "none"
///     roots.order = ["ex:Pump", "ex:Valve"]
/// "#)?;
/// assert_eq!(built, read);
/// # Ok::<(), rdf_unparse::ProfileError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Profile {
    pub(crate) description: String,
    pub(crate) prefixes: Vec<(String, String)>,
    pub(crate) entities: Vec<(String, String)>,
    switches: [Switch; Rule::ALL.len()],

    pub(crate) own_node_first: bool,
    pub(crate) root_order: Patterns,
    pub(crate) top_level: Patterns,
    pub(crate) follow: Patterns,
    pub(crate) listed_by: Patterns,

    pub(crate) nesting: Nesting,
    pub(crate) nest_under: Patterns,
    pub(crate) nest_under_for: Vec<PropertiesFor>,
    pub(crate) refer_under: Patterns,
    pub(crate) typed_references: Patterns,
    pub(crate) max_depth: usize,
    pub(crate) keeps_ids: bool,
    pub(crate) type_rank: Patterns,
    pub(crate) inferred_types: Vec<InferredType>,
    pub(crate) follows_typed_peers: bool,
    pub(crate) implies_about: bool,
    pub(crate) has_qualifiers: bool,

    pub(crate) property_order: Patterns,
    pub(crate) property_order_for: Vec<PropertiesFor>,
    pub(crate) value_order: Patterns,
    /// Each `rdf:parseType` that stands for `Literal`, with the properties that have it.
    parse_types: Vec<(String, Patterns)>,
    pub(crate) typed_strings: Patterns,

    /// `None` for any string at all.
    pub(crate) attribute_length: Option<usize>,
    pub(crate) always_attributes: Patterns,
    pub(crate) preferred_attributes: Patterns,
    pub(crate) never_attributes: Patterns,
    pub(crate) never_attributes_on: Patterns,
    pub(crate) titles: Patterns,

    pub(crate) default_namespace: DefaultNamespace,
    pub(crate) base: Base,
    pub(crate) relative: Relative,
    pub(crate) has_prefix_for_one_type: bool,
    pub(crate) keeps_namespaces: bool,

    pub(crate) wrapper: Option<Wrapper>,
    pub(crate) packet: Option<Packet>,
    pub(crate) instructions: Vec<String>,
    pub(crate) kept_instructions: Vec<String>,

    pub(crate) indent: usize,
    pub(crate) has_tabs: bool,
    pub(crate) width: usize,
    pub(crate) has_declaration: bool,
    pub(crate) has_blank_lines: bool,
    pub(crate) declarations: Declarations,

    /// One bit for each [`Requirement`].
    requirements: u32,
    pub(crate) iri_for: Patterns,
    pub(crate) allows_nested_blank_nodes: bool,
    pub(crate) arrays: Arrays,
    pub(crate) signs: Signs,

    pub(crate) one_value: Patterns,
    pub(crate) one_value_per_language: Patterns,

    /// What the report has to say about the profile's file, by the key that it concerns.
    pub(crate) warnings: Warnings<String>,
}

/// A list of properties that holds for the nodes of one type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PropertiesFor {
    pub class: Pattern,
    pub properties: Patterns,
}

impl PropertiesFor {
    /// Unless a profile cannot name the type, or any of the properties.
    pub fn naming<'a>(class: &str, properties: impl IntoIterator<Item = &'a str>) -> Option<Self> {
        let list = Self { class: Pattern::naming(class)?, properties: Patterns::naming(properties) };
        (!list.properties.is_empty()).then_some(list)
    }
}

/// The properties of top-level nodes whose value has to be a container, by its type.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Arrays {
    language_alt: Patterns,
    seq: Patterns,
    bag: Patterns,
    /// The language that comes first in an `rdf:Alt`.
    pub default_language: Option<String>,
}

impl Arrays {
    pub fn fixes_containers(&self) -> bool {
        !(self.language_alt.is_empty() && self.seq.is_empty() && self.bag.is_empty())
    }

    /// The type of the container that is fixed for a property.
    pub fn container_of(&self, property: &str) -> Option<&'static str> {
        let lists = [(&self.language_alt, rdf::ALT), (&self.seq, rdf::SEQ), (&self.bag, rdf::BAG)];
        lists.into_iter().find(|(list, _)| list.contains(property)).map(|(_, class)| class)
    }
}

/// An element around `rdf:RDF`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Wrapper {
    /// Its name, with a prefix or without.
    pub element: String,
    pub namespace: String,
}

impl Wrapper {
    /// It is empty if the name has none.
    pub fn prefix(&self) -> &str {
        self.element.split_once(':').map_or("", |(prefix, _)| prefix)
    }
}

/// The processing instructions before and after the document, without their delimiters.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Packet {
    pub open: String,
    pub close: String,
}

/// What shows that a document is of a profile's dialect. One match is enough.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Signs {
    pub wrappers: Patterns,
    pub instructions: Vec<String>,
    pub types: Patterns,
    pub properties: Patterns,
    /// Whether the dialect's readers see only the graph, so that a recognised file may be rewritten.
    pub readers_know_rdf: bool,
}

impl Profile {
    /// What `default.toml` is read on top of.
    pub(crate) fn blank() -> Self {
        Self {
            description: String::new(),
            prefixes: Vec::new(),
            entities: Vec::new(),
            switches: Default::default(),
            own_node_first: false,
            root_order: Patterns::default(),
            top_level: Patterns::default(),
            follow: Patterns::default(),
            listed_by: Patterns::default(),
            nesting: Nesting::None,
            nest_under: Patterns::default(),
            nest_under_for: Vec::new(),
            refer_under: Patterns::default(),
            typed_references: Patterns::default(),
            max_depth: 1,
            keeps_ids: false,
            type_rank: Patterns::default(),
            inferred_types: Vec::new(),
            follows_typed_peers: false,
            implies_about: false,
            has_qualifiers: false,
            property_order: Patterns::default(),
            property_order_for: Vec::new(),
            value_order: Patterns::default(),
            parse_types: Vec::new(),
            typed_strings: Patterns::default(),
            attribute_length: None,
            always_attributes: Patterns::default(),
            preferred_attributes: Patterns::default(),
            never_attributes: Patterns::default(),
            never_attributes_on: Patterns::default(),
            titles: Patterns::default(),
            default_namespace: DefaultNamespace::None,
            base: Base::Stated,
            relative: Relative::Document,
            has_prefix_for_one_type: true,
            keeps_namespaces: false,
            wrapper: None,
            packet: None,
            instructions: Vec::new(),
            kept_instructions: Vec::new(),
            indent: 0,
            has_tabs: false,
            width: 0,
            has_declaration: false,
            has_blank_lines: false,
            declarations: Declarations::Root,
            requirements: 0,
            iri_for: Patterns::default(),
            allows_nested_blank_nodes: false,
            arrays: Arrays::default(),
            signs: Signs::default(),
            one_value: Patterns::default(),
            one_value_per_language: Patterns::default(),
            warnings: Warnings::default(),
        }
    }

    /// One line on what the profile is for.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// One level of indentation.
    #[inline]
    pub(crate) fn indent_unit(&self) -> &'static str {
        const SPACES: &str = "                ";
        if self.has_tabs { "\t" } else { &SPACES[..self.indent] }
    }

    #[inline]
    pub(crate) fn switch(&self, rule: Rule) -> &Switch {
        &self.switches[rule as usize]
    }

    /// Whether this type may name the element of a nested node.
    pub(crate) fn names_nested_node(&self, class: &str) -> bool {
        self.switch(Rule::TypedNode).holds(false, || std::iter::once(class))
    }

    pub(crate) fn set_rule(&mut self, rule: Rule, is_on: bool) {
        self.set_rule_but_for(rule, is_on, Patterns::default());
    }

    /// Sets a rule everywhere, and the other way for these types.
    pub(crate) fn set_rule_but_for(&mut self, rule: Rule, is_on: bool, types: Patterns) {
        let mut switch = Switch { is_on, ..Switch::default() };
        if is_on {
            switch.off_for = types;
        } else {
            switch.on_for = types;
        }
        self.switches[rule as usize] = switch;
    }

    /// A profile that has its own list of what is never an attribute inherits no other exceptions.
    pub(crate) fn clear_attribute_exceptions(&mut self) {
        self.never_attributes_on = Patterns::default();
        self.titles = Patterns::default();
    }

    #[inline]
    pub(crate) fn requires(&self, requirement: Requirement) -> bool {
        self.requirements & requirement.bit() != 0
    }

    /// The types and properties that the profile names in full, to shape the output.
    pub(crate) fn iris(&self) -> impl Iterator<Item = &str> {
        let lists = [
            &self.root_order,
            &self.top_level,
            &self.follow,
            &self.listed_by,
            &self.nest_under,
            &self.refer_under,
            &self.typed_references,
            &self.type_rank,
            &self.property_order,
            &self.value_order,
            &self.typed_strings,
            &self.always_attributes,
            &self.preferred_attributes,
            &self.never_attributes,
            &self.never_attributes_on,
            &self.titles,
            &self.iri_for,
            &self.arrays.language_alt,
            &self.arrays.seq,
            &self.arrays.bag,
        ];
        let lists = lists.into_iter().chain(self.parse_types.iter().map(|(_, properties)| properties));
        let by_switch = self.switches.iter().flat_map(|switch| [&switch.on_for, &switch.off_for]);
        let by_type = self.nest_under_for.iter().chain(&self.property_order_for);
        let patterns = lists.chain(by_switch).flat_map(|list| &list.0);
        let patterns =
            patterns.chain(by_type.flat_map(|list| [&list.class].into_iter().chain(&list.properties.0)));
        let clues = self.inferred_types.iter().flat_map(|inferred| &inferred.clues);
        let patterns = patterns.chain(clues.flat_map(Clue::property));
        patterns.filter_map(|pattern| if let Pattern::Iri(iri) = pattern { Some(iri.as_str()) } else { None })
    }

    pub(crate) fn nests_named_nodes(&self) -> bool {
        self.nesting == Nesting::All || !self.nest_under.is_empty() || !self.nest_under_for.is_empty()
    }

    /// The place in `property_order_for` of the first order that is for this type.
    pub(crate) fn property_order_index(&self, class: &str) -> Option<usize> {
        self.property_order_for.iter().position(|order| order.class.matches(class))
    }

    /// The `rdf:parseType` for the XML literals of a property, if it is not `Literal`.
    pub(crate) fn parse_type_of(&self, property: &str) -> Option<&str> {
        self.parse_types.iter().find(|(_, list)| list.contains(property)).map(|(name, _)| name.as_str())
    }

    /// Whether an XML literal that was read with this `rdf:parseType` is written with it. `Triple` is a
    /// literal only to a reader of RDF 1.1, and `daml:collection` only to a strict one, so those never stay.
    pub(crate) fn keeps_parse_type(&self, name: &str) -> bool {
        (self.keeps_ids && !rdf::is_known_parse_type(name))
            || self.parse_types.iter().any(|(own, _)| own == name)
    }

    /// The same shape wherever the graph allows it, and no error where it does not.
    pub(crate) fn without_requirements(self) -> Self {
        Self { requirements: 0, iri_for: Patterns::default(), arrays: Arrays::default(), ..self }
    }
}
