//! What XML itself demands, with no knowledge of RDF.
//!
//! [`XmlReader`] drives a document through three stages:
//!
//! 1. `encoding` and `reader::window` turn bytes into clean text.
//! 2. `token` cuts that text into tokens.
//! 3. `markup` turns tokens into events, with the help of `element`, `entities` and `dtd`.
//!
//! Ill-formed XML takes a detour through `token::damage`, `markup::scout` and `markup::repair`, so that
//! well-formed XML pays next to nothing for it. `escape` and `canonical` also serve the writer.

mod bindings;
pub(crate) mod canonical;
mod dtd;
mod element;
pub(crate) mod encoding;
mod entities;
pub(crate) mod escape;
mod event;
mod markup;
mod prolog;
mod reader;
mod token;

pub(crate) use crate::model::chars;
pub(crate) use bindings::Bindings;
pub(crate) use element::{Attribute, Element, Name, Outline};
pub(crate) use event::{Event, Fit, Handler};
pub(crate) use reader::{Decoded, XmlReader, decode};
#[cfg(feature = "merge")]
pub(crate) use token::conflict;
