//! The typed builder. A profile file can say nothing else: its reader calls these methods.

use super::choices::{Base, Declarations, DefaultNamespace, Identify, Nesting, Relative, Requirement};
use super::clue::InferredType;
use super::mistake::mistake;
use super::pattern::{Pattern, Patterns};
use super::rule::Rule;
use super::{DEEPEST, Packet, Profile, PropertiesFor, WIDEST_INDENT, Wrapper};
use crate::diagnostics::{ProfileError, checked_iri, checked_prefix};
use crate::model::instruction_target;
use crate::model::vocab::rdf;
use crate::xml::chars;

/// Defines the methods that set a list of names.
macro_rules! lists {
    ($($(#[$doc:meta])* $method:ident($argument:ident) => $($field:ident).+;)*) => {$(
        $(#[$doc])*
        ///
        /// # Errors
        /// If a name is malformed, or has an unknown prefix.
        pub fn $method(mut self, $argument: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, ProfileError> {
            self.$($field).+ = self.patterns($argument)?;
            Ok(self)
        }
    )*};
}

/// Defines the methods that set one value.
macro_rules! values {
    ($($(#[$doc:meta])* $method:ident($argument:ident: $type:ty) => $field:ident $(= $value:expr)?;)*) => {$(
        $(#[$doc])*
        pub fn $method(mut self, $argument: $type) -> Self {
            $(let $argument = $value;)?
            self.$field = $argument;
            self
        }
    )*};
}

impl Profile {
    /// Never writes these properties as attributes. They take the place of all the exceptions that it has inherited.
    ///
    /// # Errors
    /// If a name cannot be expanded.
    pub fn with_forbidden_attributes(
        mut self,
        properties: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProfileError> {
        self.clear_attribute_exceptions();
        self.never_attributes = self.patterns(properties)?;
        Ok(self)
    }

    pub(super) fn patterns(
        &self,
        names: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Patterns, ProfileError> {
        let patterns = names.into_iter().map(|name| Pattern::parse(name.as_ref(), &self.prefixes));
        Ok(Patterns(patterns.collect::<Result<_, _>>()?))
    }

    /// Declares a prefix, for the names in later calls and for the output. It wins over the input's.
    ///
    /// # Errors
    /// If XML does not allow the name, or the namespace is not an absolute IRI.
    pub fn with_prefix(
        mut self,
        name: impl Into<String>,
        namespace: impl Into<String>,
    ) -> Result<Self, ProfileError> {
        self.prefixes.insert(0, checked_prefix(name.into(), namespace.into())?);
        Ok(self)
    }

    /// Switches a rule on or off everywhere.
    pub fn with_rule(mut self, rule: Rule, enabled: bool) -> Self {
        self.set_rule(rule, enabled);
        self
    }

    /// Switches a rule on or off for top-level nodes and their property elements only.
    pub fn with_rule_at_top_level(mut self, rule: Rule, enabled: bool) -> Self {
        self.switches[rule as usize].at_top_level = Some(enabled);
        self
    }

    /// Switches a rule on or off for nodes of these types and their property elements only.
    ///
    /// # Errors
    /// If a name is malformed, or has an unknown prefix.
    pub fn with_rule_for_types(
        mut self,
        rule: Rule,
        enabled: bool,
        types: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProfileError> {
        let types = self.patterns(types)?;
        let switch = &mut self.switches[rule as usize];
        if enabled {
            switch.on_for = types;
        } else {
            switch.off_for = types;
        }
        Ok(self)
    }

    lists! {
        /// Orders the top-level nodes by these types. Nodes of one type are in the order of their IRIs.
        with_root_order(types) => root_order;
        /// Keeps nodes of these types at the top level, even blank ones.
        with_top_level_types(types) => top_level;
        /// Places a top-level node right after the one that it names with one of these properties.
        with_roots_following(properties) => follow;
        /// Orders top-level nodes as they stand in a container that is the value of one of these properties.
        with_roots_listed_by(properties) => listed_by;
        /// Nests the values of these properties, named or blank.
        with_nesting_under(properties) => nest_under;
        /// Only refers to the named values of these properties, although [`Nesting::All`] would nest them.
        with_references_under(properties) => refer_under;
        /// Refers to the named values of these properties by a node element that repeats their type.
        with_typed_references(properties) => typed_references;
        /// Ranks the types that can name an element. The earliest of a node's types does.
        with_type_rank(types) => type_rank;
        /// Orders each node's properties. The others follow by name, and members by number.
        with_property_order(properties) => property_order;
        /// Sorts the blank values of one property by their own values of these properties, and then by
        /// all others but their types. With no properties, their types count first.
        with_values_sorted_by(properties) => value_order;
        /// Writes these properties as attributes. A value that is not one plain string is an error.
        with_obligatory_attributes(properties) => always_attributes;
        /// Writes these properties as attributes wherever their value allows it, however long that is,
        /// and even if they are among the [forbidden](Self::with_forbidden_attributes) ones.
        with_preferred_attributes(properties) => preferred_attributes;
        /// Spells `xsd:string` out on the plain strings of these properties.
        with_typed_strings(properties) => typed_strings;
        /// Gives a node only one value of each of these properties: a merge in which both sides add one is a conflict.
        with_one_value(properties) => one_value;
        /// As [`with_one_value`](Self::with_one_value), but with one value in each language.
        with_one_value_per_language(properties) => one_value_per_language;
        /// Makes a blank node of one of these types an error.
        with_iri_required_for(types) => iri_for;
        /// Requires an `rdf:Alt` of strings, each in its own language, for these properties of top-level nodes.
        with_language_alt_required_for(properties) => arrays.language_alt;
        /// Requires an `rdf:Seq` for these properties of top-level nodes.
        with_seq_required_for(properties) => arrays.seq;
        /// Requires an `rdf:Bag` for these properties of top-level nodes.
        with_bag_required_for(properties) => arrays.bag;
    }

    values! {
        /// Whether the node that the base names comes first.
        with_own_node_first(enabled: bool) => own_node_first;
        /// Chooses which nodes nest.
        with_nesting(nesting: Nesting) => nesting;
        /// Whether an untyped blank node gets `rdf:Description` in place of `rdf:parseType="Resource"`, if
        /// a type names at least half of the blank values of its property.
        with_like_typed_peers(enabled: bool) => follows_typed_peers;
        /// How many nodes deep to nest, from 1 to 200. A deeper node goes to the top level.
        with_max_depth(nodes: usize) => max_depth = nodes.clamp(1, DEEPEST);
        /// The length in characters up to which a one-line string becomes a property attribute.
        /// With `None`, any string does.
        with_attribute_length(characters: Option<usize>) => attribute_length;
        /// Whether, under [`Requirement::OneTree`], a top-level description without `rdf:about` is
        /// about the document.
        with_implied_about(enabled: bool) => implies_about;
        /// Whether the strings of a named value stand as attributes beside its `rdf:resource`, and a
        /// type that named a nested element in the input goes on doing so.
        with_qualifiers(enabled: bool) => has_qualifiers;
        /// Whether [`Requirement::NoBlankNodes`] spares those that nest.
        with_nested_blank_nodes_allowed(enabled: bool) => allows_nested_blank_nodes;
        /// Whether each name keeps the namespace that it has in the input, although a shorter one would do.
        with_kept_namespaces(enabled: bool) => keeps_namespaces;
        /// Chooses the base of the output.
        with_base(base: Base) => base;
        /// Chooses which IRIs are written relative to the base.
        with_relative(relative: Relative) => relative;
        /// Whether a prefix is made up for a namespace that only the type of one node is in. If not,
        /// that type is written as `rdf:type`.
        with_prefix_for_one_type(enabled: bool) => has_prefix_for_one_type;
        /// The width past which a tag gets one attribute a line. Text is never wrapped.
        with_width(characters: usize) => width;
        /// Whether to write the XML declaration.
        with_xml_declaration(enabled: bool) => has_declaration;
        /// Whether blank lines part the top-level nodes.
        with_blank_lines(enabled: bool) => has_blank_lines;
        /// Chooses where namespaces are declared.
        with_declarations(place: Declarations) => declarations;
    }

    /// The spaces for each level, up to 16.
    pub fn with_indent(self, spaces: usize) -> Self {
        Self { indent: spaces.min(WIDEST_INDENT), has_tabs: false, ..self }
    }

    /// One tab for each level, in place of spaces. It counts as one character of the width.
    pub fn with_tabs(self) -> Self {
        Self { has_tabs: true, ..self }
    }

    /// Chooses between `rdf:ID` and `rdf:about`. This sets [`Rule::Id`] everywhere.
    pub fn with_identify(mut self, identify: Identify) -> Self {
        self.keeps_ids = identify == Identify::AsRead;
        self.with_rule(Rule::Id, identify != Identify::About)
    }

    /// Orders the properties of nodes of one type, in place of the general order. For a node with
    /// several such types, the one given first counts.
    ///
    /// # Errors
    /// If a name is malformed, or has an unknown prefix.
    pub fn with_property_order_for(
        mut self,
        class: &str,
        properties: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProfileError> {
        let order = self.properties_for(class, properties)?;
        set_for_type(&mut self.property_order_for, order);
        Ok(self)
    }

    /// Nests the values of these properties in nodes of one type. A named node that several refer to
    /// nests in such an owner first.
    ///
    /// # Errors
    /// If a name is malformed, or has an unknown prefix.
    pub fn with_nesting_under_for(
        mut self,
        class: &str,
        properties: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProfileError> {
        let nesting = self.properties_for(class, properties)?;
        set_for_type(&mut self.nest_under_for, nesting);
        Ok(self)
    }

    fn properties_for(
        &self,
        class: &str,
        properties: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<PropertiesFor, ProfileError> {
        Ok(PropertiesFor {
            class: Pattern::parse(class, &self.prefixes)?,
            properties: self.patterns(properties)?,
        })
    }

    /// Declares an entity for the IRIs that begin with this text. If a profile has any, [`Rule::Entities`]
    /// uses just those.
    ///
    /// # Errors
    /// If XML does not allow the name, or the text is not the beginning of an absolute IRI, or would need escapes.
    pub fn with_entity(
        mut self,
        name: impl Into<String>,
        text: impl Into<String>,
    ) -> Result<Self, ProfileError> {
        let (name, text) = (name.into(), text.into());
        if !chars::is_ncname(&name) || ["amp", "lt", "gt", "quot", "apos"].contains(&name.as_str()) {
            return Err(mistake(format!(
                "{name:?} cannot name an entity; write an XML name that XML does not define"
            )));
        }
        checked_iri("the entity's text", &text)?;
        if text.contains(['&', '%']) {
            return Err(mistake(format!("{text:?} cannot be an entity's text; end it before the & or %")));
        }
        self.entities.retain(|(other, _)| *other != name);
        self.entities.push((name, text));
        Ok(self)
    }

    /// Keeps a node that lacks this type in the place and the form of those that have it, if one of the
    /// clues fits. No triple is added. Of several types that fit, the one given first counts.
    ///
    /// A clue is a property that the node has (`"rdfs:range"`), or that it is the value of
    /// (`"^rdfs:range"`). The name or type of the other end may follow (`"rdfs:range xsd:*"`). The
    /// clue `"predicate"` fits a node that is used as a property.
    ///
    /// # Errors
    /// If a name or a clue is malformed or has an unknown prefix, or if the type has a wildcard.
    pub fn with_inferred_type(
        mut self,
        class: &str,
        clues: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProfileError> {
        self.inferred_types.push(InferredType::parse(class, clues, &self.prefixes)?);
        Ok(self)
    }

    /// Takes back every [`with_inferred_type`](Self::with_inferred_type), also those that are inherited.
    pub fn without_inferred_types(self) -> Self {
        Self { inferred_types: Vec::new(), ..self }
    }

    /// Writes the XML literals of these properties with this `rdf:parseType`, and keeps it wherever the
    /// input has it. Standard readers take it for `Literal`. Without properties, this takes the name back.
    ///
    /// # Errors
    /// If the parse type is no XML name or has a meaning in RDF/XML, or if a name is malformed.
    pub fn with_parse_type(
        mut self,
        name: &str,
        properties: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProfileError> {
        if !chars::is_ncname(name) || rdf::is_known_parse_type(name) {
            return Err(mistake(format!(
                "{name:?} cannot be a parse type of its own; write a name that RDF/XML does not define, like \"Statements\""
            )));
        }
        let properties = self.patterns(properties)?;
        self.parse_types.retain(|(own, _)| own != name);
        if !properties.is_empty() {
            self.parse_types.push((name.to_owned(), properties));
        }
        Ok(self)
    }

    /// Requires that a member in this language comes first in an `rdf:Alt`. The empty string lifts that.
    ///
    /// # Errors
    /// If it is not a language tag.
    pub fn with_default_language(mut self, language: &str) -> Result<Self, ProfileError> {
        if !language.is_empty() && oxrdf::Literal::new_language_tagged_literal("", language).is_err() {
            return Err(mistake(format!("{language:?} is not a language tag; write one like \"x-default\"")));
        }
        self.arrays.default_language = (!language.is_empty()).then(|| language.to_owned());
        Ok(self)
    }

    /// Chooses the namespace that is written without a prefix.
    ///
    /// # Errors
    /// If it is given as an IRI, and that is not absolute.
    pub fn with_default_namespace(mut self, namespace: DefaultNamespace) -> Result<Self, ProfileError> {
        if let DefaultNamespace::Iri(iri) = &namespace {
            checked_prefix(String::new(), iri.clone())?;
        }
        self.default_namespace = namespace;
        Ok(self)
    }

    /// Puts `rdf:RDF` inside an element with this name, such as `x:xmpmeta`. For a name without a
    /// prefix, the namespace may be empty.
    ///
    /// # Errors
    /// If the name is no XML name or looks like one of RDF's, or the namespace is not an absolute IRI.
    pub fn with_wrapper(mut self, element: &str, namespace: &str) -> Result<Self, ProfileError> {
        let passes_for_rdf = element == "rdf:RDF" || rdf::resembles_ns(namespace);
        if !element.splitn(2, ':').all(chars::is_ncname) || passes_for_rdf {
            return Err(mistake(format!(
                "{element:?} cannot name a wrapper; write a name from outside RDF, like \"x:xmpmeta\""
            )));
        }
        let prefix = element.split_once(':').map_or("", |(prefix, _)| prefix);
        if !prefix.is_empty() || !namespace.is_empty() {
            checked_prefix(prefix.to_owned(), namespace.to_owned())?;
        }
        let namespace = namespace.to_owned();
        self.wrapper = Some(Wrapper { element: element.to_owned(), namespace });
        Ok(self)
    }

    /// Puts the document between two processing instructions, given without `<?` and `?>`. They are
    /// left out if the input was RDF/XML without one like the first.
    ///
    /// # Errors
    /// If one is not a well-formed processing instruction.
    pub fn with_packet(mut self, open: &str, close: &str) -> Result<Self, ProfileError> {
        self.packet = Some(Packet { open: checked_instruction(open)?, close: checked_instruction(close)? });
        Ok(self)
    }

    /// Puts these processing instructions, given without `<?` and `?>`, before the document. One of the
    /// input's that is [kept](Self::with_kept_instructions) takes the place of one with its target.
    ///
    /// # Errors
    /// If one is not a well-formed processing instruction.
    pub fn with_instructions(
        mut self,
        texts: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Self, ProfileError> {
        self.instructions =
            texts.into_iter().map(|text| checked_instruction(text.as_ref())).collect::<Result<_, _>>()?;
        Ok(self)
    }

    /// Keeps the input's processing instructions with these targets, from before its RDF.
    pub fn with_kept_instructions(mut self, targets: impl IntoIterator<Item: AsRef<str>>) -> Self {
        self.kept_instructions = targets.into_iter().map(|target| target.as_ref().to_owned()).collect();
        self
    }

    /// Makes or lifts a demand on the graph.
    pub fn with_requirement(mut self, requirement: Requirement, enabled: bool) -> Self {
        if enabled {
            self.requirements |= requirement.bit();
        } else {
            self.requirements &= !requirement.bit();
        }
        self
    }
}

fn set_for_type(lists: &mut Vec<PropertiesFor>, new: PropertiesFor) {
    match lists.iter_mut().find(|list| list.class == new.class) {
        Some(list) => *list = new,
        None => lists.push(new),
    }
}

fn checked_instruction(text: &str) -> Result<String, ProfileError> {
    if is_instruction(text) {
        return Ok(text.to_owned());
    }
    Err(mistake(format!(
        "{text:?} is not a processing instruction; write a name, then its text, without <? and ?>"
    )))
}

/// Whether the text is well-formed between `<?` and `?>`.
fn is_instruction(text: &str) -> bool {
    let target = instruction_target(text);
    let Some(rest) = text.strip_prefix(target) else { return false };
    chars::is_ncname(target)
        && !target.eq_ignore_ascii_case("xml")
        && (rest.is_empty() || rest.starts_with(chars::is_space))
        && !text.contains("?>")
        && chars::is_text(text)
}
