//! Spells names, IRIs and text for one place of the file, in the way of what is around it.

use std::cmp::Reverse;

use foldhash::{HashMap, HashSet};

use super::learn::spelling::SpellingHabits;
use crate::analysis::prefixes;
use crate::edit::file::File;
use crate::edit::task::LanguageSpellings;
use crate::model::iri;
use crate::model::term::Mark;
use crate::model::vocab::rdf;
use crate::profile::well_known_prefixes;
use crate::source::{Doctype, Entity, ItemId, Part};
use crate::util::IndexMap;
use crate::xml::{chars, escape};

/// Each `place` is the item that the text will stand in.
pub(super) struct Speller<'a> {
    file: &'a File<'a>,
    pub habits: &'a SpellingHabits<'a>,
    /// For a namespace, a prefix that the file has for it elsewhere, or the source, or everybody.
    known_prefixes: HashMap<&'a str, &'a str>,
    /// For the declarations of one element, the prefixes of each namespace.
    prefixes: Vec<HashMap<&'a str, Vec<&'a str>>>,
    /// The entities that IRIs can begin with, each with its text.
    entities: Vec<(&'a str, &'a str)>,
    /// For an element, the declarations that it has to gain.
    pub declared: IndexMap<ItemId, Declared>,
    languages: &'a LanguageSpellings,
    /// The IRIs that an `rdf:ID` has used up, once that has been asked.
    ids: Option<HashSet<String>>,
    /// An IRI that had no spelling in its place.
    pub unspelt: Option<String>,
}

#[derive(Debug, Default)]
pub(super) struct Declared {
    /// For each namespace, its prefix.
    pub prefixes: IndexMap<String, String>,
    names: HashSet<String>,
}

impl<'a> Speller<'a> {
    pub fn new(
        file: &'a File<'a>,
        habits: &'a SpellingHabits<'a>,
        source_prefixes: &'a [(String, String)],
        languages: &'a LanguageSpellings,
    ) -> Self {
        let known = file
            .graph
            .origin
            .prefixes
            .iter()
            .chain(source_prefixes)
            .map(|(name, iri)| (name.as_str(), iri.as_str()));
        let mut known_prefixes = HashMap::default();
        for (name, namespace) in known.chain(well_known_prefixes()).filter(|(name, _)| is_usable(name)) {
            known_prefixes.entry(namespace).or_insert(name);
        }
        let mut prefixes: Vec<HashMap<&str, Vec<&str>>> =
            vec![HashMap::default(); file.tree.declarations.len()];
        for declarations in &file.tree.declarations {
            let own = &mut prefixes[declarations.index];
            for (name, namespace) in &declarations.namespaces {
                own.entry(namespace).or_default().push(name);
            }
        }
        Self {
            file,
            habits,
            languages,
            known_prefixes,
            prefixes,
            entities: entities(file),
            declared: IndexMap::default(),
            ids: None,
            unspelt: None,
        }
    }

    pub fn element_name(&mut self, place: ItemId, iri: &str) -> String {
        self.name(place, iri, true)
    }

    /// Whether an element's name, as it is written elsewhere, stands for this IRI here too.
    pub fn means(&self, place: ItemId, name: &str, iri: &str) -> bool {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        let namespace = self.file.tree.namespace(place, prefix);
        namespace.is_some_and(|namespace| iri.strip_prefix(namespace) == Some(local))
    }

    pub fn attribute_name(&mut self, place: ItemId, iri: &str) -> String {
        self.name(place, iri, false)
    }

    /// The name of an attribute or element of RDF's own.
    pub fn rdf(&mut self, place: ItemId, local: &str) -> String {
        self.qualified(place, rdf::NS, local)
    }

    /// A name with a prefix, which is declared if it has to be.
    pub fn qualified(&mut self, place: ItemId, namespace: &str, local: &str) -> String {
        let prefix = self.prefix(place, namespace, false).map(str::to_owned);
        format!("{}:{local}", prefix.unwrap_or_else(|| self.declare(place, namespace)))
    }

