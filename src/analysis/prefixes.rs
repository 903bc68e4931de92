//! Where an IRI can be cut into a namespace and an XML name, and a prefix for any namespace.

use xxhash_rust::xxh3::xxh3_64;

use super::portable;
use crate::model::iri;
use crate::model::vocab::{self, rdf};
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

/// A prefix made from the namespace alone: its most telling word, and `digits` of its hash. So it
/// never changes when the graph gains another namespace, even one with the same word.
fn generated(namespace: &str, digits: usize) -> String {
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
    let hash = format!("{:016x}", xxh3_64(namespace.as_bytes()));
    format!("{}-{}", word[..word.len().min(10)].to_ascii_lowercase(), &hash[..digits.min(hash.len())])
}

/// The generated prefixes of a namespace, from the shortest on. There is no last one.
pub(crate) fn candidates(namespace: &str) -> impl Iterator<Item = String> {
    [3, 8, 16]
        .into_iter()
        .map(|digits| generated(namespace, digits))
        .chain((2_u64..).map(|number| format!("{}-{number}", generated(namespace, 16))))
}
