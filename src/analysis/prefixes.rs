//! Where an IRI can be cut into a namespace and an XML name, and a prefix for any namespace.

use xxhash_rust::xxh3::xxh3_64;

use super::portable;
use crate::model::iri;
use crate::model::vocab::{self, rdf};
use crate::profile::well_known_prefixes;
use crate::xml::chars;

/// The places at which an XML name can begin that ends the IRI, longest name first. If any of those
/// names suits every reader, only such names count.
pub(crate) fn cuts(text: &str) -> impl Iterator<Item = usize> {
    let portable = cuts_by(text, portable::is_name_start, portable::is_name_char);
    if text.is_ascii() || portable.clone().next().is_some() {
        portable
    } else {
        cuts_by(text, chars::is_name_start, chars::is_name_char)
    }
}

fn cuts_by(
    text: &str,
    is_start: fn(char) -> bool,
    is_part: fn(char) -> bool,
) -> impl Iterator<Item = usize> + Clone {
    let tail = text.trim_end_matches(is_part).len();
    let starts = text[tail..].char_indices().filter(move |&(_, c)| is_start(c)).map(move |(at, _)| tail + at);
    starts.filter(|&at| can_be_namespace(&text[..at]))
}

pub(super) fn can_be_namespace(text: &str) -> bool {
    // RDF/XML, section 5.1: no namespace may be RDF's with further characters.
    let extends_rdf = text.len() > rdf::NS.len() && text.starts_with(rdf::NS);
    !extends_rdf && !matches!(text, vocab::XML | vocab::XMLNS) && iri::is_absolute(text)
}

/// Whether an IRI that has no cut would have one, if a namespace could extend RDF's.
pub(super) fn needs_extended_rdf_namespace(text: &str) -> bool {
    let ends_in_name = text.chars().rev().take_while(|&c| chars::is_name_char(c)).any(chars::is_name_start);
    text.starts_with(rdf::NS) && ends_in_name
}

/// The cut for an IRI in no known namespace. It avoids leaving half a `%XX` in the namespace.
pub(crate) fn natural_cut(text: &str) -> Option<usize> {
    let splits_escape = |at: usize| text.as_bytes()[at.saturating_sub(2)..at].contains(&b'%');
    cuts(text).find(|&at| !splits_escape(at)).or_else(|| cuts(text).next())
}

/// The most telling word of a namespace.
pub(super) fn word(namespace: &str) -> String {
    #[rustfmt::skip]
    const DULL: [&str; 22] = [
        "http", "https", "urn", "www", "org", "com", "net", "edu", "gov", "ns", "id", "def", "core", "terms",
        "vocab", "schema", "ontology", "ontologies", "owl", "rdf", "ttl", "html",
    ];
    let is_telling = |word: &&str| {
        word.len() > 1
            && word.is_ascii()
            && !chars::is_reserved(word)
            && !DULL.iter().any(|dull| dull.eq_ignore_ascii_case(word))
    };
    let word = namespace.rsplit(|c: char| !c.is_alphabetic()).find(is_telling).unwrap_or("ns");
    word[..word.len().min(10)].to_ascii_lowercase()
}

/// The made-up prefixes of a namespace, from the shortest on: its word, and then that with more and more of its
/// hash. There is no last one. A word that everybody knows for another namespace would mislead, so it needs the hash.
pub(crate) fn candidates(namespace: &str) -> impl Iterator<Item = String> {
    let word = word(namespace);
    let hash = format!("{:016x}", xxh3_64(namespace.as_bytes()));
    let is_plain = !well_known_prefixes().any(|(known, _)| known.eq_ignore_ascii_case(&word));
    let hashed = [3, 8, 16].map(|digits| format!("{word}-{}", &hash[..digits]));
    let longest = hashed[2].clone();
    is_plain
        .then_some(word)
        .into_iter()
        .chain(hashed)
        .chain((2_u64..).map(move |number| format!("{longest}-{number}")))
}