    /// The rules have seen to it that the IRI has a cut.
    fn name(&mut self, place: ItemId, iri: &str, may_be_bare: bool) -> String {
        let natural = prefixes::natural_cut(iri);
        let cuts = || natural.into_iter().chain(prefixes::cuts(iri));
        for at in cuts() {
            match self.prefix(place, &iri[..at], may_be_bare) {
                Some("") => return iri[at..].to_owned(),
                Some(prefix) => return format!("{prefix}:{}", &iri[at..]),
                None => {}
            }
        }
        let at = cuts().find(|&at| self.known_prefixes.contains_key(&iri[..at])).or(natural).unwrap_or(0);
        self.qualified(place, &iri[..at], &iri[at..])
    }

    /// The prefix that the file uses most for this namespace here. RDF's own elements are clearer with one.
    fn prefix(&self, place: ItemId, namespace: &str, may_be_empty: bool) -> Option<&'a str> {
        let tree = &self.file.tree;
        let declared = tree.declarations_in(place).filter_map(|own| self.prefixes[own.index].get(namespace));
        let is_in_force = |name: &&str| {
            (is_usable(name) || (name.is_empty() && may_be_empty))
                && tree.namespace(place, name) == Some(namespace)
        };
        declared.flatten().copied().filter(is_in_force).min_by_key(|name| {
            (Reverse(self.habits.uses_of_prefix(name)), name.is_empty() == (namespace == rdf::NS))
        })
    }

    /// Declares a prefix on the nearest element that has declarations.
    fn declare(&mut self, place: ItemId, namespace: &str) -> String {
        let tree = &self.file.tree;
        let owner = tree.declarations_in(place).find_map(|own| own.owner).unwrap_or(place);
        let declared = self.declared.entry(owner).or_default();
        if let Some(prefix) = declared.prefixes.get(namespace) {
            return prefix.clone();
        }
        let known = self.known_prefixes.get(namespace).map(|&name| name.to_owned());
        let is_free = |name: &String| tree.namespace(place, name).is_none() && !declared.names.contains(name);
        let prefix =
            known.into_iter().chain(prefixes::candidates(namespace)).find(is_free).unwrap_or_default();
        declared.names.insert(prefix.clone());
        declared.prefixes.insert(namespace.to_owned(), prefix.clone());
        prefix
    }

    /// The value of `rdf:about`, `rdf:resource` or `rdf:datatype`, between quotes like `quote`.
    pub fn reference(&mut self, place: ItemId, attribute: &str, iri: &str, quote: char) -> String {
        let base = &*self.file.tree.environment(place).base;
        let stem = iri::stem(iri);
        let by_habit = self.habits.stem(attribute, stem).filter(|written| !written.contains(quote));
        if let Some(written) = by_habit
            && self
                .expanded(written)
                .is_some_and(|beginning| iri::resolve(base, &(beginning + &iri[stem.len()..])) == iri)
        {
            return written.to_owned() + &escaped_value(&iri[stem.len()..], quote);
        }
        if iri::is_absolute(iri) {
            return self.with_entity(iri, quote);
        }
        let heads = ["", iri::without_fragment(base), iri::folder(base)];
        let mut forms = heads.into_iter().filter_map(|head| iri.strip_prefix(head));
        let form = forms.find(|form| iri::resolve(base, form) == iri);
        if form.is_none() {
            self.unspelt.get_or_insert_with(|| iri.to_owned());
        }
        escaped_value(form.unwrap_or(iri), quote)
    }

    /// An IRI in full, but for the longest entity that it begins with.
    pub fn with_entity(&self, iri: &str, quote: char) -> String {
        let fitting = self.entities.iter().filter(|(_, text)| iri.starts_with(text));
        match fitting.max_by_key(|(_, text)| text.len()) {
            Some((name, text)) => format!("&{name};{}", escaped_value(&iri[text.len()..], quote)),
            None => escaped_value(iri, quote),
        }
    }

    /// What the beginning of a value stands for, if it has no references but a plain entity at its start.
    fn expanded(&self, written: &str) -> Option<String> {
        let (entity, rest) = match written.strip_prefix('&') {
            Some(reference) => {
                let (name, rest) = reference.split_once(';')?;
                (self.file.tree.entities.get(name)?.as_deref()?, rest)
            }
            None => ("", written),
        };
        Some([entity, rest].concat()).filter(|text| !rest.contains('&') && !text.contains(chars::is_space))
    }

    /// The `rdf:ID` for an IRI, if it can have one here. Each is given once.
    pub fn take_id<'i>(&mut self, place: ItemId, iri: &'i str) -> Option<&'i str> {
        let base = &self.file.tree.environment(place).base;
        let id = iri.strip_prefix(iri::without_fragment(base))?.strip_prefix('#')?;
        let ids = self.ids.get_or_insert_with(|| used_ids(self.file));
        (chars::is_ncname(id) && ids.insert(iri.to_owned())).then_some(id)
    }

    /// `name="value"`, for a value that is escaped already.
    pub fn attribute(&self, name: &str, value: &str) -> String {
        let quote = self.habits.quote();
        format!("{name}={quote}{value}{quote}")
    }

    /// A language tag as the file spells it, or else as the source does.
    pub fn language(&self, lower_case: &str) -> String {
        let spelt =
            self.habits.language(lower_case).or_else(|| self.languages.get(lower_case).map(String::as_str));
        escaped_value(spelt.unwrap_or(lower_case), self.habits.quote())
    }

    pub fn text(&self, text: &str) -> String {
        let mut out = String::new();
        escape::text(&mut out, text);
        for (ours, theirs) in self.habits.escapes().filter(|(ours, theirs)| ours != theirs) {
            out = out.replace(ours, theirs);
        }
        // XML forbids this in text. A bracket may also end the text before.
        if out.starts_with('>') || out.contains("]>") { out.replace('>', "&gt;") } else { out }
    }

    /// The text in a CDATA section, if one can hold it.
    pub fn cdata(&self, text: &str) -> Option<String> {
        let fits =
            !text.contains("]]>") && text.chars().all(|c| c != '\r' && self.file.text.encoding.holds(c));
        fits.then(|| format!("<![CDATA[{text}]]>"))
    }
}

