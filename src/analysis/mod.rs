//! The pre-pass. It answers, in constant time, every question that a guard asks about the graph.
//!
//! Carroll's guards search the graph, which makes his unparser quadratic. Here each kind of search
//! is done once for the whole graph, in the order in which the answers depend on each other.

mod about_each;
mod bags;
mod claims;
mod dialect;
mod entities;
mod fit;
mod iris;
mod languages;
mod lists;
mod names;
mod notes;
mod occurrences;
mod placement;
mod portable;
mod predicates;
mod prefixes;
mod refusal;
mod roots;

pub(crate) use about_each::Distribution;
pub(crate) use bags::Bag;
pub(crate) use claims::{Claims, Role};
pub(crate) use dialect::recognise;
pub(crate) use entities::Entities;
pub(crate) use fit::Violation;
pub(crate) use iris::Iris;
pub(crate) use languages::commonest;
pub(crate) use lists::{ListKind, is_beside_typed_cell};
pub(crate) use names::Names;
pub(crate) use predicates::Attribute;
pub(crate) use refusal::{Choice, Guard, Log, Place, Refusal, require};

use crate::graph::{Graph, TermId};
use crate::profile::{Profile, Rule};

/// All that decides the output, beside the graph.
#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub profile: Profile,
    /// The caller's own prefixes, which win over all others.
    pub prefixes: Vec<(String, String)>,
    /// The base, if the input states none.
    pub base: Option<String>,
    /// Whether the output takes the place of the input's RDF, and keeps all of the author's.
    pub is_in_place: bool,
}

/// What every part of the pre-pass, and every guard, looks at.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Context<'a> {
    pub graph: &'a Graph,
    pub options: &'a Options,
    pub profile: &'a Profile,
}

impl Context<'_> {
    /// Whether the profile allows a rule on this node and its property elements.
    #[inline]
    pub fn allows(&self, rule: Rule, node: TermId, is_top_level: bool) -> bool {
        self.profile
            .switch(rule)
            .holds(is_top_level, || self.graph.types(node).map(|class| self.graph.text(class)))
    }
}

#[derive(Debug)]
pub(crate) struct Analysis<'a> {
    pub context: Context<'a>,
    pub names: Names<'a>,
    pub predicates: predicates::Predicates,
    pub iris: Iris<'a>,
    pub entities: Entities<'a>,
    pub notes: notes::Notes<'a>,
    pub claims: Claims,
    pub placement: placement::Placement,
    pub lists: lists::Lists,
    pub languages: languages::Languages,
    pub roots: Vec<TermId>,
}

impl<'a> Analysis<'a> {
    /// Analyses the graph, or lists the triples that stand in the way.
    pub fn new(graph: &'a Graph, options: &'a Options, log: &mut Log) -> Result<Self, Vec<Violation>> {
        let context = Context { graph, options, profile: &options.profile };
        let names = Names::new(context);
        let iris = Iris::new(context);
        fit::check(context, &names, &iris)?;
        let predicates = predicates::Predicates::new(context, &names);
        let entities = Entities::new(context, &names, &iris);
        let notes = notes::Notes::new(context);
        let claims = Claims::new(context, &iris, &predicates, &notes, log);
        let placement = placement::Placement::new(context, &iris, &predicates, &claims, log);
        let lists = lists::Lists::new(graph, &claims, &placement);
        let languages = languages::Languages::new(context, &claims, &placement);
        let roots = roots::in_order(context, &iris, &predicates, &notes, &claims, &placement);
        Ok(Self {
            context,
            names,
            predicates,
            iris,
            entities,
            notes,
            claims,
            placement,
            lists,
            languages,
            roots,
        })
    }
}
