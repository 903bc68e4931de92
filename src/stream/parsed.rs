//! The way from a parser into a stream.

use std::io::{Read, Write};

use super::Serializer;
use crate::diagnostics::StreamError;
use crate::parse::Triples;

impl<R: Read> Triples<R> {
    /// Writes the remaining triples to a stream, with the prefixes and the base. Their blank nodes stay apart
    /// from those of any other call, and the anonymous ones nest without labels.
    ///
    /// ```
    /// use rdf_unparse::{Parser, Unparser};
    ///
    /// let xml = r#"<shop:Book xmlns:shop="http://example.org/ns#" shop:edition="second"/>"#;
    /// let mut serializer = Unparser::new().for_writer(Vec::new());
    /// Parser::new().for_slice(xml).write_into(&mut serializer)?;
    /// assert!(String::from_utf8(serializer.finish()?)?.contains(r#"<shop:Book shop:edition="second"/>"#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// The first error of the input, and then the stream has the triples before it. Or else as
    /// [`Serializer::serialize_triple`].
    pub fn write_into(&mut self, serializer: &mut Serializer<impl Write>) -> Result<(), StreamError> {
        serializer.serialize_source(self)
    }
}

#[cfg(feature = "turtle")]
impl<R: Read> crate::turtle::read::TurtleTriples<R> {
    /// As [`Triples::write_into`].
    ///
    /// # Errors
    /// As [`Triples::write_into`].
    pub fn write_into(&mut self, serializer: &mut Serializer<impl Write>) -> Result<(), StreamError> {
        serializer.serialize_source(self)
    }
}
