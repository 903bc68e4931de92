//! Learns the habits of a file, so that new text can look like the old, and another graph like a sample.
//!
//! Each module counts one kind of habit, and *describes* it in a profile.

mod frame;
mod nodes;
mod shape;
pub(super) mod spelling;

use crate::edit::file::File;
use crate::edit::habits::Habits;
use crate::profile::Profile;
use nodes::NestingHabits;
use shape::ShapeHabits;
use spelling::SpellingHabits;

/// All that is learnt from a file.
pub(crate) struct Learnt<'a> {
    pub habits: Habits<'a>,
    /// Which productions the file uses.
    pub shape: ShapeHabits<'a>,
    pub spelling: SpellingHabits<'a>,
    /// All that a profile can say of this.
    pub profile: Profile,
}

impl<'a> Learnt<'a> {
    pub fn of(file: &'a File<'a>) -> Self {
        let habits = Habits::of(file);
        let shape = ShapeHabits::of(file);
        let nesting = NestingHabits::of(file);
        let mut spelling = SpellingHabits::default();
        spelling.add(file);

        let mut profile = Profile::default();
        profile.description = "The shape of a sample".to_owned();
        habits.order.describe(&mut profile);
        shape.describe(&mut profile);
        nesting.describe(&mut profile);
        spelling.describe(&mut profile);
        nodes::describe_roots(file, &mut profile);
        frame::describe_references(file, &mut profile);
        frame::describe(file, &mut profile);
        Self { habits, shape, spelling, profile }
    }
}
