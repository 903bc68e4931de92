//! What an input said beside its triples, for the output to follow.

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    /// Prefixes with their namespaces, in the order of the input. The empty one is the default.
    pub prefixes: Vec<(String, String)>,
    /// The base, if the input states one.
    pub base: Option<String>,
    pub is_rdfxml: bool,
    /// The expanded name of the outermost element, if that is a wrapper.
    pub wrapper: Option<String>,
    /// The processing instructions before the RDF, without their delimiters.
    pub instructions: Vec<String>,
    /// The entities used in attributes, each with its text.
    pub entities: Vec<(String, String)>,
    /// The IRI of each name whose namespace does not end in `#` or `/`, with that namespace's length.
    pub cuts: Vec<(String, usize)>,
    pub has_daml_collection: bool,
    /// Whether the triples are one of several windows of a stream. Other windows may then have the blank
    /// nodes that have labels.
    pub is_window: bool,
    /// Only if the output is to take the place of the input's RDF.
    pub setting: Option<Setting>,
}

/// What the RDF inherits where it stands in its file, and what its outermost element has to keep.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setting {
    pub prefixes: Vec<(String, String)>,
    pub language: String,
    pub base: String,
    /// Attributes of `rdf:RDF` that mean nothing to RDF, such as `xsi:schemaLocation`.
    pub attributes: Vec<(String, String)>,
    pub declares_by_entity: bool,
    /// The prefixes that are declared even if no name has them, each with its namespace.
    pub kept_prefixes: Vec<(String, String)>,
}

impl Origin {
    /// Adds a further input. Where the two disagree, the earlier one wins.
    pub fn absorb(&mut self, later: Self) {
        self.prefixes.extend(later.prefixes);
        self.base = self.base.take().or(later.base);
        self.is_rdfxml |= later.is_rdfxml;
        self.wrapper = self.wrapper.take().or(later.wrapper);
        self.instructions.extend(later.instructions);
        self.entities.extend(later.entities);
        self.cuts.extend(later.cuts);
        self.has_daml_collection |= later.has_daml_collection;
    }

    /// The first processing instruction with this target.
    pub fn instruction(&self, target: &str) -> Option<&str> {
        self.instructions
            .iter()
            .map(String::as_str)
            .find(|instruction| instruction_target(instruction) == target)
    }
}

pub(crate) fn instruction_target(instruction: &str) -> &str {
    instruction.split_whitespace().next().unwrap_or("")
}
