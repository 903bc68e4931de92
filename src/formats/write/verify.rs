//! Reading Turtle and N-Triples back.

use oxrdf::{Term, Triple};
use oxttl::TurtleParser;

/// Whether the text holds just these triples, in this order and with these labels.
///
/// Both formats keep the order and the labels, so no blank nodes have to be matched. The answer is
/// therefore certain, however symmetric the graph is.
pub(super) fn reads_back(text: &[u8], triples: &[Triple]) -> bool {
    // Only a lenient parser takes relative references without a base.
    let mut read = TurtleParser::new().lenient().for_slice(text);
    for triple in triples {
        if !matches!(read.next(), Some(Ok(again)) if is_same(triple, &again)) {
            return false;
        }
    }
    read.next().is_none()
}

/// The case of a language tag does not count.
fn is_same(a: &Triple, b: &Triple) -> bool {
    let has_same_object = match (&a.object, &b.object) {
        (Term::Triple(a), Term::Triple(b)) => is_same(a, b),
        (Term::Literal(a), Term::Literal(b)) => match (a.language(), b.language()) {
            (Some(tag), Some(other)) => {
                tag.eq_ignore_ascii_case(other) && a.value() == b.value() && a.direction() == b.direction()
            }
            _ => a == b,
        },
        (a, b) => a == b,
    };
    has_same_object && a.subject == b.subject && a.predicate == b.predicate
}
