//! Takes the entities that nothing uses out of the DOCTYPE.

use foldhash::{HashMap, HashSet};

use crate::source::{Doctype, Edit, tag};
use crate::xml::chars;

/// The edits to `before`, which is the text before the RDF. `rest` is all the text that follows.
pub(super) fn without_unused_entities(before: &str, rest: [&str; 2]) -> Vec<Edit> {
    let Some(doctype) = Doctype::find(before) else { return Vec::new() };
    // A character reference can make the `&` of another reference, and then there is no telling.
    if ["&#38;", "&#x26;"].iter().any(|ampersand| before[doctype.span.clone()].contains(ampersand)) {
        return Vec::new();
    }
    let (mut values, mut texts, mut done) = (HashMap::default(), rest.to_vec(), 0);
    for entity in &doctype.entities {
        values.entry(entity.name).or_insert(&before[entity.value.clone()]);
        texts.push(&before[done..entity.span.start]);
        done = entity.span.end;
    }
    texts.push(&before[done..]);

    let mut used = HashSet::default();
    while let Some(text) = texts.pop() {
        for name in tag::references(text) {
            if used.insert(name) {
                texts.extend(values.get(name));
            }
        }
    }
    let unused: Vec<_> = doctype.entities.iter().filter(|entity| !used.contains(entity.name)).collect();
    if unused.len() == doctype.entities.len() && !doctype.has_more {
        let next = before.len() - before[doctype.span.end..].trim_start_matches(chars::is_space).len();
        return vec![Edit::delete(doctype.span.start..next)];
    }
    let gap_before = |at: usize| before[..at].trim_end_matches(chars::is_space).len();
    unused.into_iter().map(|entity| Edit::delete(gap_before(entity.span.start)..entity.span.end)).collect()
}
