//! Learning what a file mostly does, in any notation: how it orders properties, values and nodes.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::hash::Hash;

use foldhash::HashMap;

use super::comments::{self, Title};
use super::file::File;
use crate::graph::TermId;
use crate::model::iri;
use crate::model::vocab::rdf;
use crate::profile::{Patterns, Profile, PropertiesFor};
use crate::source::{ItemId, Kind};
use crate::util::{IndexMap, IndexSet};

/// What decides the place of a new triple.
pub(super) struct Habits<'a> {
    pub order: OrderHabits<'a>,
    /// How the file sorts the values of one property, if it does.
    pub value_sorting: Option<Sorting>,
}

impl<'a> Habits<'a> {
    pub fn of(files: &[&'a File<'a>]) -> Self {
        let mut order = OrderHabits::default();
        files.iter().for_each(|file| order.add(file));
        Self { order, value_sorting: files.first().and_then(|file| value_sorting(file)) }
    }
}

/// A property as habits are counted for it: all of `rdf:_1`, `rdf:_2` and so on are one.
pub(super) fn counted(property: &str) -> &str {
    if rdf::member_number(property).is_some() { rdf::MEMBER_PREFIX } else { property }
}

pub(super) fn counted_property<'a>(file: &'a File<'_>, predicate: TermId) -> &'a str {
    counted(file.graph.text(predicate))
}

/// The least of 1, 2, 5, 10, 20, 50 and so on that is no less. A learnt bound is one that a person would choose.
pub(super) fn round_up(number: usize) -> usize {
    let power = 10_usize.pow(number.max(1).ilog10());
    [1, 2, 5]
        .into_iter()
        .map(|digit| power.saturating_mul(digit))
        .find(|&round| round >= number)
        .unwrap_or(power.saturating_mul(10))
}

/// The items to learn from: all of them, or of a very large file some stretches from all over it.
pub(super) fn sample(file: &File<'_>) -> impl Iterator<Item = ItemId> + use<> {
    const STRETCH: usize = 1000;
    const MOST: usize = 150_000;
    let count = file.tree.items.len();
    (0..count)
        .step_by(STRETCH * count.div_ceil(MOST).max(1))
        .flat_map(move |start| start..count.min(start + STRETCH))
}

/// The property by which most blank top-level nodes name the node that they stand after, as an
/// `owl:Axiom` does with `owl:annotatedSource`.
pub(super) fn leader(file: &File<'_>) -> Option<TermId> {
    let File { tree, graph, .. } = file;
    let mut properties = Tally::default();
    let mut blank_nodes = 0;
    let mut latest = None;
    for node in tree.blocks().flat_map(|block| tree.children(block)).filter_map(|top| file.node(top)) {
        if graph.is_iri(node) {
            latest = Some(node);
        } else if graph.text(node).is_empty() {
            blank_nodes += 1;
            for triple in
                graph.triples[graph.about(node)].iter().filter(|triple| Some(triple.object) == latest)
            {
                properties.count(triple.predicate);
            }
        }
    }
    properties.winner().filter(|&(_, count)| 2 * count >= blank_nodes).map(|(property, _)| property)
}

