//! The TOML format of profiles. `docs/profiles.md` is its reference.

use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::choices::Choice;
use super::{DefaultNamespace, Profile, Requirement, Rule, Signs, unknown};
use crate::diagnostics::{Location, ProblemKind, ProfileError, Warning};

type Result<T> = std::result::Result<T, ProfileError>;
type Setter = fn(Profile, Value<'_>) -> Result<Profile>;

/// Every section with its keys, in the order in which they take effect.
const SECTIONS: [(&str, &[(&str, Setter)]); 7] = [
    (
        "roots",
        &[
            ("own-node-first", |p, v| Ok(p.with_own_node_first(v.boolean()?))),
            ("order", |p, v| v.names(p, Profile::with_root_order)),
            ("top-level", |p, v| v.names(p, Profile::with_top_level_types)),
            ("follow", |p, v| v.names(p, Profile::with_roots_following)),
            ("listed-by", |p, v| v.names(p, Profile::with_roots_listed_by)),
        ],
    ),
    (
        "nodes",
        &[
            ("nest", |p, v| Ok(p.with_nesting(v.choice()?))),
            ("nest-under", |p, v| v.names(p, Profile::with_nesting_under)),
            ("max-depth", |p, v| v.bounded(p, Profile::with_max_depth, |p| p.max_depth)),
            ("identify", |p, v| Ok(p.with_identify(v.choice()?))),
            ("type-rank", |p, v| v.names(p, Profile::with_type_rank)),
        ],
    ),
    (
        "properties",
        &[
            ("order", |p, v| v.names(p, Profile::with_property_order)),
            ("order-for", |p, v| {
                v.entries()?.into_iter().try_fold(p, |p, order| {
                    order.names(p, |p, names| p.with_property_order_for(order.key, names))
                })
            }),
        ],
    ),
    (
        "attributes",
        &[
            ("max-length", |p, v| Ok(p.with_attribute_length(Some(v.number()?)))),
            ("any-string", |p, v| {
                let length = if v.boolean()? {
                    None
                } else {
                    p.attribute_length.or(Profile::default().attribute_length)
                };
                Ok(p.with_attribute_length(length))
            }),
            ("always", |p, v| v.names(p, Profile::with_obligatory_attributes)),
            ("never", |p, v| v.names(p, Profile::with_forbidden_attributes)),
        ],
    ),
    (
        "names",
        &[
            ("default-namespace", |p, v| {
                p.with_default_namespace(match v.string()? {
                    "input" => DefaultNamespace::Input,
                    "none" => DefaultNamespace::None,
                    "best" => DefaultNamespace::Best,
                    iri if iri.contains(':') => DefaultNamespace::Iri(iri.to_owned()),
                    word => return Err(unknown("value", word, ["input", "none", "best", "an IRI"])),
                })
            }),
            ("base", |p, v| Ok(p.with_base(v.choice()?))),
            ("relative", |p, v| Ok(p.with_relative(v.choice()?))),
        ],
    ),
    (
        "layout",
        &[
            ("indent", |p, v| v.bounded(p, Profile::with_indent, |p| p.indent)),
            ("width", |p, v| Ok(p.with_width(v.number()?))),
            ("declaration", |p, v| Ok(p.with_xml_declaration(v.boolean()?))),
            ("blank-lines", |p, v| Ok(p.with_blank_lines(v.boolean()?))),
            ("namespaces", |p, v| Ok(p.with_declarations(v.choice()?))),
        ],
    ),
    (
        "recognise",
        &[
            ("wrappers", |p, v| v.signs(p, |signs| &mut signs.wrappers)),
            ("types", |p, v| v.signs(p, |signs| &mut signs.types)),
            ("properties", |p, v| v.signs(p, |signs| &mut signs.properties)),
            ("instructions", |mut p, v| {
                p.signs.instructions = v.strings()?.into_iter().map(str::to_owned).collect();
                Ok(p)
            }),
        ],
    ),
];

/// The keys at the top that are not in [`SECTIONS`], because they have a shape of their own.
const OTHER_KEYS: [&str; 6] = ["description", "extends", "prefixes", "rules", "wrapper", "require"];

impl Profile {
    /// Reads a profile. It extends `default`, or the built-in profile that it names.
    ///
    /// # Errors
    /// At the first mistake, with its line and the nearest valid name.
    pub fn from_toml(text: &str) -> Result<Self> {
        read(text, |parent| Self::named(parent.unwrap_or("default")))
    }

    /// Reads a profile from a file. It may also extend another `.toml` file, by a path from its own.
    ///
    /// # Errors
    /// If a file cannot be read, or as [`Profile::from_toml`].
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        read_file(path.as_ref(), 0)
    }
}

