//! How one node's triples divide among its element's name, attributes and children.
//!
//! Three productions can write a nested node, and each guard asks about this division. So it is
//! made once, before any of them is tried.

use std::ops::Range;

use super::{Rules, Scope};
use crate::analysis::{Attribute, Bag, Guard, Place, Refusal, Role, commonest, require};
use crate::graph::{TagId, TermId, TripleId};
use crate::model::term::Tag;
use crate::profile::Rule;
use crate::xml::chars;

/// A triple on the agenda. Its fields are its sort key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Item {
    is_element: bool,
    rank_in_type: u32,
    rank: u32,
    pub triple: u32,
}

impl Item {
    pub fn element(triple: TripleId) -> Self {
        Self { is_element: true, rank_in_type: 0, rank: 0, triple: triple as u32 }
    }
}

#[derive(Debug)]
pub(super) struct Shape<'a> {
    /// The scope inside the node's element.
    pub scope: Scope,
    /// The language that the element has to state.
    pub language: Option<TagId>,
    /// The `rdf:type` triple that names the element.
    pub class: Option<TripleId>,
    pub bag: Option<&'a Bag>,
    /// Places on the agenda.
    pub attributes: Range<usize>,
    pub elements: Range<usize>,
}

impl Shape<'_> {
    pub fn is_empty(&self) -> bool {
        self.class.is_none() && self.attributes.is_empty() && self.elements.is_empty()
    }
}

