//! The TOML format of profiles. `docs/profiles.md` is its reference.

use super::Profile;
use super::choices::{Choice, DefaultNamespace, Requirement};
use super::clue::Clue;
use super::mistake::{mistake, unknown};
use super::pattern::Patterns;
use super::rule::Rule;
use super::value::{self, Result, Value};
use crate::diagnostics::{ProblemKind, Warning};

/// `attributes.max-length` of `default.toml`, for a profile that takes `any-string` back.
const USUAL_ATTRIBUTE_LENGTH: usize = 40;

/// Gives the profile `p` with the value `v` of one key.
type Setter = fn(Profile, Value<'_>) -> Result<Profile>;

/// Every section with its keys, in the order in which they take effect.
const SECTIONS: [(&str, &[(&str, Setter)]); 8] = [
    (
        "roots",
        &[
            ("own-node-first", |p, v| Ok(p.with_own_node_first(v.boolean()?))),
            ("order", |p, v| set_list(p, v, Profile::with_root_order)),
            ("top-level", |p, v| set_list(p, v, Profile::with_top_level_types)),
            ("follow", |p, v| set_list(p, v, Profile::with_roots_following)),
            ("listed-by", |p, v| set_list(p, v, Profile::with_roots_listed_by)),
        ],
    ),
    (
        "nodes",
        &[
            ("nest", |p, v| Ok(p.with_nesting(v.choice()?))),
            ("nest-under", |p, v| set_list(p, v, Profile::with_nesting_under)),
            ("nest-under-for", |p, v| {
                set_for_types(p, v, |p, class, names| p.with_nesting_under_for(class, names))
            }),
            ("refer-under", |p, v| set_list(p, v, Profile::with_references_under)),
            ("typed-references", |p, v| set_list(p, v, Profile::with_typed_references)),
            ("max-depth", |p, v| set_bounded(p, v, Profile::with_max_depth, |p| p.max_depth)),
            ("identify", |p, v| Ok(p.with_identify(v.choice()?))),
            ("type-rank", |p, v| set_list(p, v, Profile::with_type_rank)),
            ("inferred-types", set_inferred_types),
            ("like-typed-peers", |p, v| Ok(p.with_like_typed_peers(v.boolean()?))),
            ("implied-about", |p, v| Ok(p.with_implied_about(v.boolean()?))),
            ("qualifiers", |p, v| Ok(p.with_qualifiers(v.boolean()?))),
        ],
    ),
    (
        "properties",
        &[
            ("order", |p, v| set_list(p, v, Profile::with_property_order)),
            ("order-for", |p, v| {
                set_for_types(p, v, |p, class, names| p.with_property_order_for(class, names))
            }),
            ("sort-values-by", |p, v| set_list(p, v, Profile::with_values_sorted_by)),
            ("typed-strings", |p, v| set_list(p, v, Profile::with_typed_strings)),
            ("parse-types", |p, v| set_for_types(p, v, |p, name, names| p.with_parse_type(name, names))),
        ],
    ),
    (
        "attributes",
        &[
            ("max-length", |p, v| Ok(p.with_attribute_length(Some(v.number()?)))),
            ("any-string", set_any_string),
            ("always", |p, v| set_list(p, v, Profile::with_obligatory_attributes)),
            ("prefer", |p, v| set_list(p, v, Profile::with_preferred_attributes)),
            ("never", |p, v| set_list(p, v, Profile::with_forbidden_attributes)),
            ("never-on", |p, v| set_field(p, v, |p| &mut p.never_attributes_on)),
            ("titles", |p, v| set_field(p, v, |p| &mut p.titles)),
        ],
    ),
    (
        "names",
        &[
            ("default-namespace", set_default_namespace),
            ("base", |p, v| Ok(p.with_base(v.choice()?))),
            ("relative", |p, v| Ok(p.with_relative(v.choice()?))),
            ("prefix-for-one-type", |p, v| Ok(p.with_prefix_for_one_type(v.boolean()?))),
            ("keep-namespaces", |p, v| Ok(p.with_kept_namespaces(v.boolean()?))),
        ],
    ),
    (
        "layout",
        &[
            ("indent", set_indent),
            ("width", |p, v| Ok(p.with_width(v.number()?))),
            ("declaration", |p, v| Ok(p.with_xml_declaration(v.boolean()?))),
            ("blank-lines", |p, v| Ok(p.with_blank_lines(v.boolean()?))),
            ("namespaces", |p, v| Ok(p.with_declarations(v.choice()?))),
        ],
    ),
    (
        "merge",
        &[
            ("one-value", |p, v| set_list(p, v, Profile::with_one_value)),
            ("one-value-per-language", |p, v| set_list(p, v, Profile::with_one_value_per_language)),
        ],
    ),
    (
        "recognise",
        &[
            ("wrappers", |p, v| set_field(p, v, |p| &mut p.signs.wrappers)),
            ("types", |p, v| set_field(p, v, |p| &mut p.signs.types)),
            ("properties", |p, v| set_field(p, v, |p| &mut p.signs.properties)),
            ("readers-know-rdf", |mut p, v| {
                p.signs.readers_know_rdf = v.boolean()?;
                Ok(p)
            }),
            ("instructions", |mut p, v| {
                p.signs.instructions = v.strings()?.into_iter().map(str::to_owned).collect();
                Ok(p)
            }),
        ],
    ),
];

/// The keys of `[require]` that are no [`Requirement`].
const OTHER_REQUIREMENTS: [(&str, Setter); 6] = [
    ("iri-for", |p, v| set_list(p, v, Profile::with_iri_required_for)),
    ("allow-nested-blank-nodes", |p, v| Ok(p.with_nested_blank_nodes_allowed(v.boolean()?))),
    ("language-alt-for", |p, v| set_list(p, v, Profile::with_language_alt_required_for)),
    ("seq-for", |p, v| set_list(p, v, Profile::with_seq_required_for)),
    ("bag-for", |p, v| set_list(p, v, Profile::with_bag_required_for)),
    ("default-language", |p, v| p.with_default_language(v.string()?)),
];

/// The keys at the top that are not in [`SECTIONS`], because they have a shape of their own.
const OTHER_KEYS: [&str; 7] =
    ["description", "extends", "prefixes", "entities", "rules", "wrapper", "require"];

/// `parent` gives the profile that the text extends.
pub(super) fn read(text: &str, parent: impl FnOnce(Option<&str>) -> Result<Profile>) -> Result<Profile> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let table = value::parse(text)?;
    let document = Value::document(text, &table);
    document.only(OTHER_KEYS.into_iter().chain(SECTIONS.map(|(name, _)| name)))?;

    let mut profile = match document.get("extends") {
        Some(extends) => extends.locate(parent(Some(extends.string()?)))?,
        None => parent(None)?,
    };
    if let Some(description) = document.get("description") {
        profile.description = description.string()?.to_owned();
    }
    for prefix in document.section("prefixes")?.into_iter().rev() {
        profile = prefix.locate(profile.with_prefix(prefix.key, prefix.string()?))?;
    }
    for entity in document.section("entities")? {
        profile = entity.locate(profile.with_entity(entity.key, entity.string()?))?;
    }
    for (name, setters) in SECTIONS {
        let Some(section) = document.get(name) else { continue };
        section.only(setters.iter().map(|&(key, _)| key))?;
        for (key, set) in setters {
            if let Some(value) = section.get(key) {
                profile = value.locate(set(profile, value))?;
            }
        }
    }
    for switch in document.section("rules")? {
        profile = set_rule(profile, switch)?;
    }
    if let Some(section) = document.get("require") {
        profile = set_requirements(profile, section)?;
    }
    if let Some(section) = document.get("wrapper") {
        profile = set_wrapper(profile, section)?;
    }
    Ok(profile)
}