/// The entities that stand for IRIs. A file that uses some of them would use the others that it declares.
fn entities<'a>(file: &'a File<'a>) -> Vec<(&'a str, &'a str)> {
    /// Past so many, the entities are hardly for namespaces.
    const MOST: usize = 1024;
    let is_iri = |&(_, text): &(&str, &str)| iri::is_absolute(text) && !text.contains(chars::is_space);
    let used = file.tree.entities.iter().filter_map(|(name, text)| Some((name.as_str(), text.as_deref()?)));
    let mut entities: Vec<(&str, &str)> = used.filter(is_iri).take(MOST).collect();
    if let Some(doctype) =
        Doctype::find(&file.text).filter(|doctype| !entities.is_empty() && !doctype.has_more)
    {
        // Of two declarations of one name, the first counts.
        let mut names: HashSet<&str> = file.tree.entities.keys().map(String::as_str).collect();
        let unused = doctype.entities.into_iter().filter(|entity| names.insert(entity.name));
        let unused = unused.map(|Entity { name, value, .. }| (name, &file.text[value]));
        let is_plain = |(_, text): &(&str, &str)| !text.contains(['&', '%', '<', '"', '\'']);
        entities.splice(..0, unused.filter(is_iri).filter(is_plain).take(MOST));
    }
    entities
}

/// The IRIs that the file introduces with `rdf:ID`, on a node element or a property element.
fn used_ids(file: &File<'_>) -> HashSet<String> {
    let nodes = file
        .graph
        .marks
        .iter()
        .filter_map(|mark| if let Mark::Defined(node) = mark { Some(*node) } else { None });
    let reifications = file.tree.extras.iter().filter(|extra| extra.part == Part::Reification);
    let statements = reifications.map(|extra| file.stated(extra.triple).subject);
    nodes.chain(statements).map(|node| file.graph.text(node).to_owned()).collect()
}

/// RDF/XML readers skip an attribute whose prefix begins with "xml".
fn is_usable(prefix: &str) -> bool {
    chars::is_ncname(prefix) && !chars::is_reserved(prefix)
}

pub(super) fn escaped_value(text: &str, quote: char) -> String {
    let mut out = String::new();
    escape::attribute(&mut out, text);
    if quote == '\'' { out.replace('\'', "&apos;") } else { out }
}
