//! By which rule a file sorts texts, if it does.

use std::borrow::Cow;

use crate::edit::file::File;
use crate::model::iri;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sorting {
    Plain,
    /// With digit runs by number, as this crate's own output is.
    Natural,
    /// By the last part of an IRI, in any letter case.
    LocalName,
}

impl Sorting {
    const ALL: [Self; 3] = [Self::Plain, Self::Natural, Self::LocalName];

    /// The rule that these texts follow. One in ten may be out of its place.
    pub fn of(texts: &[&str]) -> Option<Self> {
        Self::of_pairs(texts.windows(2).map(|pair| (pair[0], pair[1])).collect())
    }

    fn of_pairs(mut neighbours: Vec<(&str, &str)>) -> Option<Self> {
        /// So many, from all over the file, tell enough.
        const MOST: usize = 4096;
        neighbours = neighbours.iter().copied().step_by(neighbours.len() / MOST + 1).collect();
        let slips =
            |sorting: &Self| neighbours.iter().filter(|(a, b)| sorting.key(a) > sorting.key(b)).count();
        Self::ALL
            .into_iter()
            .min_by_key(slips)
            .filter(|best| !neighbours.is_empty() && slips(best) * 10 <= neighbours.len())
    }

    pub fn key(self, text: &str) -> Cow<'_, str> {
        /// A run of digits is padded to this length.
        const DIGITS: usize = 20;
        match self {
            Self::Plain => text.into(),
            Self::LocalName => text[iri::stem(text).len()..].to_lowercase().into(),
            Self::Natural => {
                let (mut key, mut rest) = (String::new(), text);
                while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
                    let after = rest[start..].trim_start_matches(|c: char| c.is_ascii_digit());
                    key += &format!("{}{:0>DIGITS$}", &rest[..start], &rest[start..rest.len() - after.len()]);
                    rest = after;
                }
                (key + rest).into()
            }
        }
    }
}

/// How the file sorts neighbouring values of one property.
pub(super) fn of_values(file: &File<'_>) -> Option<Sorting> {
    let (tree, graph) = (&file.tree, &file.graph);
    let neighbours =
        super::sample(file).filter(|&item| tree.items[item].kind.is_property()).filter_map(|item| {
            let (first, second) = (file.triple(item)?, file.triple(tree.next_sibling(item)?)?);
            let is_pair = first.predicate == second.predicate
                && !graph.is_blank(first.object)
                && !graph.is_blank(second.object);
            is_pair.then(|| (graph.text(first.object), graph.text(second.object)))
        });
    Sorting::of_pairs(neighbours.collect())
}
