//! The qualified name of each predicate and type, and the prefix of each namespace.

use foldhash::{HashMap, HashSet};

use super::{Context, portable, prefixes};
use crate::graph::{Graph, TermId};
use crate::model::vocab::{self, rdf};
use crate::profile::{DefaultNamespace, well_known_prefixes};
use crate::xml::chars;

const NONE: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Namespace<'a> {
    pub iri: &'a str,
    pub prefix: String,
    /// Whether its elements have no prefix.
    pub is_default: bool,
    /// Whether somebody chose the prefix, so that it may appear although the namespace is the default.
    is_chosen: bool,
}

impl Namespace<'_> {
    pub fn element_prefix(&self) -> &str {
        if self.is_default { "" } else { &self.prefix }
    }
}

#[derive(Debug)]
pub(crate) struct Names<'a> {
    graph: &'a Graph,
    pub namespaces: Vec<Namespace<'a>>,
    /// For each IRI, its index in `namespaces`.
    of_iri: Vec<u32>,
    /// The IRIs that are predicates, and those that are types, in order.
    pub predicates: Vec<TermId>,
    pub types: Vec<TermId>,
    /// The prefixes of the caller, the profile and the input, in that order.
    pub offers: Vec<(&'a str, &'a str)>,
    /// The default namespace of the output, or the empty string.
    pub default: &'a str,
    /// The prefixes of RDF and of ITS.
    pub rdf: String,
    pub its: String,
}

impl<'a> Names<'a> {
    pub(super) fn new(context: Context<'a>) -> Self {
        let graph = context.graph;
        let mut uses = vec![[0_u32; 2]; graph.iri_count()];
        for triple in graph.triples.iter().chain(graph.terms.quoted_triples()) {
            uses[triple.predicate.index()][0] += 1;
            if triple.predicate == graph.vocabulary.type_ && graph.is_iri(triple.object) {
                uses[triple.object.index()][1] += 1;
            }
        }
        let [predicates, types] =
            [0, 1].map(|role| graph.iris().filter(|iri| uses[iri.index()][role] > 0).collect());
        let mut names = Self {
            graph,
            namespaces: Vec::new(),
            of_iri: vec![NONE; graph.iri_count()],
            predicates,
            types,
            offers: offers(context),
            default: "",
            rdf: String::new(),
            its: String::new(),
        };
        let is_syntax = |iri: TermId| iri == graph.vocabulary.description || iri == graph.vocabulary.li;
        names.cut(graph.iris().filter(|&iri| uses[iri.index()] != [0, 0] || is_syntax(iri)).collect());
        names.choose_default(context, &uses);
        names.choose_prefixes(context);
        names
    }

    #[inline]
    pub fn namespace_index(&self, iri: TermId) -> Option<usize> {
        self.of_iri.get(iri.index()).filter(|&&index| index != NONE).map(|&index| index as usize)
    }

    /// The namespace and local name of a predicate or type, if it has them.
    #[inline]
    pub fn get(&self, iri: TermId) -> Option<(&Namespace<'a>, &'a str)> {
        let namespace = &self.namespaces[self.namespace_index(iri)?];
        Some((namespace, &self.graph.text(iri)[namespace.iri.len()..]))
    }

    /// Whether an element with this IRI's name would read back as that type or property.
    pub fn can_name_element(&self, iri: TermId) -> bool {
        self.get(iri).is_some()
            && !self.graph.text(iri).strip_prefix(rdf::NS).is_some_and(rdf::is_syntax_name)
    }

    /// Whether an attribute would need a prefix that nobody asked for.
    pub fn lacks_attribute_prefix(&self, iri: TermId) -> bool {
        self.get(iri).is_some_and(|(namespace, _)| namespace.is_default && !namespace.is_chosen)
    }

    /// Cuts each IRI at the shortest namespace that is known, or else at its natural place.
    fn cut(&mut self, iris: Vec<TermId>) {
        let graph = self.graph;
        let mut known: HashSet<&str> = self
            .offers
            .iter()
            .copied()
            .chain(well_known_prefixes())
            .map(|(_, namespace)| namespace)
            .collect();
        let mut lengths: HashSet<usize> = known.iter().map(|namespace| namespace.len()).collect();
        let known_cut = |known: &HashSet<&str>, lengths: &HashSet<usize>, text: &str| {
            prefixes::cuts(text).find(|at| lengths.contains(at) && known.contains(&text[..*at]))
        };
        // A container may have a million predicates, and they need no search.
        let is_member = |text: &str| rdf::member_number(text).is_some();
        // The output declares these too. Knowing them now gives a second pass the same cuts.
        let unknown = iris
            .iter()
            .map(|&iri| graph.text(iri))
            .filter(|text| !is_member(text) && known_cut(&known, &lengths, text).is_none());
        let natural: Vec<&str> =
            unknown.filter_map(|text| Some(&text[..prefixes::natural_cut(text)?])).collect();
        lengths.extend(natural.iter().map(|namespace| namespace.len()));
        known.extend(natural);

        let mut indices: HashMap<&str, u32> = HashMap::default();
        for iri in iris {
            let text = graph.text(iri);
            let Some(at) =
                is_member(text).then_some(rdf::NS.len()).or_else(|| known_cut(&known, &lengths, text))
            else {
                continue;
            };
            self.of_iri[iri.index()] = *indices.entry(&text[..at]).or_insert_with_key(|&iri| {
                self.namespaces.push(Namespace {
                    iri,
                    prefix: String::new(),
                    is_default: false,
                    is_chosen: false,
                });
                self.namespaces.len() as u32 - 1
            });
        }
    }

