//! What the profile says about each predicate and type, looked up once.

use foldhash::{HashMap, HashSet};

use super::context::Context;
use super::inference::Inference;
use super::names::{self, Names};
use super::refusal::{Guard, Refusal, require};
use crate::graph::{Graph, TermId};
use crate::model::vocab::{self, rdf};
use crate::profile::{Patterns, Profile, Requirement, Rule};
use crate::util::Sparse;
use crate::xml::chars;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Predicate {
    /// Its place in the general order of properties.
    pub rank: u32,
    /// Its place among the properties by which blank values are sorted.
    pub sorting_rank: u32,
    /// Whether it is one of `rdf:_1`, `rdf:_2` and so on.
    pub is_member: bool,
    pub attribute: Attribute,
    /// Whether its plain strings have `xsd:string` spelt out.
    pub has_typed_strings: bool,
    /// Whether its values nest, even named ones.
    pub nests: bool,
    /// Whether a top-level node comes right after its value of this property.
    pub is_followed: bool,
    /// Whether its value is a container that orders top-level nodes.
    pub lists_roots: bool,
    /// Whether its value is what a reader looks for first.
    pub is_title: bool,
}

/// Whether a predicate can be a property attribute.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Attribute {
    #[default]
    Possible,
    Obligatory,
    /// However long its value is.
    Preferred,
    Forbidden,
    /// Its namespace is the default one, and has no prefix that anybody asked for.
    NoPrefix,
    /// A reader would take it for syntax, or its place among the members would be lost.
    Impossible,
}

impl Attribute {
    fn of(predicate: TermId, iri: &str, context: Context<'_>, names: &Names<'_>) -> Self {
        let profile = context.profile;
        if is_syntax_attribute(iri) {
            Self::Impossible
        } else if profile.always_attributes.contains(iri) {
            Self::Obligatory
        } else if profile.preferred_attributes.contains(iri) {
            Self::Preferred
        } else if profile.never_attributes.contains(iri) || has_type_without_attributes(context, predicate) {
            Self::Forbidden
        } else if names.lacks_attribute_prefix(predicate) {
            Self::NoPrefix
        } else {
            Self::Possible
        }
    }

    pub fn guard(self) -> Guard {
        match self {
            Self::Possible | Self::Obligatory | Self::Preferred => Ok(()),
            Self::Forbidden => Err(Refusal::Forbidden),
            Self::NoPrefix => Err(Refusal::NoPrefix),
            Self::Impossible => Err(Refusal::Inapplicable),
        }
    }
}

fn has_type_without_attributes(Context { graph, profile, .. }: Context<'_>, node: TermId) -> bool {
    let types = &profile.never_attributes_on;
    !types.is_empty() && graph.types(node).any(|class| types.contains(graph.text(class)))
}

fn is_syntax_attribute(iri: &str) -> bool {
    iri == rdf::TYPE
        || iri.strip_prefix(rdf::NS).is_some_and(rdf::is_newer_attribute)
        // RDFLib looks at the whole IRI to tell XML's own attributes, and drops those.
        || iri.starts_with(vocab::XML)
        || chars::is_reserved(iri)
        || matches!(iri.strip_prefix(vocab::ITS), Some("dir" | "version"))
}

/// Whether a string of this property can be an attribute under any profile.
pub(crate) fn can_be_attribute(iri: &str) -> bool {
    names::can_name_element(iri) && !is_syntax_attribute(iri) && rdf::member_number(iri).is_none()
}

/// Where the top-level nodes of a type stand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RootRank {
    /// The place in the profile's order of roots.
    in_order: u32,
    /// Top-level types that the order leaves out come just before all other nodes that it leaves out.
    among_top_level_types: u32,
}

impl RootRank {
    pub(super) fn of(class: &str, profile: &Profile) -> Option<Self> {
        if let Some(in_order) = profile.root_order.position(class) {
            return Some(Self { in_order, among_top_level_types: 0 });
        }
        let among_top_level_types = profile.top_level.position(class)?;
        Some(Self { in_order: profile.root_order.rest(), among_top_level_types })
    }

