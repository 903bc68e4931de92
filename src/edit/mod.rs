//! Changes to a file in place. Each reads the file with its source tree, works out edits to the
//! text, and reads the result back. All bytes outside the edits stay as they are.

mod apply;
mod comments;
mod error;
mod format;
mod layout;
mod rewrite;

pub use error::FormatError;
pub use format::Structure;

use apply::apply;
use error::loss;