fn read_file(path: &Path, depth: usize) -> Result<Profile> {
    const DEEPEST: usize = 8;
    let bytes =
        std::fs::read(path).map_err(|error| mistake(format!("the profile cannot be read: {error}")))?;
    read(&decode(&bytes)?, |parent| match parent {
        Some(file) if file.ends_with(".toml") && depth == DEEPEST => {
            Err(mistake("profiles extend each other in a circle".into()))
        }
        Some(file) if file.ends_with(".toml") => read_file(&path.with_file_name(file), depth + 1)
            .map_err(|error| mistake(format!("in {file}: {error}"))),
        name => Profile::named(name.unwrap_or("default")),
    })
}

/// TOML is UTF-8, but Windows PowerShell writes UTF-16 with a byte order mark.
fn decode(bytes: &[u8]) -> Result<String> {
    let mut decoder = encoding_rs::UTF_8.new_decoder();
    let mut text =
        String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
    // Zeros are what UTF-16 without the mark, or UTF-32, looks like.
    let fault = text.find('\0').or((result != encoding_rs::DecoderResult::InputEmpty).then_some(text.len()));
    match fault {
        Some(at) => Err(ProfileError {
            message: "this file is not in UTF-8, as TOML has to be; save it as UTF-8".into(),
            location: Some(Location::of(&text, at)),
        }),
        None => Ok(text),
    }
}

/// `parent` gives the profile that the text extends.
pub(super) fn read(text: &str, parent: impl FnOnce(Option<&str>) -> Result<Profile>) -> Result<Profile> {
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    let table = DeTable::parse(text).map_err(|error| ProfileError {
        message: format!("this is not valid TOML: {}", error.message()),
        location: error.span().map(|span| Location::of(text, span.start)),
    })?;
    let document = Spanned::new(table.span(), DeValue::Table(table.into_inner()));
    let document = Value { text, key: "", key_start: 0, value: &document };
    document.only(OTHER_KEYS.into_iter().chain(SECTIONS.map(|(name, _)| name)))?;

    let mut profile = match document.get("extends") {
        Some(extends) => extends.place(parent(Some(extends.string()?)))?,
        None => parent(None)?,
    };
    if let Some(description) = document.get("description") {
        profile.description = description.string()?.to_owned();
    }
    for prefix in document.section("prefixes")?.into_iter().rev() {
        profile = prefix.place(profile.with_prefix(prefix.key, prefix.string()?))?;
    }
    for (name, setters) in SECTIONS {
        let Some(section) = document.get(name) else { continue };
        section.only(setters.iter().map(|&(key, _)| key))?;
        for (value, set) in setters.iter().filter_map(|(key, set)| Some((section.get(key)?, set))) {
            profile = value.place(set(profile, value))?;
        }
    }
    profile = document.section("rules")?.into_iter().try_fold(profile, rule)?;
    if let Some(require) = document.get("require") {
        require.only(Requirement::WORDS.iter().map(|&(word, _)| word).chain(["iri-for"]))?;
        profile = require.entries()?.into_iter().try_fold(profile, requirement)?;
    }
    document.get("wrapper").into_iter().try_fold(profile, wrapper)
}

fn rule(profile: Profile, switch: Value<'_>) -> Result<Profile> {
    let rule: Rule = switch.place_at_key(switch.key.parse())?;
    if !switch.value.get_ref().is_table() {
        return Ok(profile.with_rule(rule, switch.boolean()?));
    }
    switch.only(["on", "top-level", "on-for", "off-for"])?;
    let profile = match switch.get("on") {
        Some(on) => profile.with_rule(rule, on.boolean()?),
        None => profile,
    };
    switch.entries()?.into_iter().try_fold(profile, |profile, value| match value.key {
        "on" => Ok(profile),
        "top-level" => Ok(profile.with_rule_at_top_level(rule, value.boolean()?)),
        key => {
            value.names(profile, |profile, types| profile.with_rule_for_types(rule, key == "on-for", types))
        }
    })
}

fn requirement(profile: Profile, value: Value<'_>) -> Result<Profile> {
    match value.key {
        "iri-for" => value.names(profile, Profile::with_iri_required_for),
        key => Ok(profile.with_requirement(Requirement::from_word("key", key)?, value.boolean()?)),
    }
}

fn wrapper(mut profile: Profile, section: Value<'_>) -> Result<Profile> {
    section.only(["element", "namespace", "open", "close", "keep-instructions"])?;
    if let Some((element, namespace)) = section.pair("element", "namespace")? {
        profile = section.place(profile.with_wrapper(element, namespace))?;
    }
    if let Some((open, close)) = section.pair("open", "close")? {
        profile = section.place(profile.with_packet(open, close))?;
    }
    match section.get("keep-instructions") {
        Some(targets) => Ok(profile.with_kept_instructions(targets.strings()?)),
        None => Ok(profile),
    }
}

fn mistake(message: String) -> ProfileError {
    ProfileError { message, location: None }
}

