//! What the reader tells its caller.

use std::ops::Range;

use super::{Element, UnresolvedTag};
use crate::diagnostics::{Fault, Faults};

/// One piece of a document, with entities expanded and namespaces resolved. Starts and ends nest, even
/// if the document is ill-formed.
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
    /// An entity is used: in the content that follows, or in an attribute of the next tag.
    /// It has a value if it stands for plain text.
    Entity {
        name: &'a str,
        value: Option<&'a str>,
    },
    /// In the place of `Start`: an element whose name cannot be resolved. Its content and its `End`
    /// follow. The fault has been reported, as it has for the next two.
    LeftOut(&'a str),
    /// After `Start`: the element had an attribute with this name, which could not be read.
    LeftOutAttribute(&'a str),
    /// Before `End`: some of the element's content is lost, or its end is a guess.
    Incomplete,
}

/// How well an element fits into the innermost open one. A bad fit may mean a missing end tag.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fit {
    Good,
    Doubtful,
    /// No valid document has it there.
    Impossible,
}

pub(crate) trait Handler {
    /// Whether it has offsets that are still to be located, so that their text has to stay until the next pause.
    fn holds_offsets(&self) -> bool {
        false
    }

    /// Takes one event. `span` is where it stands in the decoded input; inside an entity, that is
    /// the place of the reference.
    fn event(&mut self, event: Event<'_>, span: Range<u64>, faults: &mut Faults) -> Result<(), Fault>;

    /// Whether white space between two tags matters at this point.
    fn wants_space(&self) -> bool {
        true
    }

    /// Whether an element belongs at this point. If not, the reader looks ahead for its parent's end tag.
    fn fit(&self, _element: UnresolvedTag<'_>) -> Fit {
        Fit::Good
    }

    /// Whether the input is still worth reading if it proves to be ill-formed at this point.
    fn wants_repair(&self) -> bool {
        true
    }

    /// Whether the reader should return to its caller before the next event.
    fn wants_pause(&self, _faults: &Faults) -> bool {
        false
    }
}
