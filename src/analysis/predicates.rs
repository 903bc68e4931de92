//! What the profile says about each predicate and type, looked up once.

use foldhash::HashMap;

use super::{Context, Names, Refusal};
use crate::graph::TermId;
use crate::model::vocab::{self, rdf};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Predicate {
    /// Its place in the general order of properties.
    pub rank: u32,
    pub is_member: bool,
    pub attribute: Attribute,
    pub nests: bool,
    pub is_followed: bool,
    pub lists_roots: bool,
}

/// Whether a predicate can be a property attribute.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Attribute {
    #[default]
    Possible,
    Obligatory,
    Forbidden,
    NoPrefix,
    /// A reader would take it for syntax, or its place among the members would be lost.
    Impossible,
}

impl Attribute {
    pub fn refusal(self) -> Option<Refusal> {
        match self {
            Self::Possible | Self::Obligatory => None,
            Self::Forbidden => Some(Refusal::Forbidden),
            Self::NoPrefix => Some(Refusal::NoPrefix),
            Self::Impossible => Some(Refusal::Inapplicable),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Class {
    /// Its place among the types that can name an element, if it can.
    pub name_rank: Option<u32>,
    pub root_rank: Option<u32>,
    pub is_top_level: bool,
    /// The index of its own order of properties.
    pub property_order: Option<usize>,
}

#[derive(Debug)]
pub(crate) struct Predicates {
    predicates: Vec<Predicate>,
    classes: HashMap<TermId, Class>,
}

impl Predicates {
    pub(super) fn new(Context { graph, profile, .. }: Context<'_>, names: &Names<'_>) -> Self {
        let mut predicates = vec![Predicate::default(); graph.iri_count()];
        let (mut named, mut members) = (Vec::new(), Vec::new());
        for &id in &names.predicates {
            let iri = graph.text(id);
            let is_member = rdf::member_number(iri).is_some();
            let is_syntax = || {
                iri == rdf::TYPE
                    || iri.strip_prefix(rdf::NS).is_some_and(rdf::is_newer_attribute)
                    || matches!(iri.strip_prefix(vocab::ITS), Some("dir" | "version"))
            };
            let attribute = match () {
                () if is_member || is_syntax() => Attribute::Impossible,
                () if profile.always_attributes.contains(iri) => Attribute::Obligatory,
                () if profile.never_attributes.contains(iri) => Attribute::Forbidden,
                () if names.lacks_attribute_prefix(id) => Attribute::NoPrefix,
                () => Attribute::Possible,
            };
            let [nests, is_followed, lists_roots] =
                [&profile.nest_under, &profile.follow, &profile.listed_by].map(|list| list.contains(iri));
            predicates[id.index()] =
                Predicate { rank: 0, is_member, attribute, nests, is_followed, lists_roots };
            if is_member {
                members.push(id);
            } else {
                named.push((
                    profile.property_order.rank(iri),
                    names.get(id).map(|(namespace, _)| namespace.element_prefix()),
                    id,
                ));
            }
        }
        // Within one namespace, the order of ids is the order of local names and of member numbers.
        named.sort_unstable();
        for (id, rank) in named.into_iter().map(|(.., id)| id).chain(members).zip(0..) {
            predicates[id.index()].rank = rank;
        }

        let class = |&id: &TermId| {
            let iri = graph.text(id);
            let class = Class {
                name_rank: names.can_name_element(id).then(|| profile.type_rank.rank(iri)),
                // Top-level types that the order leaves out come just before all other nodes.
                root_rank: (profile.root_order.position(iri).map(|place| place << 16)).or_else(|| {
                    profile
                        .top_level
                        .position(iri)
                        .map(|place| (profile.root_order.rest() << 16) + place.min(0xFFFE))
                }),
                is_top_level: profile.top_level.contains(iri),
                property_order: profile.property_order_for.iter().position(|(class, _)| class.matches(iri)),
            };
            (id, class)
        };
        Self { predicates, classes: names.types.iter().map(class).collect() }
    }

    #[inline]
    pub fn get(&self, predicate: TermId) -> Predicate {
        self.predicates[predicate.index()]
    }

    /// Any term that is the object of an `rdf:type` may be asked for. Only IRIs are classes.
    #[inline]
    pub fn class(&self, class: TermId) -> Option<&Class> {
        self.classes.get(&class)
    }
}
