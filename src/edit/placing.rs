//! Where new text goes: a triple beside the other values of its property, and a top-level node where the
//! file's own order would have put it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::comments;
use super::file::File;
use super::habits::{Habits, Sorting};
use super::plan::{Addition, AdditionForm, Plan, Spot};
use crate::analysis;
use crate::compare::Alignment;
use crate::graph::{Graph, TermId, Triple, TripleId};
use crate::model::vocab::rdf;
use crate::profile::Profile;
use crate::source::{ItemId, Kind};
use crate::util::IndexMap;

/// Gives each new triple of a node that has an element its place there.
/// `has_list_items` says whether the file leaves out the numbers of members.
pub(super) fn place_additions<'a>(
    file: &'a File<'a>,
    alignment: &Alignment<'a>,
    habits: &'a Habits<'a>,
    has_list_items: bool,
    plan: &mut Plan<'_>,
) {
    let new = alignment.new.graph;
    let mut is_wanted = vec![false; new.term_count()];
    for (triple, _) in new.triples.iter().zip(&plan.is_settled).filter(|&(_, &is_settled)| !is_settled) {
        is_wanted[triple.subject.index()] = true;
    }
    let mut hosts: IndexMap<TermId, Vec<ItemId>> = IndexMap::default();
    for (item, node) in plan.nodes.iter().enumerate() {
        if let Some(node) = node.filter(|node| is_wanted[node.index()] && can_host(file, item)) {
            hosts.entry(node).or_default().push(item);
        }
    }
    for (node, hosts) in hosts {
        let triples: Vec<TripleId> = new.about(node).filter(|&id| !plan.is_settled[id]).collect();
        let mut neighbours = Neighbours::new(file, new, habits, &hosts, plan);
        for same_property in triples.chunk_by(|&a, &b| new.triples[a].predicate == new.triples[b].predicate) {
            neighbours.place(same_property, has_list_items, plan);
        }
        neighbours.finish(plan);
    }
}

/// An element that only refers to a node is no place to describe it, unless that is the only place.
fn can_host(file: &File<'_>, item: ItemId) -> bool {
    let is_anonymous = file.node(item).is_some_and(|node| file.is_anonymous(node));
    let is_description = matches!(file.tree.items[item].kind, Kind::Node | Kind::Annotation)
        && (file.tree.is_top_level(item) || file.own_triples(item).next().is_some());
    is_anonymous || is_description
}

/// The property elements that one node has.
struct Neighbours<'a> {
    file: &'a File<'a>,
    new: &'a Graph,
    habits: &'a Habits<'a>,
    /// The element that says the most about the node.
    host: ItemId,
    by_predicate: IndexMap<&'a str, Vec<ItemId>>,
    last_member: Option<ItemId>,
    /// The host's last value of a property that the node no longer has.
    vacancy: Option<ItemId>,
    /// What has been placed, each with its rank among the new properties that share a spot.
    placed: Vec<(usize, Addition)>,
}

impl<'a> Neighbours<'a> {
    fn new(
        file: &'a File<'a>,
        new: &'a Graph,
        habits: &'a Habits<'a>,
        hosts: &[ItemId],
        plan: &Plan<'_>,
    ) -> Self {
        let tree = &file.tree;
        let values = |host: ItemId| tree.children(host).filter_map(|child| file.triple(child)).count();
        let merit = |&&host: &&ItemId| (values(host), tree.is_top_level(host));
        let host = hosts.iter().rev().max_by_key(merit).copied().unwrap_or_default();
        let mut by_predicate: IndexMap<&str, Vec<ItemId>> = IndexMap::default();
        let mut last_member = None;
        for child in hosts.iter().flat_map(|&host| tree.children(host)) {
            let Some(triple) = file.triple(child) else { continue };
            let predicate = file.graph.text(triple.predicate);
            if rdf::member_number(predicate).is_some() {
                last_member = Some(child);
            } else {
                by_predicate.entry(predicate).or_default().push(child);
            }
        }
        let properties: HashSet<&str> = plan.nodes[host]
            .iter()
            .flat_map(|&node| new.about(node))
            .map(|id| new.text(new.triples[id].predicate))
            .collect();
        let gone = by_predicate.iter().filter(|(property, _)| !properties.contains(*property));
        let vacancy =
            gone.flat_map(|(_, values)| values).copied().filter(|&value| tree.parent(value) == host).max();
        Self { file, new, habits, host, by_predicate, last_member, vacancy, placed: Vec::new() }
    }

