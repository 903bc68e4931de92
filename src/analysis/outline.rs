//! The pre-pass for Turtle: what nests, what is a list, and what comes in which order.
//!
//! These are the answers that RDF/XML gets too. Turtle needs no XML names and has no abbreviation
//! that claims a triple, so every graph has an outline.

use super::claims::Claims;
use super::context::{Context, Options};
use super::iris::Iris;
use super::lists::{ListKind, Lists, Members};
use super::names::Names;
use super::namespaces::{self, Offer};
use super::notes::Notes;
use super::placement::Placement;
use super::predicates::Predicates;
use super::refusal::Log;
use super::roots;
use crate::graph::{Graph, TermId, Triple};
use crate::profile::{Nesting, Patterns};

/// How a term is written where it is a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    /// By its name, its label or its text.
    Term,
    /// As `[ … ]`.
    Node,
    /// As `( … )`.
    List,
}

#[derive(Debug)]
pub(crate) struct Outline<'a> {
    pub context: Context<'a>,
    predicates: Predicates,
    placement: Placement,
    lists: Lists,
    /// The nodes at the top level, in order.
    pub roots: Vec<TermId>,
}

impl Options {
    /// The nearest options that Turtle can follow: it cannot nest a node that has an IRI.
    pub fn for_turtle(mut self) -> Self {
        if self.profile.nests_named_nodes() {
            self.profile.nesting = Nesting::Blank;
            self.profile.nest_under = Patterns::default();
            self.profile.nest_under_for.clear();
        }
        self
    }
}

impl<'a> Outline<'a> {
    /// The options have to be [for Turtle](Options::for_turtle).
    pub fn new(graph: &'a Graph, options: &'a Options) -> Self {
        let context = Context { graph, options, profile: &options.profile };
        let iris = Iris::without_base(graph);
        let predicates = Predicates::new(context, &Names::new(context));
        let claims = Claims::none(graph);
        let placement = Placement::new(context, &iris, &predicates, &claims, &mut Log::default());
        let lists = Lists::new(graph, &claims, &placement, Members::Any);
        let roots = roots::in_order(context, &iris, &predicates, &Notes::default(), &claims, &placement);
        let mut outline = Self { context, predicates, placement, lists, roots: Vec::new() };
        outline.add_roots(roots);
        outline
    }

    /// The prefixes of the caller, the profile and the input, in that order.
    pub fn offers(&self) -> Vec<Offer<'a>> {
        namespaces::offers(self.context)
    }

    #[inline]
    pub fn form(&self, term: TermId) -> Form {
        let graph = self.context.graph;
        if term == graph.vocabulary.nil {
            Form::List
        } else if !graph.is_blank(term) || self.placement.home(term).is_none() {
            Form::Term
        } else if self.lists.guard(ListKind::Rdf, graph, term).is_ok() {
            Form::List
        } else {
            Form::Node
        }
    }

    /// Whether the term is a blank node that has to be referred to by a label.
    pub fn has_label(&self, term: TermId) -> bool {
        self.placement.is_mentioned(term) && self.placement.home(term).is_none()
    }

    /// The members of a term whose form is a list.
    pub fn members(&self, head: TermId) -> impl Iterator<Item = TermId> {
        let graph = self.context.graph;
        let mut next = head;
        std::iter::from_fn(move || {
            let cell = ListKind::Rdf.cell(graph, next).filter(|_| next != graph.vocabulary.nil)?;
            next = graph.triples[cell.rest].object;
            Some(graph.triples[cell.first].object)
        })
    }

    /// A node's triples: its types, and then the others in the profile's order.
    pub fn properties(&self, node: TermId) -> Vec<Triple> {
        let mut triples = self.ranked_properties(node);
        triples.sort_by_key(|triple| triple.predicate != self.context.graph.vocabulary.type_);
        triples
    }

    /// A node's triples in the profile's order.
    pub fn ranked_properties(&self, node: TermId) -> Vec<Triple> {
        let graph = self.context.graph;
        let own_order = self.predicates.own_order(self.context, node);
        let mut triples = graph.triples[graph.about(node)].to_vec();
        triples.sort_by_key(|&Triple { predicate, .. }| {
            (self.predicates.rank_in_type(graph, own_order, predicate), self.predicates.get(predicate).rank)
        });
        triples
    }

    /// Each root is followed by the nodes that were too deep in it (section 7.2 of the paper). So
    /// whatever walks an outline may recurse.
    fn add_roots(&mut self, roots: Vec<TermId>) {
        let mut waiting = Vec::new();
        for root in roots {
            waiting.push(root);
            while let Some(node) = waiting.pop() {
                self.roots.push(node);
                let earlier = waiting.len();
                self.find_too_deep_in(node, 1, &mut waiting);
                for &too_deep in &waiting[earlier..] {
                    self.placement.lift(too_deep);
                }
                waiting[earlier..].reverse();
            }
        }
    }

    fn find_too_deep_in(&self, node: TermId, depth: usize, found: &mut Vec<TermId>) {
        let graph = self.context.graph;
        for triple in &graph.triples[graph.about(node)] {
            self.find_too_deep(triple.object, depth, found);
        }
    }

    /// `depth` is that of the node or list that has the value.
    fn find_too_deep(&self, value: TermId, depth: usize, found: &mut Vec<TermId>) {
        let Context { graph, profile, .. } = self.context;
        if !graph.is_blank(value) || graph.about(value).is_empty() {
            return;
        }
        match self.form(value) {
            Form::Term => {}
            _ if depth >= profile.max_depth => found.push(value),
            Form::Node => self.find_too_deep_in(value, depth + 1, found),
            Form::List => {
                for member in self.members(value) {
                    self.find_too_deep(member, depth + 1, found);
                }
            }
        }
    }
}
