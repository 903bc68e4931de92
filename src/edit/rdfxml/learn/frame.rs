//! What stands around a file's nodes: its prefixes, base, entities, wrapper and instructions.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::spelling::SpellingHabits;
use crate::analysis::prefixes::cuts;
use crate::diagnostics::checked_prefix;
use crate::edit::file::File;
use crate::edit::habits::{Poll, Tally, Votes, sample};
use crate::model::{instruction_target, iri};
use crate::profile::{Base, Declarations, DefaultNamespace, Packet, Profile, Relative, Rule, Wrapper};
use crate::source::{Kind, tag};
use crate::util::{IndexMap, IndexSet};
use crate::xml::chars;

/// Past so many, prefixes and entities are generated, and no habit.
const MOST: usize = 256;

/// Of each namespace the prefix that is used most, in the order of the text.
fn prefixes<'a>(files: &[&'a File<'a>], spelling: &SpellingHabits<'a>) -> Vec<(String, String)> {
    let mut names = IndexSet::default();
    let mut prefixes: IndexMap<&String, &String> = IndexMap::default();
    for (name, namespace) in files.iter().flat_map(|file| &file.graph.origin.prefixes) {
        let is_valid = || !name.is_empty() && checked_prefix(name.clone(), namespace.clone()).is_ok();
        let is_better = prefixes
            .get(namespace)
            .is_none_or(|known| spelling.uses_of_prefix(name) > spelling.uses_of_prefix(known));
        if prefixes.len() < MOST && is_better && is_valid() && names.insert(name) {
            prefixes.insert(namespace, name);
        }
    }
    prefixes.into_iter().map(|(namespace, name)| (name.clone(), namespace.clone())).collect()
}

pub(super) fn describe<'a>(files: &[&'a File<'a>], spelling: &SpellingHabits<'a>, profile: &mut Profile) {
    profile.prefixes = prefixes(files, spelling);
    profile.default_namespace = default_namespace(files);
    // The rest is taken from one file of the commonest kind.
    let kind = |file: &'a File<'a>| (file.graph.origin.wrapper.as_deref(), file.text.starts_with("<?xml "));
    let commonest = files.iter().map(|file| kind(file)).collect::<Tally<_>>().choice();
    let Some(file) = files.iter().find(|file| Some(kind(file)) == commonest) else { return };
    profile.keeps_namespaces = has_longer_namespaces(file);
    entities(file, profile);
    profile.wrapper = wrapper(file);
    instructions(file, profile);
    profile.has_declaration = file.text.starts_with("<?xml ");
    let mut on_node = Votes::default();
    for declarations in &file.tree.declarations {
        let Some(owner) = declarations.owner else { continue };
        let count = declarations.namespaces.len() as u64;
        if file.tree.items[owner].kind == Kind::Rdf {
            on_node.no += count.saturating_sub(1);
        } else if file.tree.is_top_level(owner) {
            on_node.yes += count;
        }
    }
    if on_node.or(false) {
        profile.declarations = Declarations::Node;
    }
}