    /// The rank of a node with no type that the profile names.
    fn unranked(profile: &Profile) -> Self {
        Self { in_order: profile.root_order.rest(), among_top_level_types: u32::MAX }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    /// Its place among the types that can name an element, or why it cannot.
    pub name_rank: Guard<u32>,
    pub root_rank: Option<RootRank>,
    pub is_top_level: bool,
    /// Whether its instances have no property attributes.
    pub forbids_attributes: bool,
    /// The index of its own order of properties.
    pub property_order: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Predicates {
    /// For each predicate, its place in `predicates`. Members that differ only in their rank share one.
    places: Sparse,
    predicates: Vec<Predicate>,
    classes: HashMap<TermId, Class>,
    pub inference: Inference,
}

impl Predicates {
    pub(super) fn new(context: Context<'_>, names: &Names<'_>) -> Self {
        let Context { graph, profile, .. } = context;
        let (mut places, mut predicates) = (Sparse::default(), Vec::new());
        for &id in &names.predicates {
            let iri = &*graph.terms.peek(id);
            let is_member = graph.terms.member_number(id).is_some();
            let predicate = Predicate {
                rank: 0,
                sorting_rank: profile.value_order.rank(iri),
                is_member,
                attribute: if is_member {
                    Attribute::Impossible
                } else {
                    Attribute::of(id, iri, context, names)
                },
                has_typed_strings: profile.typed_strings.contains(iri),
                nests: profile.nest_under.contains(iri),
                is_followed: profile.follow.contains(iri),
                lists_roots: profile.listed_by.contains(iri),
                is_title: !is_member && profile.titles.contains(iri),
            };
            if !is_member || predicates.last() != Some(&predicate) {
                predicates.push(predicate);
            }
            places.set(id.index(), Some(predicates.len() as u32 - 1));
        }
        assign_ranks(&places, &mut predicates, context, names);

        let lone_types = lone_types(context, names);
        let name_rank = |id: TermId| {
            require(names.can_name_element(id), Refusal::NoXmlName)?;
            require(!lone_types.contains(&id), Refusal::PrefixForOneType)?;
            Ok(profile.type_rank.rank(graph.text(id)))
        };
        let mut classes = HashMap::default();
        for &id in &names.types {
            let iri = graph.text(id);
            let class = Class {
                name_rank: name_rank(id),
                root_rank: RootRank::of(iri, profile),
                is_top_level: profile.top_level.contains(iri),
                forbids_attributes: profile.never_attributes_on.contains(iri)
                    || has_type_without_attributes(context, id),
                property_order: profile.property_order_index(iri),
            };
            classes.insert(id, class);
        }
        Self { places, predicates, classes, inference: Inference::new(context, &names.predicates) }
    }

    #[inline]
    pub fn get(&self, predicate: TermId) -> Predicate {
        let Some(place) = self.places.get(predicate.index()) else { return Predicate::default() };
        let mut found = self.predicates[place as usize];
        if found.is_member {
            // The order of their ids is that of their numbers.
            found.rank = found.rank.saturating_add(predicate.0);
        }
        found
    }

    /// Any term that is the object of an `rdf:type` may be asked for. Only IRIs are classes.
    #[inline]
    pub fn class(&self, class: TermId) -> Option<&Class> {
        self.classes.get(&class)
    }

    /// Where a top-level node stands: with the earliest of its types, or else with its inferred type.
    pub fn root_rank(&self, context: Context<'_>, node: TermId) -> RootRank {
        let Context { graph, profile, .. } = context;
        let stated = graph.types(node).filter_map(|class| self.class(class)?.root_rank).min();
        // A blank node with a class's properties is an expression, and not one of the classes.
        let inferred =
            || RootRank::of(self.inference.type_of(context, node).filter(|_| graph.is_iri(node))?, profile);
        stated.or_else(inferred).unwrap_or_else(|| RootRank::unranked(profile))
    }

    /// What a blank node is sorted by among its *peers*, the other blank values of its property. Types
    /// are left out: peers mostly share them, so one that lost its type would pass all the others.
    pub fn key_among_peers(&self, graph: &Graph, node: TermId) -> impl Ord + use<> {
        /// To look at more would make a node with very many triples and references quadratic.
        const MOST_TRIPLES: usize = 64;
        let mut values = Vec::new();
        for triple in graph.triples[graph.about(node)].iter().take(MOST_TRIPLES) {
            if triple.predicate != graph.vocabulary.type_ && graph.is_ground(triple.object) {
                values.push((self.get(triple.predicate).sorting_rank, triple.predicate, triple.object));
            }
        }
        values.sort_unstable();
        // A node with nothing to go by comes last.
        (values.is_empty(), values)
    }

    /// The order of properties that the profile has for one of the node's types.
    #[inline]
    pub fn own_order<'a>(
        &self,
        Context { graph, profile, .. }: Context<'a>,
        node: TermId,
    ) -> Option<&'a Patterns> {
        if profile.property_order_for.is_empty() {
            return None;
        }
        let orders = graph.types(node).filter_map(|class| self.class(class)?.property_order);
        Some(&profile.property_order_for[orders.min()?].properties)
    }

