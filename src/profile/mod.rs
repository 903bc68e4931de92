//! Profiles: the shape that one kind of reader needs, as data.
//!
//! A [`Profile`] is built in, read from TOML, or put together with its `with_` methods. Those take
//! types and properties as names: `"owl:Class"` with a well-known prefix or one from
//! [`Profile::with_prefix`], `"<http://example.org/ns#Pump>"`, `"owl:*"` for a namespace,
//! `"*:Class"` for a local name in any namespace, and `"*"` for all others.

mod builder;
mod builtin;
mod choices;
mod file;
mod format;
mod mistake;
mod pattern;
mod prefixes;
mod rule;
mod settings;
mod value;

pub(crate) use builtin::recognisable;
pub use choices::{Base, Declarations, DefaultNamespace, Identify, Nesting, Relative, Requirement};
pub(crate) use pattern::Patterns;
pub(crate) use prefixes::well_known_prefixes;
pub use rule::Rule;
pub use settings::Profile;
pub(crate) use settings::{DEEPEST, Packet};