/// What stands above a top-level node.
#[derive(Debug, Default)]
pub(super) struct TopLevelHabits<'a> {
    /// By type: whether a comment repeats the IRI of a top-level node. And its form, with the gap after it.
    title: Poll<'a>,
    title_form: Tally<(Title<'a>, &'a str)>,
    /// The line breaks before a top-level node, for each [`Opening`]. And the same by the node's type.
    gaps: [Tally<&'a str>; 3],
    gaps_by_class: HashMap<(Option<&'a str>, Opening), Tally<&'a str>>,
}

impl<'a> TopLevelHabits<'a> {
    /// Learns from an item, if that is a top-level node.
    pub fn add(&mut self, file: &'a File<'a>, top: ItemId) {
        let File { text, tree, .. } = file;
        let Some(node) = file.node(top).filter(|_| tree.is_top_level(top) && !file.is_supplement(top)) else {
            return;
        };
        let (title, form) = comments::title_with_form(file, top).unzip();
        let is_named = file.graph.is_iri(node);
        if let Some(form) = form {
            self.title_form.count((form, text.gap_before(tree.items[top].span().start)));
        }
        if is_named {
            self.title.cast(file.class(top).unwrap_or(""), title.is_some());
        }
        // The gap after a comment or a directive is of another kind. So is that after the start tag, but for a lone node.
        let first = title.unwrap_or(top);
        let is_first_of_several = first == tree.parent(top) + 1 && tree.next_sibling(top).is_some();
        let is_after_directive =
            tree.items[first - 1].kind == Kind::Directive || tree.items[first].start == 0;
        if !is_first_of_several && !is_after_directive && tree.comment_before(first).is_none() {
            let gap = text.gap_before(tree.items[first].span().start).trim_end_matches([' ', '\t']);
            let opening = Opening::new(is_named, title.is_some());
            self.gaps[opening as usize].count(gap);
            self.gaps_by_class.entry((file.class(top), opening)).or_default().count(gap);
        }
    }

    /// The form of a title and the gap after it, if top-level nodes of this type have one.
    pub fn title(&self, class: Option<&str>) -> Option<(Title<'a>, &'a str)> {
        self.title_form.choice().filter(|_| self.title.says(class.unwrap_or(""), false))
    }

    /// The line breaks before a top-level node, if the file has shown any.
    pub fn gap(&self, class: Option<&'a str>, opening: Opening) -> Option<&'a str> {
        let of_class =
            self.gaps_by_class.get(&(class, opening)).filter(|_| class.is_some()).and_then(Tally::habit);
        of_class.or_else(|| {
            std::iter::once(&self.gaps[opening as usize]).chain(&self.gaps).find_map(Tally::choice)
        })
    }
}

/// How the text of a top-level node begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Opening {
    Named,
    Blank,
    /// With a comment that repeats its IRI.
    Title,
}

impl Opening {
    pub fn new(is_named: bool, has_title: bool) -> Self {
        match (is_named, has_title) {
            (_, true) => Self::Title,
            (true, false) => Self::Named,
            (false, false) => Self::Blank,
        }
    }
}

/// More properties of one node, more kinds of node, and more properties in all add nothing.
const LONGEST_ROW: usize = 256;
const MOST_ROWS: usize = 2048;
const MOST_PROPERTIES: usize = 256;

/// The order in which a file gives the properties of a node.
#[derive(Default)]
pub(crate) struct OrderHabits<'a> {
    general: Evidence<'a>,
    by_class: IndexMap<&'a str, Evidence<'a>>,
}

/// Sequences of IRIs, and the one order that fits them best.
#[derive(Default)]
pub(super) struct Evidence<'a> {
    /// Each sequence of properties that a node has, and how many nodes do.
    rows: IndexMap<Vec<&'a str>, i64>,
    order: OnceCell<IndexSet<&'a str>>,
}

impl<'a> OrderHabits<'a> {
    fn add(&mut self, file: &'a File<'a>) {
        let mut rows: IndexMap<_, i64> = IndexMap::default();
        let mut row = Vec::new();
        for item in sample(file).filter(|&item| file.node(item).is_some()) {
            row.clear();
            let has_name = file.tree.items[item].kind == Kind::Node && file.triple(item).is_some();
            row.extend(file.own_triples(item).skip(has_name.into()).map(|triple| triple.predicate));
            row.dedup();
            row.truncate(LONGEST_ROW);
            if !row.is_empty() {
                *rows.entry((file.class(item), row.clone())).or_default() += 1;
            }
        }
        for ((class, row), count) in rows {
            let row: Vec<&str> = row
                .into_iter()
                .map(|predicate| file.graph.text(predicate))
                .filter(|iri| rdf::member_number(iri).is_none())
                .collect();
            if let Some(class) = class {
                self.by_class.entry(class).or_default().add(row.clone(), count);
            }
            self.general.add(row, count);
        }
    }