    fn choose_default(&mut self, context: Context<'a>, uses: &[[u32; 2]]) {
        let empty_prefix = |offers: &'a [(String, String)]| {
            offers.iter().find(|(name, _)| name.is_empty()).map(|(_, iri)| iri.as_str())
        };
        let input = empty_prefix(&context.graph.origin.prefixes);
        let chosen = empty_prefix(&context.options.prefixes).or(empty_prefix(&context.profile.prefixes));
        let wanted = input.filter(|_| context.options.is_in_place).or(chosen).or_else(|| {
            match &context.profile.default_namespace {
                DefaultNamespace::Input => input,
                DefaultNamespace::None => None,
                DefaultNamespace::Iri(iri) => Some(iri),
                DefaultNamespace::Best => self.busiest(uses),
            }
        });
        let Some(wanted) = wanted else { return };
        // Attributes need RDF's prefix anyway, and elements are clearer with it.
        let namespace =
            self.namespaces.iter_mut().find(|namespace| namespace.iri == wanted && wanted != rdf::NS);
        if namespace.is_some() || context.options.is_in_place {
            self.default = wanted;
        }
        if let Some(namespace) = namespace {
            namespace.is_default = true;
            namespace.is_chosen = context.profile.default_namespace == DefaultNamespace::Best;
        }
    }

    /// The namespace that names the most elements. Plain strings are left out, as likely attributes.
    fn busiest(&self, uses: &[[u32; 2]]) -> Option<&'a str> {
        let graph = self.graph;
        let mut counts = vec![0_u64; self.namespaces.len()];
        let mut count = |iri: TermId, tags: u64| {
            self.namespace_index(iri).into_iter().for_each(|index| counts[index] += tags)
        };
        for (id, triple) in graph.triples.iter().enumerate() {
            if graph.tag(triple.object) != Some(crate::graph::TagId::PLAIN) || !graph.is_only_value(id) {
                count(triple.predicate, if graph.is_iri(triple.object) { 1 } else { 2 });
            }
        }
        self.types.iter().for_each(|&class| count(class, 2 * u64::from(uses[class.index()][1])));
        let candidates = self
            .namespaces
            .iter()
            .zip(counts)
            .filter(|(namespace, count)| namespace.iri != rdf::NS && *count > 0);
        candidates.max_by_key(|&(_, count)| count).map(|(namespace, _)| namespace.iri)
    }

    fn choose_prefixes(&mut self, context: Context<'a>) {
        if self.graph.terms.has_directions()
            && self.namespaces.iter().all(|namespace| namespace.iri != vocab::ITS)
        {
            self.namespaces.push(Namespace {
                iri: vocab::ITS,
                prefix: String::new(),
                is_default: false,
                is_chosen: false,
            });
        }
        let indices: HashMap<&str, usize> =
            self.namespaces.iter().enumerate().map(|(index, namespace)| (namespace.iri, index)).collect();
        // A prefix that some readers refuse is used only if it is asked for, or is in the file anyway.
        let asked_for: HashSet<&str> = context
            .options
            .prefixes
            .iter()
            .chain(&context.profile.prefixes)
            .map(|(name, _)| name.as_str())
            .collect();
        let is_usable = |name: &str| {
            let is_safe =
                portable::is_ncname(name) || asked_for.contains(name) || context.options.is_in_place;
            is_safe && chars::is_ncname(name) && !chars::is_reserved(name)
        };
        // Where the author's declarations stay, each holds on to its name even if it is not in use.
        let mut owners: HashMap<String, &str> = HashMap::default();
        if context.options.is_in_place {
            owners.extend(
                self.graph.origin.prefixes.iter().rev().map(|(name, iri)| (name.clone(), iri.as_str())),
            );
        }
        let chosen = self.offers.iter().map(|&offer| (offer, true));
        for ((name, iri), is_chosen) in
            chosen.chain(well_known_prefixes().chain([("its", vocab::ITS)]).map(|offer| (offer, false)))
        {
            let Some(namespace) = indices.get(iri).map(|&index| &mut self.namespaces[index]) else {
                continue;
            };
            if namespace.prefix.is_empty()
                && is_usable(name)
                && *owners.entry(name.to_owned()).or_insert(iri) == iri
            {
                namespace.prefix = name.to_owned();
                namespace.is_chosen |= is_chosen;
            }
        }
        for namespace in self.namespaces.iter_mut().filter(|namespace| namespace.prefix.is_empty()) {
            let is_free =
                |name: &String| *owners.entry(name.clone()).or_insert(namespace.iri) == namespace.iri;
            namespace.prefix = prefixes::candidates(namespace.iri).find(is_free).unwrap_or_default();
        }
        let prefix_of = |iri: &str| {
            indices.get(iri).map_or_else(String::new, |&index| self.namespaces[index].prefix.clone())
        };
        (self.rdf, self.its) = (prefix_of(rdf::NS), prefix_of(vocab::ITS));
    }
}

fn offers<'a>(context: Context<'a>) -> Vec<(&'a str, &'a str)> {
    let pairs =
        |prefixes: &'a [(String, String)]| prefixes.iter().map(|(name, iri)| (name.as_str(), iri.as_str()));
    let mut input: Vec<(&str, &str)> = pairs(&context.graph.origin.prefixes).collect();
    if context.options.is_in_place {
        // All of them are written, in this order, and a second pass has to choose alike.
        input.sort_by_key(|&(name, _)| name);
    }
    pairs(&context.options.prefixes).chain(pairs(&context.profile.prefixes)).chain(input).collect()
}