    /// Places the new values of one property.
    fn place(&mut self, triples: &[TripleId], has_list_items: bool, plan: &mut Plan<'_>) {
        let predicate = self.new.text(self.new.triples[triples[0]].predicate);
        if self.file.tree.items[self.host].kind == Kind::Empty {
            self.push(triples, Spot::at_end(self.host), AdditionForm::Attribute, 0);
        } else if let Some(number) = rdf::member_number(predicate) {
            let spot = self.last_member.map_or(Spot::at_end(self.host), |last| Spot::after(self.file, last));
            let count = plan.list_items.entry(spot.parent).or_insert(Some(0));
            let is_next = count.is_some_and(|count| number == count + 1 && (count > 0 || has_list_items));
            if is_next {
                *count = Some(number);
            }
            self.push(
                &triples[..1],
                spot,
                if is_next { AdditionForm::ListItem } else { AdditionForm::Element },
                usize::MAX,
            );
            self.push(&triples[1..], spot, AdditionForm::Element, usize::MAX);
        } else if let Some(same_property) = self.by_predicate.get(predicate).cloned() {
            self.among_values(triples, &same_property);
        } else {
            let (spot, rank) = self.by_order(predicate);
            self.push(triples, spot, AdditionForm::Free, rank);
        }
    }

    /// If the old values are sorted, each new one goes to its place among them. If not, it goes last.
    fn among_values(&mut self, triples: &[TripleId], same_property: &[ItemId]) {
        let file = self.file;
        let new = self.new;
        let is_ground =
            |&item: &ItemId| file.triple(item).is_some_and(|triple| !file.graph.is_blank(triple.object));
        let ground: Vec<ItemId> = same_property.iter().copied().filter(is_ground).collect();
        let values: Vec<&str> =
            ground.iter().filter_map(|&item| Some(file.graph.text(file.triple(item)?.object))).collect();
        let sorting = if values.len() > 2 { Sorting::of(&values) } else { self.habits.value_sorting };
        let keys: Vec<_> =
            sorting.iter().flat_map(|sorting| values.iter().map(|value| sorting.key(value))).collect();
        for &id in triples {
            let object = new.triples[id].object;
            let spot = match sorting.filter(|_| !new.is_blank(object) && !ground.is_empty()) {
                Some(sorting) => match keys.partition_point(|key| *key <= sorting.key(new.text(object))) {
                    0 => Spot::before(file, ground[0]),
                    count => Spot::after(file, ground[count - 1]),
                },
                None => Spot::after(file, same_property[same_property.len() - 1]),
            };
            self.push(&[id], spot, AdditionForm::Element, 0);
        }
    }

    /// After the last property that the file's other nodes have before this one.
    fn by_order(&self, predicate: &str) -> (Spot, usize) {
        let file = self.file;
        let Some(order) = self.habits.order.with(file.class(self.host), predicate) else {
            // A type goes first wherever it is written. Another property may well take over from one that goes.
            let mut values = file.tree.children(self.host).filter(|&child| file.triple(child).is_some());
            let spot = match predicate {
                rdf::TYPE => values.next().map(|first| Spot::before(file, first)),
                _ => self.vacancy.map(|cut| Spot::after(file, cut)),
            };
            return (spot.unwrap_or(Spot::at_end(self.host)), usize::MAX);
        };
        let rank = order.get_index_of(predicate).unwrap_or(usize::MAX);
        let (mut last_earlier, mut first_later) = (None, None);
        for (index, other) in order.iter().enumerate() {
            let same_property = self.by_predicate.get(other).map_or(&[][..], Vec::as_slice);
            if index < rank {
                last_earlier = last_earlier.max(same_property.last().copied());
            } else if let Some(&first) = same_property.first() {
                first_later = Some(first_later.map_or(first, |known: ItemId| known.min(first)));
            }
        }
        let spot = match (last_earlier, first_later) {
            (Some(last), _) => Spot::after(file, last),
            (None, Some(first)) => Spot::before(file, first),
            (None, None) => Spot::at_end(self.host),
        };
        (spot, rank)
    }

