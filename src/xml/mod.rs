//! What XML itself demands, with no knowledge of RDF.
//!
//! [`XmlReader`] drives a document through three stages:
//!
//! 1. `encoding` and `window` turn bytes into clean text.
//! 2. `token` cuts that text into tokens.
//! 3. `markup` turns tokens into events, with the help of `element`, `entities` and `dtd`.
//!
//! Ill-formed XML takes a detour through `token::Damage`, the `scout` and `markup::repair`, so that
//! well-formed XML pays next to nothing for it. `escape` and `canonical` also serve the writer.

mod bindings;
pub(crate) mod canonical;
pub(crate) mod conflict;
mod dtd;
mod element;
pub(crate) mod encoding;
mod entities;
pub(crate) mod escape;
mod event;
mod markup;
mod namespaces;
mod prolog;
mod reader;
mod scout;
mod token;
mod window;

pub(crate) use crate::model::chars;
pub(crate) use bindings::Bindings;
pub(crate) use dtd::{Doctype, EntityDeclaration};
pub(crate) use element::{Attribute, Element, Name, UnresolvedTag};
pub(crate) use event::{Event, Fit, Handler};
#[cfg(feature = "merge")]
pub(crate) use prolog::declaration_start;
pub(crate) use reader::XmlReader;
pub(crate) use window::{Decoded, decode};
