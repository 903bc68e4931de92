//! Where a new top-level node goes: where the file's own order would have put it.

use std::borrow::Cow;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};

use super::fragments::{self, Fragments};
use super::plan::Spot;
use crate::analysis;
use crate::edit::comments;
use crate::edit::file::File;
use crate::edit::learn::Sorting;
use crate::graph::Graph;
use crate::profile::Profile;
use crate::rules::{Key, Step};
use crate::source::ItemId;
use crate::util::IndexMap;

/// A new top-level element.
pub(super) struct NewRoot<'a> {
    pub steps: &'a [Step],
    pub iri: Option<&'a str>,
    pub class: Option<&'a str>,
    /// The named node that it has to stand after.
    leader: Option<&'a str>,
}

impl<'a> NewRoot<'a> {
    fn new(graph: &'a Graph, steps: &'a [Step], leading: Option<&str>) -> Self {
        let named = |node| Some(graph.text(node)).filter(|iri| fragments::blank_node(iri).is_none());
        let inside = &steps[1..steps.len() - 1];
        let value = |property: &str| {
            fragments::elements(inside).find_map(|child| match inside[child] {
                [Step::Open(name), Step::Iri(Key::Resource, _, value), ..]
                    if graph.text(name) == property =>
                {
                    named(value)
                }
                _ => None,
            })
        };
        let iri = if let Step::Iri(Key::About, _, node) = steps[1] { named(node) } else { None };
        let class = match steps[0] {
            Step::Open(name) if name != graph.vocabulary.description => Some(graph.text(name)),
            _ => value(graph.text(graph.vocabulary.type_)),
        };
        Self { steps, iri, class, leader: leading.filter(|_| iri.is_none()).and_then(value) }
    }
}

/// The new top-level elements with their places, in the order in which those at one place stand.
/// `leading` is the property by which a blank node names the node that it stands after.
pub(super) fn place<'a>(
    file: &'a File<'a>,
    fragments: &'a Fragments<'a>,
    leading: Option<&str>,
    renamed: &[(ItemId, &'a str)],
) -> Vec<(Spot, NewRoot<'a>)> {
    let roots: Vec<NewRoot<'_>> =
        fragments.roots().map(|steps| NewRoot::new(fragments.graph, steps, leading)).collect();
    if roots.is_empty() {
        return Vec::new();
    }
    let mut order = FileOrder::new(file, &roots);
    for &(item, iri) in renamed.iter().filter(|&&(item, _)| file.tree.is_top_level(item)) {
        order.tails.insert(iri, tail(file, item));
    }
    let (mut followers, mut others): (IndexMap<&str, Vec<NewRoot<'_>>>, _) =
        (IndexMap::default(), Vec::new());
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
        let (spot, own) =
            (order.spot(&root), root.iri.and_then(|iri| followers.get_mut(iri)).map(std::mem::take));
        placed.push((spot, root));
        placed.extend(own.into_iter().flatten().map(|follower| (spot, follower)));
    }
    placed.extend(followers.into_values().flatten().map(|root| (order.spot(&root), root)));
    placed
}

/// The last of the anonymous nodes that follow a top-level node and mention it, or else that node.
pub(super) fn tail(file: &File<'_>, top: ItemId) -> ItemId {
    let (tree, graph) = (&file.tree, &file.graph);
    let mentions = |next: &ItemId| {
        let blank = file.node(*next).filter(|&node| graph.is_blank(node));
        blank.is_some_and(|node| {
            graph.triples[graph.about(node)].iter().any(|triple| Some(triple.object) == file.node(top))
        })
    };
    std::iter::successors(tree.next_sibling(top), |&next| tree.next_sibling(next))
        .take_while(mentions)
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
    /// Whether the file sorts its nodes with no regard for their classes.
    is_sorted_whole: bool,
    /// For each named node, the item after which a follower goes.
    tails: HashMap<&'a str, ItemId>,
    /// The profile of the file's dialect, which knows where a class goes that the file lacks.
    dialect: Profile,
    /// For each place in the dialect's order, the last named node there.
    last_by_rank: BTreeMap<u32, ItemId>,
}

impl<'a> FileOrder<'a> {
    /// It learns only what the new roots ask.
    fn new(file: &'a File<'a>, roots: &[NewRoot<'a>]) -> Self {
        let has_followers = roots.iter().any(|root| root.leader.is_some());
        let mut groups: IndexMap<_, Group<'_>> = IndexMap::default();
        let mut all = Group::default();
        let mut tails = HashMap::default();
        for top in file.tree.blocks().flat_map(|block| file.tree.children(block)) {
            let Some(node) = file.node(top) else { continue };
            groups.entry((file.class(top), file.graph.is_iri(node))).or_default().items.push(top);
            all.items.push(top);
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
        let (dialect, mut last_by_rank) = (analysis::recognise(&file.graph).1, BTreeMap::new());
        for (&(class, is_named), group) in &groups {
            if let Some(rank) = class.and_then(|class| dialect.root_order.position(class))
                && let Some(&last) = group.items.last().filter(|_| is_named)
            {
                let known = last_by_rank.entry(rank).or_insert(last);
                *known = last.max(*known);
            }
        }
        Self { file, groups, all, is_sorted_whole, tails, dialect, last_by_rank }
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
        let kin =
            self.groups.get(&(root.class, root.iri.is_some())).and_then(|group| group.items.last().copied());
        match kin.or_else(|| self.last_earlier(root.class)) {
            Some(last) => Spot::after(file, tail(file, last)),
            None => match (self.all.items.first(), self.all.items.last()) {
                (Some(&first), _) if self.rank(root.class).is_some() => self.before(first),
                (_, Some(&last)) => Spot::after(file, last),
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