impl<'a> Rules<'a> {
    #[inline]
    pub(super) fn bags(&self, node: TermId) -> &'a [Bag] {
        let bags = &self.analysis.claims.bags;
        if bags.is_empty() { &[] } else { bags.get(&node).map_or(&[], Vec::as_slice) }
    }

    /// Puts the remaining triples of the scope's node on the agenda.
    pub(super) fn shape(&mut self, outer: Scope) -> Shape<'a> {
        let (graph, predicates, roles) = (self.graph, &self.analysis.predicates, &self.analysis.claims.roles);
        let class = self.naming_type(outer);
        let language = self.own_language(outer);
        let scope = Scope { language: language.unwrap_or(outer.language), ..outer };
        let own_order = (!self.profile.property_order_for.is_empty())
            .then(|| {
                graph.types(scope.node).filter_map(|class| predicates.class(class)?.property_order).min()
            })
            .flatten()
            .map(|index| &self.profile.property_order_for[index].properties);

        let start = self.agenda.len();
        for triple in graph.about(scope.node) {
            if Some(triple) == class
                || !matches!(roles[triple], Role::Free | Role::Element)
                || !self.remainder.contains(triple)
            {
                continue;
            }
            let predicate = graph.triples[triple].predicate;
            let facts = predicates.get(predicate);
            let rank_in_type = own_order.map_or(0, |order| {
                if facts.is_member { u32::MAX } else { order.rank(graph.text(predicate)) }
            });
            let is_element = !self.is_attribute(triple, scope);
            self.agenda.push(Item { is_element, rank_in_type, rank: facts.rank, triple: triple as u32 });
        }
        self.agenda[start..].sort();
        let middle = start + self.agenda[start..].partition_point(|item| !item.is_element);
        Shape {
            scope,
            language,
            class,
            bag: None,
            attributes: start..middle,
            elements: middle..self.agenda.len(),
        }
    }

    /// The order of the statements is that of the bag. Attributes have no order, so there are none.
    pub(super) fn bagged_shape(&mut self, bag: &'a Bag, scope: Scope) -> Shape<'a> {
        let has_no_id = |triple: &TripleId| {
            self.analysis.claims.reifications.get(triple).is_some_and(|quad| self.graph.is_blank(quad.node))
        };
        let first = bag.statements.first().copied().filter(has_no_id);
        let class = first
            .filter(|&triple| self.type_name_rank(triple).is_ok() && self.allows(Rule::TypedNode, scope));
        let start = self.agenda.len();
        self.agenda.extend(bag.statements[usize::from(class.is_some())..].iter().copied().map(Item::element));
        Shape {
            scope,
            language: None,
            class,
            bag: Some(bag),
            attributes: start..start,
            elements: start..self.agenda.len(),
        }
    }

    /// The guard of `typedNode`: the most telling of the types that can name an element.
    fn naming_type(&mut self, scope: Scope) -> Option<TripleId> {
        let (graph, roles) = (self.graph, &self.analysis.claims.roles);
        let switch = self.profile.switch(Rule::TypedNode);
        let mut best = None;
        for triple in graph
            .values(scope.node, graph.vocabulary.type_)
            .filter(|&triple| matches!(roles[triple], Role::Free | Role::Element))
        {
            let is_allowed =
                switch.holds(scope.depth == 1, || std::iter::once(graph.text(graph.triples[triple].object)));
            let rank = self
                .type_name_rank(triple)
                .and_then(|rank| require(roles[triple] == Role::Free, Refusal::NeedsElement).map(|()| rank));
            let candidate = self
                .log
                .decide(Rule::TypedNode, Place::Triple(triple), is_allowed, || rank)
                .map(|rank| (rank, triple));
            best = best.into_iter().chain(candidate).min();
        }
        best.map(|(_, triple)| triple)
    }

    fn type_name_rank(&self, triple: TripleId) -> Guard<u32> {
        let triple = self.graph.triples[triple];
        require(triple.predicate == self.graph.vocabulary.type_, Refusal::Inapplicable)?;
        self.analysis
            .predicates
            .class(triple.object)
            .ok_or(Refusal::Inapplicable)?
            .name_rank
            .ok_or(Refusal::NoXmlName)
    }

    /// The guard of `propertyAttr`: one short, plain string.
    #[inline]
    fn is_attribute(&mut self, triple: TripleId, scope: Scope) -> bool {
        let Some(tag) = self.graph.tag(self.graph.triples[triple].object) else { return false };
        let attribute = self.analysis.predicates.get(self.graph.triples[triple].predicate).attribute;
        let is_obligatory = attribute == Attribute::Obligatory;
        let guard = |rules: &Self| {
            attribute.guard()?;
            require(tag == scope.language, rules.tag_refusal(tag))?;
            require(!rules.analysis.notes.typed_strings.contains(&triple), Refusal::HasDatatype)?;
            require(rules.analysis.claims.roles[triple] == Role::Free, Refusal::NeedsElement)?;
            require(rules.graph.is_only_value(triple), Refusal::SeveralValues)?;
            let Some(most) = rules.profile.attribute_length.filter(|_| !is_obligatory) else { return Ok(()) };
            let text = rules.graph.text(rules.graph.triples[triple].object);
            require(text.len() <= most || text.chars().nth(most).is_none(), Refusal::TooLong)?;
            let has_layout = text.bytes().any(|b| b < b' ')
                || text.trim_matches(chars::is_space).len() < text.len()
                || text.contains("  ");
            require(!has_layout, Refusal::HasLayout)
        };
        if is_obligatory {
            guard(self).is_ok()
        } else {
            self.decide(Rule::PropertyAttribute, scope, Place::Triple(triple), guard).is_some()
        }
    }

    fn tag_refusal(&self, tag: TagId) -> Refusal {
        match self.graph.terms.tags[tag.index()] {
            Tag::Plain => Refusal::OtherLanguage,
            Tag::Language(..) => Refusal::HasLanguage,
            Tag::Datatype(_) => Refusal::HasDatatype,
        }
    }

    /// The guard of `hoist-language`: the language that saves more here than the inherited one.
    #[inline]
    fn own_language(&mut self, scope: Scope) -> Option<TagId> {
        if !self.profile.switch(Rule::HoistLanguage).is_ever_on() {
            return None;
        }
        self.decide(Rule::HoistLanguage, scope, Place::Node(scope.node), |rules| {
            // Stating a language costs 2. Each literal saves 2, and 1 more if it can be an attribute.
            const COST: usize = 2;
            let graph = rules.graph;
            let has_attributes = rules.allows(Rule::PropertyAttribute, scope);
            let own = graph
                .about(scope.node)
                .filter(|&triple| matches!(rules.analysis.claims.roles[triple], Role::Free | Role::Element));
            let gain = |triple: TripleId| {
                Some((
                    graph.tag(graph.triples[triple].object)?,
                    COST + usize::from(has_attributes && graph.is_only_value(triple)),
                ))
            };
            let mut gains: Vec<(TagId, usize)> = own.filter_map(gain).collect();
            gains.sort_unstable_by_key(|&(tag, _)| tag.0);
            let sums = || {
                gains
                    .chunk_by(|a, b| a.0 == b.0)
                    .map(|run| (run[0].0, run.iter().map(|gain| gain.1).sum::<usize>()))
            };
            let inherited = sums()
                .find(|&(tag, _)| tag == scope.language && tag != TagId::PLAIN)
                .map_or(0, |(_, gain)| gain);
            let (language, _) = commonest(graph, sums())
                .filter(|&(_, gain)| gain > inherited + COST)
                .ok_or(Refusal::Inapplicable)?;
            require(!rules.analysis.languages.has_plain_below(scope.node), Refusal::PlainLiteralBelow)
                .map(|()| language)
        })
    }
}