fn set_rule(mut profile: Profile, switch: Value<'_>) -> Result<Profile> {
    let rule: Rule = switch.locate_at_key(switch.key.parse())?;
    if !switch.is_table() {
        return Ok(profile.with_rule(rule, switch.boolean()?));
    }
    switch.only(["on", "top-level", "on-for", "off-for"])?;
    // This resets the whole switch, so it comes first wherever it stands.
    if let Some(on) = switch.get("on") {
        profile = profile.with_rule(rule, on.boolean()?);
    }
    for value in switch.entries()? {
        profile = match value.key {
            "on" => profile,
            "top-level" => profile.with_rule_at_top_level(rule, value.boolean()?),
            key => set_list(profile, value, |profile, types| {
                profile.with_rule_for_types(rule, key == "on-for", types)
            })?,
        };
    }
    Ok(profile)
}

fn set_requirements(mut profile: Profile, section: Value<'_>) -> Result<Profile> {
    section.only(
        Requirement::WORDS.iter().map(|&(word, _)| word).chain(OTHER_REQUIREMENTS.map(|(key, _)| key)),
    )?;
    for value in section.entries()? {
        profile = match OTHER_REQUIREMENTS.iter().find(|&&(key, _)| key == value.key) {
            Some((_, set)) => value.locate(set(profile, value))?,
            None => profile.with_requirement(Requirement::from_word("key", value.key)?, value.boolean()?),
        };
    }
    Ok(profile)
}

