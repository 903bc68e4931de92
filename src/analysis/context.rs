//! What every part of the pre-pass, and every guard, looks at.

use super::window::{Head, Window};
use crate::graph::{Graph, TermId};
use crate::model::Syntax;
use crate::profile::{Profile, Rule};

/// All that decides the output, beside the graph.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub profile: Profile,
    pub syntax: Syntax,
    /// The caller's own prefixes, which win over all others.
    pub prefixes: Vec<(String, String)>,
    /// The base, if the input states none.
    pub base: Option<String>,
    /// Whether the output takes the place of the input's RDF, and keeps all of the author's.
    pub is_in_place: bool,
    /// Only if the graph is one of several windows of a stream.
    pub window: Option<Window>,
}

impl Options {
    pub fn new(profile: Profile) -> Self {
        Self {
            profile,
            syntax: Syntax::default(),
            prefixes: Vec::new(),
            base: None,
            is_in_place: false,
            window: None,
        }
    }
}

/// The graph, and the options that it is written with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Context<'a> {
    pub graph: &'a Graph,
    pub options: &'a Options,
    pub profile: &'a Profile,
}

impl<'a> Context<'a> {
    /// The input's base, or else the caller's. It is empty if there is none.
    pub fn stated_base(&self) -> &'a str {
        self.graph.origin.base.as_deref().or(self.options.base.as_deref()).unwrap_or("")
    }

    /// What the output has declared already, if an earlier window has begun it.
    #[inline]
    pub fn head(&self) -> Option<&'a Head> {
        self.options.window.as_ref()?.head.as_ref()
    }

    /// Whether `rdf:ID` on an empty property element names the statement. The grammar of 1999 forbids
    /// it beside `rdf:resource`, and otherwise takes it for the name of the object.
    #[inline]
    pub fn allows_id_on_empty_element(&self) -> bool {
        self.options.syntax != Syntax::Rdf1999
    }

    /// Whether the profile allows a rule on this node and its property elements.
    #[inline]
    pub fn allows(&self, rule: Rule, node: TermId, is_top_level: bool) -> bool {
        let types = || self.graph.types(node).map(|class| self.graph.text(class));
        self.profile.switch(rule).holds(is_top_level, types)
    }
}