    fn push(&mut self, triples: &[TripleId], spot: Spot, form: AdditionForm, rank: usize) {
        self.placed.extend(triples.iter().map(|&triple| (rank, Addition { triple, spot, form })));
    }

    fn finish(mut self, plan: &mut Plan<'_>) {
        self.placed.sort_by_key(|&(rank, _)| rank);
        for (_, addition) in self.placed {
            plan.add(addition.triple, addition.spot, addition.form);
        }
    }
}

/// A new top-level element.
pub(super) struct NewRoot<'a> {
    /// Which of the new ones it is.
    pub number: usize,
    pub iri: Option<&'a str>,
    pub class: Option<&'a str>,
    /// The named node that it has to stand after.
    pub leader: Option<&'a str>,
    /// Its properties that have IRIs, each with that IRI.
    pub links: Vec<[&'a str; 2]>,
}

/// The [links](NewRoot::links) among these triples.
pub(super) fn links(graph: &Graph, triples: impl Iterator<Item = Triple>) -> impl Iterator<Item = [&str; 2]> {
    let is_link = |triple: &Triple| graph.is_iri(triple.object) && triple.predicate != graph.vocabulary.type_;
    triples.filter(is_link).map(|triple| [triple.predicate, triple.object].map(|term| graph.text(term)))
}

