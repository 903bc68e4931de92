//! The order in which a file gives the properties of a node.

use std::cell::OnceCell;

use crate::edit::file::File;
use crate::model::vocab::rdf;
use crate::profile::{Patterns, Profile, PropertiesFor};
use crate::source::Kind;
use crate::util::{IndexMap, IndexSet};

/// More properties of one node, more kinds of node, and more properties in all add nothing.
const LONGEST_ROW: usize = 256;
const MOST_ROWS: usize = 2048;
const MOST_PROPERTIES: usize = 256;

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
    pub fn of(file: &'a File<'a>) -> Self {
        let mut rows: IndexMap<_, i64> = IndexMap::default();
        let mut row = Vec::new();
        for item in super::sample(file).filter(|&item| file.node(item).is_some()) {
            row.clear();
            let has_name = file.tree.items[item].kind == Kind::Node && file.triple(item).is_some();
            row.extend(file.own_triples(item).skip(has_name.into()).map(|triple| triple.predicate));
            row.dedup();
            row.truncate(LONGEST_ROW);
            if !row.is_empty() {
                *rows.entry((file.class(item), row.clone())).or_default() += 1;
            }
        }
        let mut order = Self::default();
        for ((class, row), count) in rows {
            let row: Vec<&str> = row
                .into_iter()
                .map(|predicate| file.graph.text(predicate))
                .filter(|iri| rdf::member_number(iri).is_none())
                .collect();
            if let Some(class) = class {
                order.by_class.entry(class).or_default().add(row.clone(), count);
            }
            order.general.add(row, count);
        }
        order
    }

    fn general(&self) -> &IndexSet<&'a str> {
        self.general.order()
    }

    fn of_class(&self, class: &str) -> Option<&IndexSet<&'a str>> {
        self.by_class.get(class).map(Evidence::order)
    }

    /// A type gets an order of its own only if its nodes mostly go against the general one.
    pub(super) fn describe(&self, profile: &mut Profile) {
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
