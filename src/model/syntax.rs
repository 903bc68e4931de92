//! The versions of RDF/XML.

/// A version of the RDF/XML syntax.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// The Model and Syntax specification of 1999. It has `rdf:bagID` and `rdf:aboutEach`, and
    /// lacks `rdf:nodeID`, datatypes and collections.
    Rdf1999,
    /// RDF 1.1: no triple terms and no base directions.
    Rdf11,
    /// RDF 1.2. A graph that uses nothing new in it still gives an RDF 1.1 document.
    #[default]
    Rdf12,
}