/// The new top-level elements with their places, in the order in which those at one place stand.
pub(super) fn place_roots<'a>(
    file: &'a File<'a>,
    roots: Vec<NewRoot<'a>>,
    renamed: &[(ItemId, &'a str)],
) -> Vec<(Spot, NewRoot<'a>)> {
    if roots.is_empty() {
        return Vec::new();
    }
    let mut order = FileOrder::new(file, &roots);
    for &(item, iri) in renamed.iter().filter(|&&(item, _)| file.tree.is_top_level(item)) {
        order.tails.insert(iri, tail(file, item));
    }
    let mut followers: IndexMap<&str, Vec<NewRoot<'_>>> = IndexMap::default();
    let mut others = Vec::new();
    for root in roots {
        match root.leader {
            Some(leader) => followers.entry(leader).or_default().push(root),
            None => others.push(root),
        }
    }
    let mut placed = Vec::new();
    // A follower of an old node comes before any new node that stands there too.
    for (leader, roots) in &mut followers {
        if let Some(&tail) = order.tails.get(leader) {
            placed.extend(roots.drain(..).map(|root| (Spot::after(file, tail), root)));
        }
    }
    others.sort_by_cached_key(|root| {
        (order.rank(root.class), root.class, root.iri.is_none(), order.key(root).into_owned())
    });
    for root in others {
        let spot = order.spot(&root);
        let own = root.iri.and_then(|iri| followers.get_mut(iri)).map(std::mem::take);
        placed.push((spot, root));
        placed.extend(own.into_iter().flatten().map(|follower| (spot, follower)));
    }
    placed.extend(followers.into_values().flatten().map(|root| (order.spot(&root), root)));
    placed
}

/// The last of the items that follow a top-level node and go on about it, or are blank and mention it. Or
/// else that node.
pub(super) fn tail(file: &File<'_>, top: ItemId) -> ItemId {
    let File { tree, graph, .. } = file;
    let mentions = |next: &ItemId| {
        let blank = file.node(*next).filter(|&node| graph.is_blank(node));
        blank.is_some_and(|node| {
            graph.triples[graph.about(node)].iter().any(|triple| Some(triple.object) == file.node(top))
        })
    };
    std::iter::successors(tree.next_sibling(top), |&next| tree.next_sibling(next))
        .take_while(|next| {
            mentions(next) || file.node(*next).is_some_and(|node| Some(node) == file.node(top))
        })
        .last()
        .unwrap_or(top)
}

/// The old top-level nodes that are alike.
#[derive(Default)]
struct Group<'a> {
    items: Vec<ItemId>,
    sorting: Option<Sorting>,
    /// The named ones by their keys, if the file sorts them.
    sorted: Vec<(Cow<'a, str>, ItemId)>,
}

impl<'a> Group<'a> {
    fn learn_sorting(&mut self, file: &'a File<'a>) {
        let named = |&item: &ItemId| {
            file.node(item).filter(|&node| file.graph.is_iri(node)).map(|node| (file.graph.text(node), item))
        };
        let (iris, items): (Vec<&str>, Vec<ItemId>) = self.items.iter().filter_map(named).unzip();
        self.sorting = Sorting::of(&iris);
        if let Some(sorting) = self.sorting {
            self.sorted = iris.into_iter().map(|iri| sorting.key(iri)).zip(items).collect();
            self.sorted.sort();
        }
    }
}

struct FileOrder<'a> {
    file: &'a File<'a>,
    /// By their class, and by whether they are named.
    groups: IndexMap<(Option<&'a str>, bool), Group<'a>>,
    all: Group<'a>,
    last: Option<ItemId>,
    /// Whether the file sorts its nodes with no regard for their classes.
    is_sorted_whole: bool,
    /// For each named node, the item after which a follower goes.
    tails: HashMap<&'a str, ItemId>,
    /// The profile of the file's dialect, which knows where a class goes that the file lacks.
    dialect: Profile,
    /// For each place in the dialect's order, the last named node there.
    last_by_rank: BTreeMap<u32, ItemId>,
    /// For a class and a link of a new node, the places in their group of the old ones that have both.
    linked: HashMap<(Option<&'a str>, [&'a str; 2]), Vec<usize>>,
}