/// A TOML value that knows its key and its place.
#[derive(Clone, Copy)]
struct Value<'a> {
    text: &'a str,
    key: &'a str,
    key_start: usize,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Value<'a> {
    fn place_at<T>(self, Range { start, .. }: Range<usize>, result: Result<T>) -> Result<T> {
        result.map_err(|error| ProfileError {
            location: error.location.or_else(|| Some(Location::of(self.text, start))),
            ..error
        })
    }

    fn place<T>(self, result: Result<T>) -> Result<T> {
        self.place_at(self.value.span(), result)
    }

    fn place_at_key<T>(self, result: Result<T>) -> Result<T> {
        self.place_at(self.key_start..self.key_start, result)
    }

    fn expect<T>(self, found: Option<T>, what: &str) -> Result<T> {
        self.place(found.ok_or_else(|| mistake(format!("{:?} needs {what}", self.key))))
    }

    fn boolean(self) -> Result<bool> {
        self.expect(self.value.get_ref().as_bool(), "true or false")
    }

    fn number(self) -> Result<usize> {
        let integer = self.value.get_ref().as_integer();
        self.expect(
            integer.and_then(|n| usize::from_str_radix(n.as_str(), n.radix()).ok()),
            "a whole number, 0 or more",
        )
    }

    /// Sets a number that the profile may move into its range, and notes it if it did.
    fn bounded(
        self,
        profile: Profile,
        set: fn(Profile, usize) -> Profile,
        get: fn(&Profile) -> usize,
    ) -> Result<Profile> {
        let (key, given) = (self.key, self.number()?);
        let mut profile = set(profile, given);
        let used = get(&profile);
        if used == given {
            profile.warnings.remove(key);
        } else {
            // A warning's own location would be taken for a place in the RDF.
            let line = Location::of(self.text, self.key_start).line();
            let message = format!(
                "{key} = {given} in line {line} of the profile is out of range, so it counts as {used}"
            );
            profile.warnings.insert(key.to_owned(), Warning::new(ProblemKind::Limit, message));
        }
        Ok(profile)
    }

    fn string(self) -> Result<&'a str> {
        self.expect(self.value.get_ref().as_str(), "a string in quotes")
    }

    fn choice<T: Choice>(self) -> Result<T> {
        T::from_word("value", self.string()?)
    }

    fn items(self) -> Result<impl Iterator<Item = Self>> {
        let array = self.expect(self.value.get_ref().as_array(), "a list in square brackets")?;
        Ok(array.iter().map(move |value| Self { value, ..self }))
    }

    fn strings(self) -> Result<Vec<&'a str>> {
        self.items()?.map(Self::string).collect()
    }

    /// Sets a list of names. Each is first tried alone, so that an error points at the right one.
    fn names(
        self,
        profile: Profile,
        set: impl FnOnce(Profile, Vec<&'a str>) -> Result<Profile>,
    ) -> Result<Profile> {
        self.items()?.try_for_each(|item| item.place(profile.patterns([item.string()?]).map(drop)))?;
        self.place_at_key(set(profile, self.strings()?))
    }

    fn signs(self, profile: Profile, field: fn(&mut Signs) -> &mut super::Patterns) -> Result<Profile> {
        self.names(profile, |mut profile, names| {
            *field(&mut profile.signs) = profile.patterns(names)?;
            Ok(profile)
        })
    }

    /// A table's values, in the order of the text.
    fn entries(self) -> Result<Vec<Self>> {
        let table = self.expect(self.value.get_ref().as_table(), "a table of keys and values")?;
        let mut entries: Vec<Self> = table
            .iter()
            .map(|(key, value)| Self { key: key.get_ref(), key_start: key.span().start, value, ..self })
            .collect();
        entries.sort_by_key(|entry| entry.key_start);
        Ok(entries)
    }

    fn get(self, key: &str) -> Option<Self> {
        self.entries().ok()?.into_iter().find(|entry| entry.key == key)
    }

    fn section(self, key: &str) -> Result<Vec<Self>> {
        self.get(key).map_or(Ok(Vec::new()), Self::entries)
    }

    fn pair(self, first: &str, second: &str) -> Result<Option<(&'a str, &'a str)>> {
        match (self.get(first), self.get(second)) {
            (Some(first), Some(second)) => Ok(Some((first.string()?, second.string()?))),
            (None, None) => Ok(None),
            _ => self.expect(None, &format!("both {first:?} and {second:?}, or neither")),
        }
    }

    /// Refuses any other key.
    fn only<'k>(self, keys: impl IntoIterator<Item = &'k str>) -> Result<()> {
        let keys: Vec<&str> = keys.into_iter().collect();
        match self.entries()?.into_iter().find(|entry| !keys.contains(&entry.key)) {
            Some(entry) => entry.place_at_key(Err(unknown("key", entry.key, keys))),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_out_of_range_is_noted_until_an_heir_replaces_it() {
        let parent = Profile::from_toml("nodes.max-depth = 0\nlayout.indent = 99").unwrap();
        assert_eq!(parent.warnings.len(), 2);
        let heir = read("nodes.max-depth = 200", |_| Ok(parent)).unwrap();
        let messages: Vec<&str> = heir.warnings.values().map(Warning::message).collect();
        assert_eq!(messages, ["indent = 99 in line 2 of the profile is out of range, so it counts as 16"]);
    }
}