    fn general(&self) -> &IndexSet<&'a str> {
        self.general.order()
    }

    fn of_class(&self, class: &str) -> Option<&IndexSet<&'a str>> {
        self.by_class.get(class).map(Evidence::order)
    }

    /// A type gets an order of its own only if its nodes mostly go against the general one.
    pub fn describe(&self, profile: &mut Profile) {
        /// With more types, their orders are left to the general one.
        const MOST_TYPES: usize = 256;
        let general = self.general();
        // A type that the file has no element for would come last. It is first wherever it is written.
        let type_ = Some(rdf::TYPE).filter(|_| !general.contains(rdf::TYPE));
        profile.property_order = Patterns::naming(type_.into_iter().chain(general.iter().copied()));
        for (class, evidence) in self.by_class.iter().take(MOST_TYPES) {
            let own = evidence.order();
            if evidence.slips(own) < evidence.slips(general) {
                let type_ = Some(rdf::TYPE).filter(|_| !own.contains(rdf::TYPE));
                let order = type_.into_iter().chain(own.iter().copied());
                profile.property_order_for.extend(PropertiesFor::naming(class, order));
            }
        }
    }

    /// An order that has this property: that of the class if it can be, else the general one.
    pub fn with(&self, class: Option<&str>, predicate: &str) -> Option<&IndexSet<&'a str>> {
        let own = class.and_then(|class| self.of_class(class)).filter(|order| order.contains(predicate));
        own.or_else(|| Some(self.general()).filter(|order| order.contains(predicate)))
    }
}

impl<'a> Evidence<'a> {
    pub fn add(&mut self, row: Vec<&'a str>, count: i64) {
        if self.rows.len() < MOST_ROWS {
            *self.rows.entry(row).or_default() += count;
        }
    }

    /// Takes, again and again, the property that the fewest nodes have after one that is left.
    pub fn order(&self) -> &IndexSet<&'a str> {
        self.order.get_or_init(|| {
            let mut properties: IndexSet<&str> = self.rows.keys().flatten().copied().collect();
            properties.truncate(MOST_PROPERTIES);
            // Where nothing speaks against it, a type comes first.
            if let Some(place) = properties.get_index_of(rdf::TYPE) {
                properties.move_index(place, 0);
            }
            let leads = self.leads(&properties);
            let mut left: Vec<usize> = (0..properties.len()).collect();
            let mut objections: Vec<i64> =
                left.iter().map(|&own| leads.iter().map(|other| other[own].max(0)).sum()).collect();
            let mut order = IndexSet::default();
            while let Some(index) = (0..left.len()).min_by_key(|&index| objections[left[index]]) {
                let next = left.remove(index);
                order.insert(properties[next]);
                for (objection, lead) in objections.iter_mut().zip(&leads[next]) {
                    *objection -= lead.max(&0);
                }
            }
            order
        })
    }

    /// How many nodes go against an order.
    fn slips(&self, order: &IndexSet<&str>) -> i64 {
        let follows = |row: &[&str]| row.iter().map(|property| order.get_index_of(property)).is_sorted();
        self.rows.iter().filter(|(row, _)| !follows(row)).map(|(_, count)| count).sum()
    }

    /// For two properties, how many more nodes have them in this order than in the other.
    fn leads(&self, properties: &IndexSet<&str>) -> Vec<Vec<i64>> {
        let mut leads = vec![vec![0; properties.len()]; properties.len()];
        for (row, count) in &self.rows {
            let row: Vec<usize> =
                row.iter().filter_map(|property| properties.get_index_of(property)).collect();
            for (index, &earlier) in row.iter().enumerate() {
                for &later in &row[index + 1..] {
                    leads[earlier][later] += count;
                    leads[later][earlier] -= count;
                }
            }
        }
        leads
    }
}

