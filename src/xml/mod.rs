//! What XML itself demands, with no knowledge of RDF.
//!
//! The way through is `window` (bytes to clean text), `token` (text to tokens) and `markup` (tokens to
//! events), which `reader` drives. Ill-formed XML leaves that way for `damage`, `scout` and
//! `markup::repair`, so that well-formed XML pays next to nothing for them.

pub(crate) mod canonical;
pub(crate) mod chars;
mod charset;
mod conflict;
mod damage;
mod decoder;
mod dtd;
mod element;
pub(crate) mod encoder;
pub(crate) mod encoding;
mod entities;
pub(crate) mod escape;
mod event;
mod markup;
mod namespaces;
mod packet;
mod prolog;
mod reader;
mod scout;
mod token;
mod window;

pub(crate) use element::{Attribute, Element, Name, Outline};
pub(crate) use event::{Event, Fit, Handler};
pub(crate) use reader::XmlReader;
pub(crate) use window::decode;
