//! What the reader tells its caller.

use std::ops::Range;

use super::{
    Element,
    faults::{Fault, Faults},
};

/// One piece of a well-formed document, with entities expanded and namespaces resolved.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    Start(&'a Element<'a>),
    /// The end of the element with this qualified name, empty elements too.
    End(&'a str),
    /// Character data, possibly in several pieces.
    Text(&'a str),
    Comment(&'a str),
    /// A processing instruction, as it stands between `<?` and `?>`.
    Instruction(&'a str),
    /// An entity is used: in the content that follows, or in the attribute of the next tag that
    /// the event's span begins at. It has a value if it stands for plain text.
    Entity {
        name: &'a str,
        value: Option<&'a str>,
        in_tag: bool,
    },
}

pub(crate) trait Handler {
    /// Takes one event. `span` is where it stands in the decoded input; inside an entity, that is
    /// the place of the reference.
    fn event(&mut self, event: Event<'_>, span: Range<u64>, faults: &mut Faults) -> Result<(), Fault>;

    /// Whether white space between two tags matters at this point.
    fn wants_space(&self) -> bool {
        true
    }

    /// Whether the reader should return to its caller before the next event.
    fn wants_pause(&self, _faults: &Faults) -> bool {
        false
    }
}
