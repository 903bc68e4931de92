//! How one node's triples divide among its element's name, attributes and children.
//!
//! Three productions can write a nested node, and each guard asks about this division. So it is
//! made once, before any of them is tried.

use std::ops::Range;

use super::state::{Item, Rules, Scope};
use crate::analysis::{Attribute, Bag, Guard, Place, Refusal, Role, commonest, require};
use crate::graph::{TagId, TermId, TripleId};
use crate::model::term::Tag;
use crate::model::vocab::rdf;
use crate::profile::Rule;
use crate::xml::chars;

/// The weights by which a language is hoisted: that of one `xml:lang`, and that of a property
/// element where an attribute would do.
const LANGUAGE_COST: usize = 2;
const ELEMENT_COST: usize = 1;

#[derive(Debug)]
pub(super) struct Shape<'a> {
    /// The scope inside the node's element.
    pub scope: Scope,
    /// The language that the element has to state.
    pub language: Option<TagId>,
    /// The `rdf:type` triple that names the element.
    pub class: Option<TripleId>,
    pub bag: Option<&'a Bag>,
    /// Whether the attributes stand on the property element that refers to the node.
    pub is_compact: bool,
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
        let type_attribute = self.attribute_type(class, scope);
        let own_order = predicates.own_order(self.analysis.context, scope.node);
        let room = self.room_for_attributes(scope);

        let start = self.agenda.len();
        // For a huge container, growing by steps would leave as much memory behind as it takes.
        self.agenda.reserve(graph.about(scope.node).len());
        for triple in graph.about(scope.node) {
            if Some(triple) == class
                || !roles[triple].is_in_main_element()
                || !self.remainder.contains(triple)
            {
                continue;
            }
            let predicate = graph.triples[triple].predicate;
            let rank = predicates.get(predicate).rank;
            let rank_in_type = predicates.rank_in_type(graph, own_order, predicate);
            let is_element = Some(triple) != type_attribute && !self.is_attribute(triple, scope, room);
            self.agenda.push(Item { is_element, rank_in_type, rank, triple: triple as u32 });
        }
        self.agenda[start..].sort_unstable();
        self.sort_peers(start);
        let middle = start + self.agenda[start..].partition_point(|item| !item.is_element);
        Shape {
            scope,
            language,
            class,
            bag: None,
            is_compact: false,
            attributes: start..middle,
            elements: middle..self.agenda.len(),
        }
    }

    /// Sorts the blank values of each property, on the agenda from `start` on.
    fn sort_peers(&mut self, start: usize) {
        if self.profile.value_order.is_empty() {
            return;
        }
        let (graph, predicates) = (self.graph, &self.analysis.predicates);
        let object = |item: &Item| graph.triples[item.triple as TripleId].object;
        let are_peers =
            |a: &Item, b: &Item| a.rank == b.rank && graph.is_blank(object(a)) && graph.is_blank(object(b));
        for peers in self.agenda[start..].chunk_by_mut(are_peers).filter(|peers| peers.len() > 1) {
            peers.sort_by_cached_key(|item| predicates.key_among_peers(graph, object(item)));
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
            is_compact: false,
            attributes: start..start,
            elements: start..self.agenda.len(),
        }
    }

    /// The guard of `typedNode`: the most telling of the types that can name an element.
    fn naming_type(&mut self, scope: Scope) -> Option<TripleId> {
        let (graph, roles) = (self.graph, &self.analysis.claims.roles);
        let switch = self.profile.switch(Rule::TypedNode);
        let (names, mut best) = (&self.analysis.notes.names, None);
        for triple in graph.values(scope.node, graph.vocabulary.type_) {
            if !roles[triple].is_in_main_element() {
                continue;
            }
            let class = graph.triples[triple].object;
            let is_allowed = switch.holds(scope.depth == 1, || std::iter::once(graph.text(class)))
                || (scope.depth > 1 && self.analysis.qualifiers.has_type(triple));
            let rank = self.type_name_rank(triple);
            let guard = || {
                let rank = rank?;
                require(roles[triple] == Role::Free, Refusal::NeedsElement)?;
                Ok((!names.contains(&triple), rank))
            };
            if let Some(rank) = self.log.decide(Rule::TypedNode, Place::Triple(triple), is_allowed, guard)
                && best.is_none_or(|(best_rank, _)| rank < best_rank)
            {
                best = Some((rank, triple));
            }
        }
        best.map(|(_, triple)| triple)
    }

    fn type_name_rank(&self, triple: TripleId) -> Guard<u32> {
        let triple = self.graph.triples[triple];
        require(triple.predicate == self.graph.vocabulary.type_, Refusal::Inapplicable)?;
        let class = self.analysis.predicates.class(triple.object).ok_or(Refusal::Inapplicable)?;
        class.name_rank
    }

    /// Such a node keeps the node element of its kind, so stating its type changes only that element's name.
    pub(super) fn has_only_inferred_type(&self, node: TermId) -> bool {
        let inferred = self.analysis.predicates.inference.type_of(self.analysis.context, node);
        let would_name = |class| self.profile.names_nested_node(class);
        inferred.is_some_and(would_name) && self.graph.types(node).next().is_none()
    }

    /// The type that is written as `rdf:type="…"`: the first that does not name the element.
    #[inline]
    fn attribute_type(&mut self, class: Option<TripleId>, scope: Scope) -> Option<TripleId> {
        if !self.profile.switch(Rule::TypeAttribute).is_ever_on() {
            return None;
        }
        let mut chosen = None;
        for triple in self.graph.values(scope.node, self.graph.vocabulary.type_) {
            if Some(triple) == class || !self.analysis.claims.roles[triple].is_in_main_element() {
                continue;
            }
            let guard = |rules: &Self| {
                rules.type_attribute_guard(triple)?;
                require(chosen.is_none(), Refusal::HasTypeAttribute)
            };
            if self.decide(Rule::TypeAttribute, scope, Place::Triple(triple), guard).is_some() {
                chosen = Some(triple);
            }
        }
        chosen
    }

    /// The guard of `propertyAttr` for `rdf:type`, the one attribute whose value is read as an IRI.
    pub(super) fn type_attribute_guard(&self, triple: TripleId) -> Guard {
        require(self.graph.is_iri(self.graph.triples[triple].object), Refusal::Inapplicable)?;
        require(!self.profile.never_attributes.contains(rdf::TYPE), Refusal::Forbidden)?;
        require(self.analysis.claims.roles[triple] == Role::Free, Refusal::NeedsElement)
    }

    /// Whether the node may have the attributes that the profile merely allows.
    fn room_for_attributes(&self, scope: Scope) -> Guard {
        /// More would push a title too far from the beginning of its node.
        const MOST_BEFORE_TITLE: usize = 1;
        let (graph, predicates) = (self.graph, &self.analysis.predicates);
        if !self.profile.switch(Rule::PropertyAttribute).is_ever_on() {
            return Ok(());
        }
        let forbids = |class| predicates.class(class).is_some_and(|class| class.forbids_attributes);
        require(!graph.types(scope.node).any(forbids), Refusal::ForbiddenForType)?;
        let predicate = |triple: TripleId| predicates.get(graph.triples[triple].predicate);
        let could_be_attribute = |&triple: &TripleId| {
            graph.tag(graph.triples[triple].object) == Some(scope.language)
                && predicate(triple).attribute == Attribute::Possible
                && self
                    .attribute_guard(triple, scope.language, scope)
                    .and_then(|()| self.brevity_guard(triple))
                    .is_ok()
        };
        let buries_title = !self.profile.titles.is_empty()
            && graph.about(scope.node).filter(could_be_attribute).nth(MOST_BEFORE_TITLE).is_some()
            && graph.about(scope.node).any(|triple| predicate(triple).is_title);
        require(!buries_title, Refusal::BuriesTitle)
    }

    #[inline]
    fn is_attribute(&mut self, triple: TripleId, scope: Scope, room: Guard) -> bool {
        let Some(tag) = self.graph.tag(self.graph.triples[triple].object) else { return false };
        let attribute = self.analysis.predicates.get(self.graph.triples[triple].predicate).attribute;
        if attribute == Attribute::Obligatory {
            return self.attribute_guard(triple, tag, scope).is_ok();
        }
        let guard = |rules: &Self| {
            attribute.guard()?;
            rules.attribute_guard(triple, tag, scope)?;
            if attribute == Attribute::Preferred { Ok(()) } else { rules.brevity_guard(triple).and(room) }
        };
        self.decide(Rule::PropertyAttribute, scope, Place::Triple(triple), guard).is_some()
    }

    /// The guard of `propertyAttr`: one string, in the language of the element.
    #[inline]
    fn attribute_guard(&self, triple: TripleId, tag: TagId, scope: Scope) -> Guard {
        require(tag == scope.language, self.tag_refusal(tag))?;
        require(!self.is_typed_string(triple), Refusal::HasDatatype)?;
        require(self.analysis.claims.roles[triple] == Role::Free, Refusal::NeedsElement)?;
        require(self.graph.is_only_value(triple), Refusal::SeveralValues)
    }

    /// An attribute reads well only if its value is one short line.
    #[inline]
    fn brevity_guard(&self, triple: TripleId) -> Guard {
        let Some(longest) = self.profile.attribute_length else { return Ok(()) };
        let text = self.graph.text(self.graph.triples[triple].object);
        require(text.len() <= longest || text.chars().nth(longest).is_none(), Refusal::TooLong)?;
        let has_layout = text.bytes().any(|byte| byte < b' ')
            || text.trim_matches(chars::is_space).len() < text.len()
            || text.contains("  ");
        require(!has_layout, Refusal::HasLayout)
    }

    fn tag_refusal(&self, tag: TagId) -> Refusal {
        match self.graph.terms.tags[tag.index()] {
            Tag::Plain => Refusal::OtherLanguage,
            Tag::Language(..) => Refusal::HasLanguage,
            Tag::Datatype(_) => Refusal::HasDatatype,
        }
    }

    /// The language to state on the node's element, if any.
    #[inline]
    fn own_language(&mut self, scope: Scope) -> Option<TagId> {
        if !self.profile.switch(Rule::HoistLanguage).is_ever_on() {
            return None;
        }
        self.decide(Rule::HoistLanguage, scope, Place::Node(scope.node), |rules| rules.language_guard(scope))
    }

    /// The guard of `hoist-language`: the language that saves more here than the inherited one.
    fn language_guard(&self, scope: Scope) -> Guard<TagId> {
        let savings = self.savings_by_tag(scope);
        let inherited = savings.iter().find(|&&(tag, _)| tag == scope.language && tag != TagId::PLAIN);
        let inherited_saving = inherited.map_or(0, |&(_, saving)| saving);
        let (language, saving) = commonest(self.graph, savings.into_iter()).ok_or(Refusal::Inapplicable)?;
        require(saving > inherited_saving + LANGUAGE_COST, Refusal::Inapplicable)?;
        require(!self.analysis.languages.has_plain_below(scope.node), Refusal::PlainLiteralBelow)?;
        Ok(language)
    }

    /// For each tag among the node's literals, what they would save if the element stated it.
    fn savings_by_tag(&self, scope: Scope) -> Vec<(TagId, usize)> {
        let allows_attributes = self.allows(Rule::PropertyAttribute, scope);
        let mut savings = Vec::new();
        for triple in self.graph.about(scope.node) {
            if self.analysis.claims.roles[triple].is_in_main_element()
                && let Some(tag) = self.graph.tag(self.graph.triples[triple].object)
            {
                let can_be_attribute = allows_attributes && self.graph.is_only_value(triple);
                savings.push((tag, LANGUAGE_COST + if can_be_attribute { ELEMENT_COST } else { 0 }));
            }
        }
        savings.sort_unstable_by_key(|&(tag, _)| tag.0);
        let with_same_tag = savings.chunk_by(|(a, _), (b, _)| a == b);
        with_same_tag.map(|run| (run[0].0, run.iter().map(|(_, saving)| saving).sum())).collect()
    }
}
