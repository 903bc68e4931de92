//! What XML itself demands, with no knowledge of RDF.
//!
//! quick-xml cuts the text into tags, text and references. Everything else that XML 1.0 and
//! Namespaces require of a processor is here: encodings, line ends, characters, names, the
//! internal DTD subset, entities, attribute normalisation and exclusive canonical form.

pub(crate) mod canonical;
pub(crate) mod chars;
mod charset;
mod decoder;
mod dtd;
mod element;
pub(crate) mod encoder;
pub(crate) mod encoding;
mod entities;
pub(crate) mod escape;
mod event;
pub(crate) mod faults;
mod markup;
mod namespaces;
mod prolog;
mod reader;
mod token;
mod window;

pub(crate) use element::{Attribute, Element, Name};
pub(crate) use event::{Event, Handler};
pub(crate) use reader::XmlReader;
pub(crate) use window::decode;
