//! The ways to a [`Profile`] that need the rest of the library.

use crate::{FormatError, Profile, SourceTree};

impl Profile {
    /// The profile under which any graph is written in the shape of this RDF/XML file, as by `--like`.
    ///
    /// It is short for [`SourceTree::profile`], which says more.
    ///
    /// ```
    /// use rdf_unparse::{Parser, Profile, Unparser};
    ///
    /// let sample = br#"<shop:Book xmlns:shop="http://example.org/ns#" shop:title="River Atlas"/>"#;
    /// let other = r#"<Book xmlns="http://example.org/ns#"><title>Mills</title></Book>"#;
    /// let triples: Vec<_> = Parser::new().for_slice(other).collect::<Result<_, _>>()?;
    ///
    /// let xml = Unparser::new().with_profile(Profile::like(sample)?).to_string(&triples)?;
    /// assert!(xml.contains(r#"<shop:Book shop:title="Mills""#));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the sample cannot be read.
    pub fn like(sample: &[u8]) -> Result<Self, FormatError> {
        Ok(SourceTree::parse_sample(sample)?.profile())
    }
}
