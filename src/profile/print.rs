//! A profile as TOML that a person can read. It says only what differs from `default`.

use super::Profile;
use super::choices::{Choice, DefaultNamespace, Identify, Requirement};
use super::clue::{Clue, InferredType};
use super::pattern::{Pattern, Patterns};
use super::prefixes::well_known_prefixes;
use super::rule::Rule;
use crate::util::IndexMap;
use crate::xml::chars;

const WIDTH: usize = 100;

/// Related rules stand together: those for elements, for triples about triples, and for spelling.
const RULES: [Rule; Rule::ALL.len()] = [
    Rule::TypedNode,
    Rule::CompactProperty,
    Rule::ParseTypeResource,
    Rule::ListItem,
    Rule::PropertyAttribute,
    Rule::TypeAttribute,
    Rule::Collection,
    Rule::DamlCollection,
    Rule::ParseTypeLiteral,
    Rule::Reification,
    Rule::Annotation,
    Rule::BagId,
    Rule::AboutEach,
    Rule::HoistLanguage,
    Rule::RelativeIri,
    Rule::Entities,
    Rule::Id,
];

impl Profile {
    /// The text that [`from_toml`](Self::from_toml) reads as this profile.
    ///
    /// TOML has one value for each key. So it lacks a prefix that a later one hides, and the number of
    /// spaces in a profile with tabs.
    pub(crate) fn to_toml(&self) -> String {
        let names = PatternSpeller::new(self);
        let default = Self::default();
        let mut own = sections(self, &names);
        // A parse type is inherited unless it is taken back.
        for (name, _) in &default.parse_types {
            own["properties.parse-types"].entry(name.clone()).or_insert_with(|| array(name, Vec::new()));
        }
        let mut inherited = default.clone();
        if self.never_attributes != default.never_attributes {
            inherited.clear_attribute_exceptions();
        }
        let inherited = sections(&inherited, &names);

        let mut text = format!("description = {}\n", string(&self.description));
        for (section, keys) in &own {
            let differing = keys.iter().filter(|&(key, value)| inherited[section].get(key) != Some(value));
            let lines: String = differing.map(|(key, value)| format!("{key} = {value}\n")).collect();
            if !lines.is_empty() {
                text += &format!("\n[{section}]\n{lines}");
            }
        }
        text
    }
}

/// Keys with their values, both as TOML.
#[derive(Default)]
struct Table(IndexMap<String, String>);

impl Table {
    fn value(mut self, key: &str, value: impl ToString) -> Self {
        self.0.insert(key.to_owned(), value.to_string());
        self
    }

    fn optional(self, key: &str, value: Option<impl ToString>) -> Self {
        value.into_iter().fold(self, |section, value| section.value(key, value))
    }

    fn word(self, key: &str, choice: impl Choice) -> Self {
        self.value(key, string(choice.word()))
    }

    fn list(self, key: &str, texts: &[String]) -> Self {
        self.value(key, array(key, texts.iter().map(|text| string(text)).collect()))
    }

    /// Of two values for one name, the first counts.
    fn of_texts(pairs: &[(String, String)]) -> Self {
        let mut section = Self::default();
        for (name, text) in pairs {
            section.0.entry(key(name)).or_insert_with(|| string(text));
        }
        section
    }

    fn of_lists(lists: impl Iterator<Item = (String, Vec<String>)>) -> Self {
        lists.fold(Self::default(), |section, (name, list)| section.list(&key(&name), &list))
    }
}

