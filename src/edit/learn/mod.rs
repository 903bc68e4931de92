//! Learns the habits of a file, so that new text can look like the old.

mod order;
mod shape;
mod sorting;
mod spelling;
mod votes;

use super::file::File;
pub(super) use order::PropertyOrder;
pub(super) use shape::{Shape, leader};
pub(super) use sorting::Sorting;
pub(super) use spelling::{Opening, Spelling};

pub(super) struct Habits<'a> {
    /// Which productions the file uses.
    pub shape: Shape<'a>,
    pub order: PropertyOrder<'a>,
    /// How it sorts the values of one property, if it does.
    pub value_sorting: Option<Sorting>,
    pub spelling: Spelling<'a>,
}

impl<'a> Habits<'a> {
    pub fn of(file: &'a File<'a>) -> Self {
        Self {
            shape: Shape::of(file),
            order: PropertyOrder::of(file),
            value_sorting: sorting::of_values(file),
            spelling: Spelling::of(file),
        }
    }
}
