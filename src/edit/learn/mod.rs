//! Learns the habits of a file, so that new text can look like the old.

mod order;
mod shape;
mod sorting;
mod spelling;
mod votes;

use super::file::File;
use crate::source::ItemId;
pub(super) use order::OrderHabits;
pub(super) use shape::{ShapeHabits, leader};
pub(super) use sorting::Sorting;
pub(super) use spelling::{Opening, SpellingHabits};

pub(super) struct Habits<'a> {
    /// Which productions the file uses.
    pub shape: ShapeHabits<'a>,
    pub order: OrderHabits<'a>,
    /// How it sorts the values of one property, if it does.
    pub value_sorting: Option<Sorting>,
    pub spelling: SpellingHabits<'a>,
}

impl<'a> Habits<'a> {
    pub fn of(file: &'a File<'a>) -> Self {
        Self {
            shape: ShapeHabits::of(file),
            order: OrderHabits::of(file),
            value_sorting: sorting::of_values(file),
            spelling: SpellingHabits::of(file),
        }
    }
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