fn set_wrapper(mut profile: Profile, section: Value<'_>) -> Result<Profile> {
    section.only(["element", "namespace", "open", "close", "instructions", "keep-instructions"])?;
    if let Some((element, namespace)) = section.pair("element", "namespace")? {
        profile = section.locate(profile.with_wrapper(element, namespace))?;
    }
    if let Some((open, close)) = section.pair("open", "close")? {
        profile = section.locate(profile.with_packet(open, close))?;
    }
    if let Some(texts) = section.get("instructions") {
        profile = texts.locate(profile.with_instructions(texts.strings()?))?;
    }
    match section.get("keep-instructions") {
        Some(targets) => Ok(profile.with_kept_instructions(targets.strings()?)),
        None => Ok(profile),
    }
}

/// Sets a list of names for each type of a table.
fn set_for_types(
    mut profile: Profile,
    table: Value<'_>,
    set: fn(Profile, &str, Vec<&str>) -> Result<Profile>,
) -> Result<Profile> {
    for list in table.entries()? {
        profile = set_list(profile, list, |profile, names| set(profile, list.key, names))?;
    }
    Ok(profile)
}

fn set_inferred_types(profile: Profile, list: Value<'_>) -> Result<Profile> {
    let mut profile = profile.without_inferred_types();
    for entry in list.items()? {
        entry.only(["type", "from"])?;
        let (Some(class), Some(clues)) = (entry.get("type"), entry.get("from")) else {
            return entry
                .locate(Err(mistake("an inferred type needs both \"type\" and \"from\"".to_owned())));
        };
        for clue in clues.items()? {
            clue.locate(Clue::parse(clue.string()?, &profile.prefixes))?;
        }
        profile = class.locate(profile.with_inferred_type(class.string()?, clues.strings()?))?;
    }
    Ok(profile)
}

fn set_any_string(profile: Profile, value: Value<'_>) -> Result<Profile> {
    let length =
        if value.boolean()? { None } else { profile.attribute_length.or(Some(USUAL_ATTRIBUTE_LENGTH)) };
    Ok(profile.with_attribute_length(length))
}

fn set_indent(profile: Profile, value: Value<'_>) -> Result<Profile> {
    match value.string() {
        Ok("tab") => Ok(profile.with_tabs()),
        _ => set_bounded(profile, value, Profile::with_indent, |profile| profile.indent),
    }
}

fn set_default_namespace(profile: Profile, value: Value<'_>) -> Result<Profile> {
    let namespace = match value.string()? {
        "input" => DefaultNamespace::Input,
        "none" => DefaultNamespace::None,
        "best" => DefaultNamespace::Best,
        iri if iri.contains(':') => DefaultNamespace::Iri(iri.to_owned()),
        word => return Err(unknown("value", word, ["input", "none", "best", "an IRI"])),
    };
    profile.with_default_namespace(namespace)
}

/// Sets a list of names. Each is first tried alone, so that an error points at the right one.
fn set_list<'a>(
    profile: Profile,
    list: Value<'a>,
    set: impl FnOnce(Profile, Vec<&'a str>) -> Result<Profile>,
) -> Result<Profile> {
    for item in list.items()? {
        item.locate(profile.patterns([item.string()?]))?;
    }
    list.locate_at_key(set(profile, list.strings()?))
}

fn set_field(profile: Profile, list: Value<'_>, field: fn(&mut Profile) -> &mut Patterns) -> Result<Profile> {
    set_list(profile, list, |mut profile, names| {
        *field(&mut profile) = profile.patterns(names)?;
        Ok(profile)
    })
}

/// Sets a number that the profile may move into its range, and warns if it did.
fn set_bounded(
    profile: Profile,
    value: Value<'_>,
    set: fn(Profile, usize) -> Profile,
    get: fn(&Profile) -> usize,
) -> Result<Profile> {
    let key = value.key;
    let given = value.number()?;
    let mut profile = set(profile, given);
    let used = get(&profile);
    // What was wrong with the inherited number is of no concern any more.
    profile.warnings.remove(&key.to_owned());
    if used != given {
        // A warning's own location would be taken for a place in the RDF.
        let line = value.line();
        let message =
            format!("{key} = {given} in line {line} of the profile is out of range, so it counts as {used}");
        profile.warnings.add(key.to_owned(), || Warning::new(ProblemKind::Limit, message));
    }
    Ok(profile)
}