/// A default namespace counts only if most of its elements go without a prefix.
fn default_namespace(files: &[&File<'_>]) -> DefaultNamespace {
    let mut is_bare = Poll::default();
    for &file in
        files.iter().filter(|file| file.graph.origin.prefixes.iter().any(|(name, _)| name.is_empty()))
    {
        let tree = &file.tree;
        for item in sample(file)
            .filter(|&item| tree.items[item].kind.is_element() && !tree.items[item].start_tag().is_empty())
        {
            let name = &file.text[tag::name(&file.text, tree.items[item].start_tag())];
            let prefix = name.split_once(':').map_or("", |(prefix, _)| prefix);
            if let Some(namespace) = tree.namespace(item, prefix) {
                is_bare.cast(namespace, prefix.is_empty());
            }
        }
    }
    let is_valid = |namespace: &&str| checked_prefix(String::new(), (*namespace).to_owned()).is_ok();
    let commonest =
        is_bare.that_say(true).filter(is_valid).min_by_key(|namespace| Reverse(is_bare.each[namespace].yes));
    commonest.map_or(DefaultNamespace::None, |iri| DefaultNamespace::Iri(iri.to_owned()))
}

/// A name whose namespace goes on where another one ends, although that one would give the same IRI.
fn has_longer_namespaces(file: &File<'_>) -> bool {
    let origin = &file.graph.origin;
    let declared: IndexSet<&str> = origin.prefixes.iter().map(|(_, namespace)| namespace.as_str()).collect();
    let has_shorter = |(iri, at): &(String, usize)| {
        cuts(iri).any(|earlier| earlier < *at && declared.contains(&iri[..earlier]))
    };
    origin.cuts.iter().take(MOST).any(has_shorter)
}

fn entities(file: &File<'_>, profile: &mut Profile) {
    let used = file.tree.entities.iter().filter_map(|(name, text)| Some((name, text.as_deref()?)));
    let is_namespace = |&(name, text): &(&String, &str)| {
        text.ends_with(|c: char| !c.is_alphanumeric()) && Profile::blank().with_entity(name, text).is_ok()
    };
    profile.entities =
        used.filter(is_namespace).take(MOST).map(|(name, text)| (name.clone(), text.to_owned())).collect();
    profile.set_rule(Rule::Entities, !profile.entities.is_empty());
}

/// An outermost element that holds nothing but the RDF. Any more is a document of its own, which the RDF is put into.
fn wrapper(file: &File<'_>) -> Option<Wrapper> {
    let text = &file.text;
    let span = file.tree.items.first()?.span();
    let before = text[..span.start].trim_end_matches(chars::is_space).strip_suffix('>')?;
    let element = &text[tag::name(text, before.rfind('<')?..span.start)];
    let after =
        text[span.end..].trim_start_matches(chars::is_space).strip_prefix("</")?.strip_prefix(element)?;
    let namespace = file.graph.origin.wrapper.as_ref()?.strip_suffix(element.rsplit(':').next()?)?;
    Profile::blank().with_wrapper(element, namespace).ok()?.wrapper.filter(|_| !after.contains("</"))
}

/// Two with one target, before the RDF and after it, are a packet.
fn instructions(file: &File<'_>, profile: &mut Profile) {
    let is_valid = |text: &&str| Profile::blank().with_instructions([text]).is_ok();
    let mut before: Vec<&str> =
        file.graph.origin.instructions.iter().map(String::as_str).filter(is_valid).take(MOST).collect();
    let tail = file.text.trim_end_matches(|c| chars::is_space(c) || c == '\0').strip_suffix("?>");
    if let Some((_, close)) =
        tail.and_then(|tail| tail.rsplit_once("<?")).filter(|(_, close)| is_valid(close))
        && let Some(place) =
            before.iter().position(|open| instruction_target(open) == instruction_target(close))
    {
        profile.packet = Some(Packet { open: before.remove(place).to_owned(), close: close.to_owned() });
    }
    profile.instructions = before.into_iter().map(str::to_owned).collect();
}

/// Each includes those before it.
const REACHES: [Relative; 4] = [Relative::Document, Relative::Fragment, Relative::Folder, Relative::Host];

/// Whether files write their own IRIs relative to a base, and how far that goes.
pub(super) fn describe_references(files: &[&File<'_>], profile: &mut Profile) {
    // For each reach: whether an IRI that is just so near to the base is written relative to it.
    let mut polls: HashMap<Relative, Votes> = HashMap::default();
    let mut has_ids = false;
    // Without a base, there is no telling how near these are. They speak against all reaches.
    let mut absolute_subjects = 0;
    for (file, item) in files.iter().flat_map(|&file| sample(file).map(move |item| (file, item))) {
        let Some(node) = file.node(item).filter(|&node| file.graph.is_iri(node)) else { continue };
        let local = if file.tree.items[item].kind == Kind::Node { "about" } else { "resource" };
        let Some(attribute) = file.attribute(item, local) else {
            has_ids = true;
            continue;
        };
        let base = &file.tree.environment(item).base;
        match reach(file.graph.text(node), base) {
            Some(reach) => {
                let is_relative = !iri::is_absolute(attribute.value) && !attribute.value.starts_with('&');
                polls.entry(reach).or_default().cast(is_relative);
            }
            None => absolute_subjects += u64::from(base.is_empty() && file.describes(item)),
        }
    }
    let is_usual = |reach: &Relative| {
        let against = if *reach == Relative::Document { 0 } else { absolute_subjects };
        let is_stray = |votes: &Votes| {
            (votes.yes == 1 && against > 0) || Votes { yes: against, no: votes.yes }.are_all_yes()
        };
        polls.get(reach).is_some_and(|votes| votes.or(false) && !is_stray(votes))
    };
    profile.set_rule(Rule::RelativeIri, REACHES.iter().any(is_usual));
    let is_needed = |reach: &Relative| is_usual(reach) || (has_ids && *reach == Relative::Fragment);
    if let Some(farthest) = REACHES.into_iter().rfind(is_needed) {
        // The sample's own base is a fact about the sample, so only its use is learnt.
        let states_base =
            files.iter().map(|file| file.graph.origin.base.is_some()).collect::<Tally<_>>().or(false);
        profile.base = if states_base { Base::Subjects } else { Base::Given };
        profile.relative = farthest;
    }
}

/// The least reach under which an IRI has a relative form.
fn reach(text: &str, base: &str) -> Option<Relative> {
    let is_under =
        |beginning: &str| !iri::is_absolute(text) || (!beginning.is_empty() && text.starts_with(beginning));
    match text.strip_prefix(iri::without_fragment(base)) {
        Some("") => Some(Relative::Document),
        Some(rest) if rest.starts_with('#') => Some(Relative::Fragment),
        _ if is_under(iri::folder(base)) && !text.starts_with('/') => Some(Relative::Folder),
        _ => is_under(iri::origin(base)).then_some(Relative::Host),
    }
}
