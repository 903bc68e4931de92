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
    /// Several files vote as one.
    pub fn of(files: &[&'a File<'a>]) -> Self {
        let habits = Habits::of(files);
        let (mut shape, mut nesting, mut spelling) =
            <(ShapeHabits<'_>, NestingHabits<'_>, SpellingHabits<'_>)>::default();
        for file in files {
            shape.add(file);
            nesting.add(file);
            spelling.add(file);
        }

        let mut profile = Profile::default();
        profile.description = "The shape of a sample".to_owned();
        habits.order.describe(&mut profile);
        shape.describe(&mut profile);
        nesting.describe(&mut profile);
        spelling.describe(&mut profile);
        nodes::describe_roots(files, &mut profile);
        frame::describe_references(files, &mut profile);
        frame::describe(files, &spelling, &mut profile);
        Self { habits, shape, spelling, profile }
    }
}