impl<'a> FileOrder<'a> {
    /// It learns only what the new roots ask.
    fn new(file: &'a File<'a>, roots: &[NewRoot<'a>]) -> Self {
        let has_followers = roots.iter().any(|root| root.leader.is_some());
        let mut groups: IndexMap<_, Group<'_>> = IndexMap::default();
        let mut all = Group::default();
        let mut tails = HashMap::default();
        let mut last = None;
        for top in file.tree.blocks().flat_map(|block| file.tree.children(block)) {
            let Some(node) = file.node(top) else { continue };
            last = Some(top);
            if !file.is_supplement(top) {
                groups.entry((file.class(top), file.graph.is_iri(node))).or_default().items.push(top);
                all.items.push(top);
            }
            if has_followers && file.graph.is_iri(node) {
                tails.entry(file.graph.text(node)).or_insert_with(|| tail(file, top));
            }
        }
        let named =
            all.items.iter().filter(|&&top| file.node(top).is_some_and(|node| file.graph.is_iri(node)));
        let classes: Vec<Option<&str>> = named.map(|&top| file.class(top)).collect();
        if classes.chunk_by(|a, b| a == b).count() > groups.len() + 1 {
            all.learn_sorting(file);
        }
        let is_sorted_whole = all.sorting.is_some();
        for class in roots.iter().map(|root| root.class).collect::<HashSet<_>>() {
            if let Some(group) = groups.get_mut(&(class, true)).filter(|_| !is_sorted_whole) {
                group.learn_sorting(file);
            }
        }
        let dialect = analysis::recognise(&file.graph).1;
        let mut last_by_rank = BTreeMap::new();
        for (&(class, is_named), group) in &groups {
            if let Some(rank) = class.and_then(|class| dialect.root_order.position(class))
                && let Some(&last) = group.items.last().filter(|_| is_named)
            {
                let known = last_by_rank.entry(rank).or_insert(last);
                *known = last.max(*known);
            }
        }
        let wanted =
            roots.iter().flat_map(|root| root.links.iter().map(|&link| ((root.class, link), Vec::new())));
        let mut linked: HashMap<_, Vec<usize>> = wanted.collect();
        for (&(class, _), group) in
            groups.iter().filter(|((_, is_named), group)| *is_named && group.sorting.is_none())
        {
            for (index, &top) in group.items.iter().enumerate() {
                for link in links(&file.graph, file.own_triples(top)) {
                    linked.entry((class, link)).and_modify(|places| places.push(index));
                }
            }
        }
        Self { file, groups, all, last, is_sorted_whole, tails, dialect, last_by_rank, linked }
    }

    /// The last of the fewest old nodes that share a link with a new one and stand together, such as the
    /// subclasses of one class.
    fn last_sibling(&self, root: &NewRoot<'a>) -> Option<ItemId> {
        let group = self.groups.get(&(root.class, true)).filter(|_| root.iri.is_some())?;
        let rows = root.links.iter().filter_map(|&link| self.linked.get(&(root.class, link)));
        let is_section = |places: &&Vec<usize>| {
            places.len() > 1 && places[places.len() - 1] - places[0] < 2 * places.len()
        };
        Some(group.items[*rows.filter(is_section).min_by_key(|places| places.len())?.last()?])
    }

    fn rank(&self, class: Option<&str>) -> Option<u32> {
        class.and_then(|class| self.dialect.root_order.position(class))
    }

    /// The old nodes among which a new one is sorted, if the file sorts any.
    fn sorted_group(&self, root: &NewRoot<'a>) -> Option<&Group<'a>> {
        let own = self.groups.get(&(root.class, true)).filter(|group| group.sorting.is_some());
        let group = if self.is_sorted_whole { Some(&self.all) } else { own };
        group.filter(|_| root.iri.is_some())
    }

    fn key(&self, root: &NewRoot<'a>) -> Cow<'a, str> {
        let sorting = self.sorted_group(root).and_then(|group| group.sorting).unwrap_or(Sorting::Natural);
        sorting.key(root.iri.unwrap_or(""))
    }

    fn spot(&self, root: &NewRoot<'a>) -> Spot {
        let file = self.file;
        if let Some(group) = self.sorted_group(root) {
            let key = self.key(root);
            return match group.sorted.partition_point(|(other, _)| *other <= key) {
                0 => self.before(group.sorted[0].1),
                count => Spot::after(file, tail(file, group.sorted[count - 1].1)),
            };
        }
        let last_alike =
            self.groups.get(&(root.class, root.iri.is_some())).and_then(|group| group.items.last().copied());
        match self.last_sibling(root).or(last_alike).or_else(|| self.last_earlier(root.class)) {
            Some(last) => Spot::after(file, tail(file, last)),
            None => match (self.all.items.first(), self.last) {
                (Some(&first), _) if self.rank(root.class).is_some() => self.before(first),
                (_, Some(last)) => Spot::after(file, last),
                _ => Spot::at_end(file.tree.blocks().last().unwrap_or(0)),
            },
        }
    }

    /// The last node of the classes that the dialect has before this one.
    fn last_earlier(&self, class: Option<&str>) -> Option<ItemId> {
        self.last_by_rank.range(..self.rank(class)?).map(|(_, &last)| last).max()
    }

    /// Before a node and its title, but under the heading of its section.
    fn before(&self, top: ItemId) -> Spot {
        match comments::title(self.file, top) {
            Some(title) => Spot { parent: self.file.tree.parent(top), next: Some(title), joins_next: true },
            None => Spot::before(self.file, top),
        }
    }
}
