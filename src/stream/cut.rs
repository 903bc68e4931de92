//! Where to end a window, so that the least is torn apart. Any place would be right.

use std::cmp::Reverse;
use std::ops::Range;

use foldhash::{HashMap, HashSet};

use crate::model::term::{Batch, Row, Term};
use crate::model::vocab::rdf;

/// How many nodes have triples on both sides of a cut. Blank ones are worse, since they then need labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Torn {
    blank: isize,
    named: isize,
}

/// How many of the triples to put into the window: at most `size`, and at least one if there is one. `open` are
/// the anonymous nodes that may come again after the batch.
pub(super) fn choose(batch: &Batch, size: usize, open: &HashSet<usize>) -> usize {
    let count = batch.triples.len();
    if count < 2 {
        return count;
    }
    // To judge a place takes a look at the triples on both sides.
    let most = count.min(size);
    let margin = (most / 16).max(most.isqrt());
    let latest = most.min(count - margin);
    let least_torn = |first_seen: usize, earliest: usize| {
        let torn = torn_at_each_place(batch, first_seen..latest + margin, open);
        let places = (earliest.max(1)..=latest).map(|place| (torn[place - first_seen], Reverse(place)));
        places.min().map_or((Torn::default(), latest), |(torn, Reverse(place))| (torn, place))
    };
    let (torn, near_end) = least_torn(latest.saturating_sub(2 * margin), latest.saturating_sub(margin));
    if torn == Torn::default() {
        return near_end;
    }
    // Something large is at the end. It may yet fit into the next window.
    let (torn, anywhere) = least_torn(0, 1);
    if torn == Torn::default() { anywhere } else { near_end }
}

/// What a cut before each of these triples would tear, as far as they show it.
fn torn_at_each_place(batch: &Batch, seen: Range<usize>, open: &HashSet<usize>) -> Vec<Torn> {
    let rows = &batch.triples[seen];
    let mut ranges: HashMap<Term<&str>, (usize, usize)> = HashMap::default();
    for (index, row) in rows.iter().enumerate() {
        for node in nodes_described(batch, row) {
            ranges.entry(node).or_insert((index, index)).1 = index;
        }
    }
    let mut changes = vec![Torn::default(); rows.len() + 2];
    for (node, (start, end)) in ranges {
        let is_open = matches!(node, Term::Fresh(number) if open.contains(&number));
        let end = if is_open { rows.len() } else { end };
        for (place, change) in [(start + 1, 1), (end + 1, -1)] {
            match node {
                Term::Iri(_) => changes[place].named += change,
                _ => changes[place].blank += change,
            }
        }
    }
    let mut sum = Torn::default();
    for torn in &mut changes {
        sum = Torn { blank: sum.blank + torn.blank, named: sum.named + torn.named };
        *torn = sum;
    }
    changes
}

/// The nodes near whose other triples this one should stay: its subject, a blank object, and the subject of
/// a triple that it reifies.
fn nodes_described<'a>(batch: &'a Batch, row: &Row) -> impl Iterator<Item = Term<&'a str>> + use<'a> {
    let [subject, predicate, object] = batch.read(row);
    let other = match object {
        Term::Labelled(_) | Term::Fresh(_) => Some(object),
        Term::Iri(_) if predicate == Term::Iri(rdf::SUBJECT) => Some(object),
        Term::Quoted(index) => Some(batch.read(&batch.quoted[index])[0]),
        Term::Iri(_) | Term::Literal(..) => None,
    };
    std::iter::once(subject).chain(other)
}
