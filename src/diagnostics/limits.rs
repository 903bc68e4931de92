//! How much an input may ask of a reader.

/// Bounds on an input, set far above real files. Past one, reading ends with
/// [`ProblemKind::Limit`](crate::ProblemKind::Limit).
///
/// ```
/// use rdf_unparse::{Limits, Parser};
///
/// let parser = Parser::new().with_limits(Limits::new().with_value_size(1 << 30));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) depth: usize,
    pub(crate) html_depth: usize,
    pub(crate) html_attributes: usize,
    pub(crate) json_depth: usize,
    pub(crate) bracket_depth: usize,
    pub(crate) triple_term_depth: usize,
    pub(crate) value_size: usize,
    pub(crate) entity_ratio: u64,
    pub(crate) growth: u64,
}

/// What entities may expand to in an input of any size, in bytes.
const FREE_EXPANSION: u64 = 8 << 20;
/// How many triples an input of any size may gain by distribution or copying.
const FREE_GROWTH: u64 = 250_000;
/// How many triples each stated one may give rise to. The writer keeps within it too.
pub(crate) const GROWTH: u64 = 100;
/// How deep triple terms may nest in RDF/XML. It is fixed, because `oxrdf` walks them by recursion.
pub(crate) const TRIPLE_TERM_DEPTH: usize = 100;

impl Default for Limits {
    fn default() -> Self {
        Self::new()
    }
}

impl Limits {
    /// The default limits.
    pub const fn new() -> Self {
        Self {
            depth: 200_000,
            html_depth: 2_000,
            html_attributes: 2_000,
            json_depth: 500,
            bracket_depth: 2_000_000,
            triple_term_depth: 500,
            value_size: 32 << 20,
            entity_ratio: 20,
            growth: GROWTH,
        }
    }

    /// No limits, for input that you trust. Only this lets an HTML tag have more than 2,000
    /// attributes, which take quadratic time to parse.
    pub const fn none() -> Self {
        let size = usize::MAX;
        let ratio = u64::MAX;
        Self {
            depth: size,
            html_depth: size,
            html_attributes: size,
            json_depth: size,
            bracket_depth: size,
            triple_term_depth: size,
            value_size: size,
            entity_ratio: ratio,
            growth: ratio,
        }
    }

    /// How deep XML elements may nest. The default is 200,000.
    pub const fn with_depth(mut self, elements: usize) -> Self {
        self.depth = elements;
        self
    }

    /// How deep HTML elements may nest. The default is 2,000, because the HTML parsing algorithm
    /// takes quadratic time in the depth.
    pub const fn with_html_depth(mut self, elements: usize) -> Self {
        self.html_depth = elements;
        self
    }

    /// How deep the objects and arrays of JSON-LD may nest. The default is 500, because its parser
    /// copies an object's content once for each level around it. For the same reason, the content of
    /// a large document may be a twentieth of this deep on average.
    pub const fn with_json_depth(mut self, levels: usize) -> Self {
        self.json_depth = levels;
        self
    }

    /// How deep the brackets of Turtle and TriG may nest. The default is 2,000,000.
    pub const fn with_bracket_depth(mut self, levels: usize) -> Self {
        self.bracket_depth = levels;
        self
    }

    /// How deep triple terms may nest in Turtle and its relatives. The default is 500, because `oxrdf` copies,
    /// prints and drops them by recursion. Each level may take 4 KiB of the stack.
    pub const fn with_triple_term_depth(mut self, levels: usize) -> Self {
        self.triple_term_depth = levels;
        self
    }

    /// How large one literal, tag, comment or DTD may be. The default is 32 MiB.
    pub const fn with_value_size(mut self, bytes: usize) -> Self {
        self.value_size = bytes;
        self
    }

    /// How many bytes entities may expand to for each byte read, after the first 8 MiB. The
    /// default is 20. The same ratio bounds the size of the triples that an RDFa page yields.
    pub const fn with_entity_ratio(mut self, ratio: u64) -> Self {
        self.entity_ratio = ratio;
        self
    }

    /// How many triples `rdf:aboutEach` and RDFa's property copying may add for each stated
    /// triple, after the first 250,000. The default is 100.
    pub const fn with_growth(mut self, ratio: u64) -> Self {
        self.growth = ratio;
        self
    }

    pub(crate) fn expansion_allowed(&self, bytes_read: u64) -> u64 {
        bytes_read.saturating_mul(self.entity_ratio).saturating_add(FREE_EXPANSION)
    }

    pub(crate) fn growth_allowed(&self, stated_triples: u64) -> u64 {
        stated_triples.saturating_mul(self.growth).saturating_add(FREE_GROWTH)
    }
}

/// How many triples a copied one counts as, so that long literals cannot slip under the limit.
pub(crate) fn copy_weight(bytes: usize) -> u64 {
    1 + bytes as u64 / 1024
}