    /// A predicate's place in a node's [own order](Self::own_order), which counts before its general rank.
    #[inline]
    pub fn rank_in_type(&self, graph: &Graph, own_order: Option<&Patterns>, predicate: TermId) -> u32 {
        match own_order {
            None => 0,
            Some(_) if self.get(predicate).is_member => u32::MAX,
            Some(order) => order.rank(graph.text(predicate)),
        }
    }
}

/// Ranks the predicates by the profile's order, then by prefix and local name. Members come last, with one rank.
fn assign_ranks(
    places: &Sparse,
    predicates: &mut [Predicate],
    Context { graph, profile, .. }: Context<'_>,
    names: &Names<'_>,
) {
    let place = |id: TermId| places.get(id.index()).unwrap_or_default() as usize;
    let mut others: Vec<TermId> =
        names.predicates.iter().copied().filter(|&id| !predicates[place(id)].is_member).collect();
    // Within one namespace, the order of ids is the order of local names.
    others.sort_by_cached_key(|&id| {
        let prefix = names.get(id).map(|(namespace, _)| namespace.element_prefix());
        (profile.property_order.rank(graph.text(id)), prefix, id)
    });
    for member in predicates.iter_mut().filter(|predicate| predicate.is_member) {
        member.rank = others.len() as u32;
    }
    for (id, rank) in others.into_iter().zip(0..) {
        predicates[place(id)].rank = rank;
    }
}

/// The types for which a prefix would be made up, to name the element of just one node. Counting nodes
/// and not types keeps the output stable: a new node changes the element of one other at most.
fn lone_types(Context { graph, profile, .. }: Context<'_>, names: &Names<'_>) -> HashSet<TermId> {
    if profile.has_prefix_for_one_type || profile.requires(Requirement::TypedNodes) {
        return HashSet::default();
    }
    // For each namespace that may be lone, the node that has a type in it.
    let mut users: HashMap<usize, Option<TermId>> = HashMap::default();
    for (namespace, index) in names.namespaces.values().zip(0..) {
        if namespace.is_generated && !namespace.is_default {
            users.insert(index, None);
        }
    }
    for index in names.predicates.iter().filter_map(|&predicate| names.namespace_index(predicate)) {
        users.remove(&index);
    }
    if users.is_empty() {
        return HashSet::default();
    }
    for triple in graph.triples.iter().filter(|triple| triple.predicate == graph.vocabulary.type_) {
        if let Some(index) = names.namespace_index(triple.object)
            && let Some(user) = users.get_mut(&index)
            && *user.get_or_insert(triple.subject) != triple.subject
        {
            users.remove(&index);
        }
    }
    // A profile that names a type is for a reader that looks for its element.
    let is_wanted = |iri: &str| {
        profile.type_rank.position(iri).is_some()
            || profile.switch(Rule::TypedNode).on_for.contains(iri)
            || profile.property_order_index(iri).is_some()
            || RootRank::of(iri, profile).is_some()
    };
    let is_lone =
        |class: TermId| names.namespace_index(class).is_some_and(|index| users.contains_key(&index));
    names.types.iter().copied().filter(|&class| is_lone(class) && !is_wanted(graph.text(class))).collect()
}
