//! The pre-pass. It answers, in constant time, every question that a guard asks about the graph.
//!
//! Carroll's guards search the graph, which makes his unparser quadratic. Here each kind of search
//! is done once for the whole graph, in the order in which the answers depend on each other.

mod about_each;
mod bags;
mod claims;
mod containers;
mod context;
mod dialect;
mod entities;
mod inference;
mod iris;
mod languages;
mod lists;
mod names;
mod namespaces;
mod notes;
mod occurrences;
mod outline;
mod peers;
mod placement;
mod portable;
mod predicates;
pub(crate) mod prefixes;
mod qualifiers;
mod refusal;
mod reifications;
mod roots;
mod tree;
mod violations;
mod window;

pub(crate) use claims::{Bag, Claims, Distribution, Role};
pub(crate) use containers::{container_type, is_container_type};
pub(crate) use context::{Context, Options};
pub(crate) use dialect::{is_document_of, recognise};
pub(crate) use languages::commonest;
pub(crate) use lists::{Cell, ListKind, ListTerms, is_beside_typed_cell};
pub(crate) use names::can_name_element;
pub(crate) use namespaces::can_be_declared;
pub(crate) use outline::{Form, Outline};
pub(crate) use predicates::{Attribute, can_be_attribute};
pub(crate) use refusal::{Choice, Guard, Log, LogEntry, Place, Refusal, Violation, require};
pub(crate) use tree::{implied_subject, unnamed_descriptions};
pub(crate) use violations::unconventional_arrays;
pub(crate) use window::{Head, Rdf12Use, Window};

use foldhash::HashSet;

use crate::graph::{Graph, TermId};
use claims::Claimant;
use entities::Entities;
use iris::Iris;
use languages::Languages;
use lists::{Lists, Members};
use names::Names;
use notes::Notes;
use placement::Placement;
use predicates::Predicates;
use qualifiers::Qualifiers;

/// The answers for one graph and one set of options.
#[derive(Debug)]
pub(crate) struct Analysis<'a> {
    pub context: Context<'a>,
    pub names: Names<'a>,
    pub predicates: Predicates,
    pub iris: Iris<'a>,
    pub entities: Entities<'a>,
    pub notes: Notes<'a>,
    pub claims: Claims,
    pub placement: Placement,
    pub qualifiers: Qualifiers,
    pub lists: Lists,
    pub languages: Languages,
    /// The untyped blank nodes that get a node element, as their peers have one.
    pub untyped_among_typed: HashSet<TermId>,
    /// The nodes at the top level, in order.
    pub roots: Vec<TermId>,
}

impl<'a> Analysis<'a> {
    /// Analyses the graph, or lists the triples that stand in the way.
    pub fn new(graph: &'a Graph, options: &'a Options, log: &mut Log) -> Result<Self, Vec<Violation>> {
        let context = Context { graph, options, profile: &options.profile };
        let names = Names::new(context);
        let iris = Iris::new(context);
        let mut qualifiers = Qualifiers::new(context, &iris);
        violations::check(context, &names, &iris, &qualifiers)?;
        let predicates = Predicates::new(context, &names);
        let entities = Entities::new(context, &names, &iris);
        let notes = Notes::new(context);
        let claims = claim(Claimant::new(context, &iris, &predicates, &notes), log);
        let mut placement = Placement::new(context, &iris, &predicates, &claims, log);
        qualifiers.place(graph, &notes, &claims, &mut placement);
        let lists = Lists::new(graph, &claims, &placement, Members::Nodes);
        let languages = Languages::new(context, &claims, &placement);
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
            qualifiers,
            lists,
            languages,
            untyped_among_typed: peers::untyped_among_typed(context),
            roots,
        })
    }
}

/// Makes all claims. Where two abbreviations want the same triple, the earlier one here gets it.
fn claim(mut claimant: Claimant<'_>, log: &mut Log) -> Claims {
    about_each::claim(&mut claimant, log);
    bags::claim(&mut claimant, log);
    reifications::claim_quads(&mut claimant, log);
    reifications::claim_annotations(&mut claimant, log);
    claimant.claims
}
#[cfg(feature = "formats")]
pub(crate) use iris::relative_starts;