/// A rule by which a file sorts texts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Sorting {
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
        /// A file that is sorted by hand has some slips.
        const PAIRS_PER_SLIP: usize = 10;
        neighbours = neighbours.iter().copied().step_by(neighbours.len() / MOST + 1).collect();
        let slips =
            |sorting: &Self| neighbours.iter().filter(|(a, b)| sorting.key(a) > sorting.key(b)).count();
        Self::ALL
            .into_iter()
            .min_by_key(slips)
            .filter(|best| !neighbours.is_empty() && slips(best) * PAIRS_PER_SLIP <= neighbours.len())
    }

    pub fn key(self, text: &str) -> Cow<'_, str> {
        /// A run of digits is padded to this length.
        const DIGITS: usize = 20;
        match self {
            Self::Plain => text.into(),
            Self::LocalName => text[iri::stem(text).len()..].to_lowercase().into(),
            Self::Natural => {
                let mut key = String::new();
                let mut rest = text;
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
fn value_sorting(file: &File<'_>) -> Option<Sorting> {
    let File { tree, graph, .. } = file;
    let neighbours = sample(file).filter(|&item| tree.items[item].kind.is_property()).filter_map(|item| {
        let (first, second) = (file.triple(item)?, file.triple(tree.next_sibling(item)?)?);
        let is_pair = (first.subject, first.predicate) == (second.subject, second.predicate)
            && !graph.is_blank(first.object)
            && !graph.is_blank(second.object);
        is_pair.then(|| (graph.text(first.object), graph.text(second.object)))
    });
    Sorting::of_pairs(neighbours.collect())
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Votes {
    pub yes: u64,
    pub no: u64,
}

impl Votes {
    pub fn cast(&mut self, is_yes: bool) {
        self.yes += u64::from(is_yes);
        self.no += u64::from(!is_yes);
    }

    /// Whether all say yes, but for a stray one here and there.
    pub fn are_all_yes(self) -> bool {
        /// Of so many, one may stray. And a lone one may among fewer, if several stand against it.
        const PER_STRAY: u64 = 10;
        self.yes > 0 && (self.no * PER_STRAY <= self.yes + self.no || (self.no == 1 && self.yes > 2))
    }

    pub fn reversed(self) -> Self {
        Self { yes: self.no, no: self.yes }
    }

    /// The majority's answer, or `otherwise` if there is none.
    pub fn or(self, otherwise: bool) -> bool {
        if self.yes == self.no { otherwise } else { self.yes > self.no }
    }
}

/// Votes on one question, for each type or property and for all together.
#[derive(Debug, Default)]
pub(super) struct Poll<'a> {
    pub all: Votes,
    pub each: IndexMap<&'a str, Votes>,
}

impl<'a> Poll<'a> {
    pub fn cast(&mut self, key: &'a str, is_yes: bool) {
        self.all.cast(is_yes);
        self.each.entry(key).or_default().cast(is_yes);
    }

    /// What the file does for most keys. That foretells a new key better than the sum of all votes.
    pub fn general(&self, otherwise: bool) -> bool {
        let [yes, no] = [true, false].map(|answer| self.that_say(answer).count() as u64);
        Votes { yes, no }.or(self.all.or(otherwise))
    }

    /// The keys whose own majority gives this answer.
    pub fn that_say(&self, answer: bool) -> impl Iterator<Item = &'a str> {
        self.each.iter().filter(move |(_, votes)| votes.or(!answer) == answer).map(|(&key, _)| key)
    }

    /// What the file does for this key, or else what it does in general.
    pub fn says(&self, key: &str, otherwise: bool) -> bool {
        self.each.get(key).copied().unwrap_or_default().or(self.all.or(otherwise))
    }
}

/// Counts of alternatives.
#[derive(Debug)]
pub(super) struct Tally<T>(IndexMap<T, u64>);

impl<T> Default for Tally<T> {
    fn default() -> Self {
        Self(IndexMap::default())
    }
}

impl<T: Hash + Eq + Copy> Tally<T> {
    pub fn count(&mut self, alternative: T) {
        *self.0.entry(alternative).or_default() += 1;
    }

    /// The commonest alternative with its count. Of equals, the first.
    pub fn winner(&self) -> Option<(T, u64)> {
        self.0.iter().rev().max_by_key(|&(_, count)| count).map(|(&alternative, &count)| (alternative, count))
    }

    pub fn choice(&self) -> Option<T> {
        self.winner().map(|(alternative, _)| alternative)
    }

    /// The alternative that most have, and several. A lone one may be a slip.
    pub fn habit(&self) -> Option<T> {
        let (alternative, count) = self.winner()?;
        (count > 1 && 2 * count > self.0.values().sum()).then_some(alternative)
    }

    /// The alternative that all have, but for a stray one here and there.
    #[cfg(feature = "formats")]
    pub fn rule(&self) -> Option<T> {
        let (alternative, yes) = self.winner()?;
        Votes { yes, no: self.0.values().sum::<u64>() - yes }.are_all_yes().then_some(alternative)
    }

    pub fn of(&self, alternative: T) -> u64 {
        self.0.get(&alternative).copied().unwrap_or(0)
    }

    pub fn or(&self, otherwise: T) -> T {
        self.choice().unwrap_or(otherwise)
    }
}

impl<T: Hash + Eq + Copy> FromIterator<T> for Tally<T> {
    fn from_iter<I: IntoIterator<Item = T>>(alternatives: I) -> Self {
        let mut tally = Self::default();
        alternatives.into_iter().for_each(|alternative| tally.count(alternative));
        tally
    }
}