/// All that a profile says, in the order in which it is printed.
fn sections(p: &Profile, names: &PatternSpeller<'_>) -> IndexMap<&'static str, IndexMap<String, String>> {
    let new = Table::default;
    let by_type = |lists: &[super::PropertiesFor]| {
        Table::of_lists(lists.iter().map(|list| (names.one(&list.class), names.all(&list.properties))))
    };
    let roots = new()
        .value("own-node-first", p.own_node_first)
        .list("order", &names.all(&p.root_order))
        .list("follow", &names.all(&p.follow))
        .list("listed-by", &names.all(&p.listed_by))
        .list("top-level", &names.all(&p.top_level));
    let inferred_types = p.inferred_types.iter().map(|inferred| names.inferred_type(inferred)).collect();
    let nodes = new()
        .list("type-rank", &names.all(&p.type_rank))
        .value("inferred-types", array("inferred-types", inferred_types))
        .value("like-typed-peers", p.follows_typed_peers)
        .word("nest", p.nesting)
        .list("refer-under", &names.all(&p.refer_under))
        .list("nest-under", &names.all(&p.nest_under))
        .list("typed-references", &names.all(&p.typed_references))
        .value("max-depth", p.max_depth)
        // Its other values are those of the rule `id`.
        .optional("identify", p.keeps_ids.then(|| string(Identify::AsRead.word())))
        .value("implied-about", p.implies_about)
        .value("qualifiers", p.has_qualifiers);
    let properties = new()
        .list("order", &names.all(&p.property_order))
        .list("sort-values-by", &names.all(&p.value_order))
        .list("typed-strings", &names.all(&p.typed_strings));
    let parse_types = p.parse_types.iter().map(|(name, properties)| (name.clone(), names.all(properties)));
    let attributes = new()
        .optional("max-length", p.attribute_length)
        .value("any-string", p.attribute_length.is_none())
        .list("always", &names.all(&p.always_attributes))
        .list("prefer", &names.all(&p.preferred_attributes))
        .list("never", &names.all(&p.never_attributes))
        .list("never-on", &names.all(&p.never_attributes_on))
        .list("titles", &names.all(&p.titles));
    let default_namespace = match &p.default_namespace {
        DefaultNamespace::Input => "input",
        DefaultNamespace::None => "none",
        DefaultNamespace::Best => "best",
        DefaultNamespace::Iri(iri) => iri,
    };
    let naming = new()
        .value("prefix-for-one-type", p.has_prefix_for_one_type)
        .word("base", p.base)
        .word("relative", p.relative)
        .value("default-namespace", string(default_namespace))
        .value("keep-namespaces", p.keeps_namespaces);
    let wrapper = new()
        .optional("element", p.wrapper.as_ref().map(|wrapper| string(&wrapper.element)))
        .optional("namespace", p.wrapper.as_ref().map(|wrapper| string(&wrapper.namespace)))
        .optional("open", p.packet.as_ref().map(|packet| string(&packet.open)))
        .optional("close", p.packet.as_ref().map(|packet| string(&packet.close)))
        .list("instructions", &p.instructions)
        .list("keep-instructions", &p.kept_instructions);
    let layout = new()
        .value("declaration", p.has_declaration)
        .word("namespaces", p.declarations)
        .value("indent", if p.has_tabs { string("tab") } else { p.indent.to_string() })
        .value("width", p.width)
        .value("blank-lines", p.has_blank_lines);
    let require = Requirement::WORDS
        .iter()
        .fold(new(), |section, &(key, requirement)| section.value(key, p.requires(requirement)))
        .list("iri-for", &names.all(&p.iri_for))
        .value("allow-nested-blank-nodes", p.allows_nested_blank_nodes)
        .list("language-alt-for", &names.all(&p.arrays.language_alt))
        .list("seq-for", &names.all(&p.arrays.seq))
        .list("bag-for", &names.all(&p.arrays.bag))
        .optional("default-language", p.arrays.default_language.as_deref().map(string));
    let merge = new()
        .list("one-value", &names.all(&p.one_value))
        .list("one-value-per-language", &names.all(&p.one_value_per_language));
    let recognise = new()
        .list("wrappers", &names.all(&p.signs.wrappers))
        .list("instructions", &p.signs.instructions)
        .list("types", &names.all(&p.signs.types))
        .list("properties", &names.all(&p.signs.properties))
        .value("readers-know-rdf", p.signs.readers_know_rdf);
    let sections = [
        ("prefixes", Table::of_texts(&p.prefixes)),
        ("entities", Table::of_texts(&p.entities)),
        ("rules", rules(p, names)),
        ("roots", roots),
        ("nodes", nodes),
        ("nodes.nest-under-for", by_type(&p.nest_under_for)),
        ("properties", properties),
        ("properties.order-for", by_type(&p.property_order_for)),
        ("properties.parse-types", Table::of_lists(parse_types)),
        ("attributes", attributes),
        ("names", naming),
        ("wrapper", wrapper),
        ("layout", layout),
        ("require", require),
        ("merge", merge),
        ("recognise", recognise),
    ];
    sections.into_iter().map(|(name, section)| (name, section.0)).collect()
}

fn rules(profile: &Profile, names: &PatternSpeller<'_>) -> Table {
    let mut section = Table::default();
    for rule in RULES {
        let switch = profile.switch(rule);
        if switch.at_top_level.is_none() && switch.on_for.is_empty() && switch.off_for.is_empty() {
            section = section.value(rule.name(), switch.is_on);
            continue;
        }
        section = section
            .value(&format!("{rule}.on"), switch.is_on)
            .optional(&format!("{rule}.top-level"), switch.at_top_level);
        for (key, types) in [("on-for", &switch.on_for), ("off-for", &switch.off_for)] {
            if !types.is_empty() {
                section = section.list(&format!("{rule}.{key}"), &names.all(types));
            }
        }
    }
    section
}

/// Spells patterns as [`Pattern::parse`] reads them. For each prefix, it has the namespace.
struct PatternSpeller<'a>(IndexMap<&'a str, &'a str>);

impl<'a> PatternSpeller<'a> {
    fn new(profile: &'a Profile) -> Self {
        let own = profile.prefixes.iter().map(|(name, namespace)| (name.as_str(), namespace.as_str()));
        let mut prefixes = IndexMap::default();
        for (name, namespace) in own.chain(well_known_prefixes()) {
            prefixes.entry(name).or_insert(namespace);
        }
        Self(prefixes)
    }

    fn all(&self, patterns: &Patterns) -> Vec<String> {
        patterns.0.iter().map(|pattern| self.one(pattern)).collect()
    }

    fn one(&self, pattern: &Pattern) -> String {
        match pattern {
            Pattern::Iri(iri) => self.iri(iri, ""),
            Pattern::Beginning(beginning) => self.iri(beginning, "*"),
            Pattern::LocalName(local) => format!("*:{local}"),
            Pattern::Ending(ending) => format!("*:*{ending}"),
            Pattern::Any => "*".to_owned(),
        }
    }

    fn iri(&self, iri: &str, wildcard: &str) -> String {
        let is_local = |local: &&str| chars::is_ncname(local) || (local.is_empty() && !wildcard.is_empty());
        let prefixed = self.0.iter().find_map(|(prefix, namespace)| {
            let local = iri.strip_prefix(namespace).filter(is_local)?;
            Some(format!("{prefix}:{local}{wildcard}"))
        });
        prefixed.unwrap_or_else(|| format!("<{iri}{wildcard}>"))
    }

    fn inferred_type(&self, inferred: &InferredType) -> String {
        let clues: Vec<String> = inferred.clues.iter().map(|clue| string(&self.clue(clue))).collect();
        format!("{{ type = {}, from = [{}] }}", string(&self.iri(&inferred.class, "")), clues.join(", "))
    }

    fn clue(&self, clue: &Clue) -> String {
        let (sign, property, other) = match clue {
            Clue::Subject { property, other } => ("", property, other),
            Clue::Object { property, other } => ("^", property, other),
            Clue::Predicate => return "predicate".to_owned(),
        };
        let other = other.as_ref().map(|other| format!(" {}", self.one(other)));
        [sign, &self.one(property), &other.unwrap_or_default()].concat()
    }
}

fn key(name: &str) -> String {
    let is_bare = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_'));
    if is_bare && !name.is_empty() { name.to_owned() } else { string(name) }
}

/// On the line of its key if it fits there, and else on lines of its own.
fn array(key: &str, items: Vec<String>) -> String {
    let inline = format!("[{}]", items.join(", "));
    if key.len() + " = ".len() + inline.len() <= WIDTH {
        return inline;
    }
    let (mut text, mut width) = (String::from("["), WIDTH);
    for item in items {
        if width + item.len() + ", ".len() > WIDTH {
            text += "\n   ";
            width = 3;
        }
        text += &format!(" {item},");
        width += item.len() + ", ".len();
    }
    text + "\n]"
}

fn string(text: &str) -> String {
    let mut string = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => string.extend(['\\', c]),
            _ if c.is_control() || c == '\u{FEFF}' => string += &format!("\\u{:04X}", u32::from(c)),
            _ => string.push(c),
        }
    }
    string + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_reads_back(profile: &Profile) {
        let text = profile.to_toml();
        assert_eq!(Profile::from_toml(&text).as_ref(), Ok(profile), "{text}");
    }

    #[test]
    fn each_built_in_profile_reads_back_as_itself() {
        for name in Profile::builtin_names() {
            assert_reads_back(&Profile::named(name).unwrap());
        }
    }

    #[test]
    fn so_do_the_keys_that_none_of_them_has() {
        let text = r#"
            prefixes = { "" = "urn:a:", "é" = "urn:b:", owl = "urn:not-owl:" }
            rules.collection = { on = false, top-level = true, on-for = [":T", "é:*"], off-for = ["*:*s"] }
            rules.id = false
            nodes.identify = "as-read"
            properties.parse-types = { Statements = [], Other = ["<http://www.w3.org/2002/07/owl#p>"] }
            wrapper.instructions = ["note \"a\\b\"\t"]
            layout.indent = "tab"
        "#;
        assert_reads_back(&Profile::from_toml(text).unwrap());
    }

    #[test]
    fn what_is_inherited_is_not_said() {
        assert_eq!(Profile::default().to_toml().lines().count(), 1);
    }
}
