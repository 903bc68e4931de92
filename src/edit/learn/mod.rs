//! Learns the habits of a file, so that new text can look like the old, and another graph like a sample.
//!
//! Each module counts one kind of habit, and *describes* it in a profile.

mod frame;
mod nesting;
mod order;
mod references;
mod roots;
mod shape;

mod sorting;
mod spelling;
mod votes;

use super::file::File;
use crate::graph::TermId;
use crate::model::vocab::rdf;
use crate::profile::Profile;
use crate::source::ItemId;
use nesting::NestingHabits;
use order::OrderHabits;
pub(super) use roots::leader;
use shape::ShapeHabits;

pub(super) use sorting::Sorting;
pub(super) use spelling::{Opening, SpellingHabits};

pub(super) struct Habits<'a> {
    /// Which productions the file uses.
    pub shape: ShapeHabits<'a>,
    pub nesting: NestingHabits<'a>,
    pub order: OrderHabits<'a>,
    /// How it sorts the values of one property, if it does.
    pub value_sorting: Option<Sorting>,
    pub spelling: SpellingHabits<'a>,
    /// All that a profile can say of this.
    pub profile: Profile,
}

impl<'a> Habits<'a> {
    pub fn of(file: &'a File<'a>) -> Self {
        let (shape, nesting) = (ShapeHabits::of(file), NestingHabits::of(file));
        let (order, spelling) = (OrderHabits::of(file), SpellingHabits::of(file));
        let mut profile = Profile::default();
        profile.description = "The shape of a sample".to_owned();
        shape.describe(&mut profile);
        roots::describe(file, &mut profile);
        nesting.describe(&mut profile);
        order.describe(&mut profile);
        references::describe(file, &mut profile);
        frame::describe(file, &mut profile);
        spelling.describe(&mut profile);
        Self { shape, nesting, order, value_sorting: sorting::of_values(file), spelling, profile }
    }
}

/// A property as habits are counted for it: all of `rdf:_1`, `rdf:_2` and so on are one.
fn property<'a>(file: &'a File<'_>, predicate: TermId) -> &'a str {
    let iri = file.graph.text(predicate);
    if rdf::member_number(iri).is_some() { rdf::MEMBER_PREFIX } else { iri }
}

/// The items to learn from: all of them, or of a very large file some stretches from all over it.
fn sample(file: &File<'_>) -> impl Iterator<Item = ItemId> + use<> {
    const STRETCH: usize = 1000;
    const MOST: usize = 150_000;
    let count = file.tree.items.len();
    (0..count)
        .step_by(STRETCH * count.div_ceil(MOST).max(1))
        .flat_map(move |start| start..count.min(start + STRETCH))
}
