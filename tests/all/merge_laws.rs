//! The laws of merging, and versions of an ontology to try them on. The fuzzer includes this file.

use std::collections::{BTreeSet, HashSet};

use rdf_unparse::oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rdf_unparse::{
    ConflictKind, ConflictStyle, FormatError, Merge, Merger, Parser, ProblemKind, Profile, SourceTree,
    Unparser, WriteError,
};

use crate::graphs::{BASE, Pick, RDF, as_ntriples, disguised, iri};

fn parser() -> Parser {
    Parser::new().with_base_iri(BASE).unwrap()
}

/// Turtle is read by oxttl.
#[track_caller]
pub fn graph(text: &str) -> Vec<Triple> {
    #[cfg(feature = "formats")]
    if is_turtle(text) {
        return crate::turtle_laws::graph(text.as_bytes());
    }
    parser().for_slice(text).map(|triple| triple.unwrap_or_else(|error| panic!("{error}:\n{text}"))).collect()
}

#[cfg(feature = "formats")]
pub fn is_turtle(text: &str) -> bool {
    text.trim().is_empty() || rdf_unparse::Content::of(text.as_bytes()) == rdf_unparse::Content::OtherRdf
}

fn is_same(a: &[Triple], b: &[Triple]) -> bool {
    rdf_unparse::diff(a, b).unwrap().is_empty()
}

/// The file with another graph, unless that cannot be written into it.
pub fn updated(file: &str, graph: Vec<Triple>) -> Option<String> {
    match SourceTree::parse(parser(), file.as_bytes()).unwrap().update(graph.iter().collect()) {
        Err(FormatError::Write(WriteError::Internal(why))) => {
            panic!("{why}:\n{file}\n{}", as_ntriples(&graph))
        }
        // A file without a byte shows no notation.
        result => String::from_utf8(result.ok()?.0)
            .ok()
            .map(|text| if text.trim().is_empty() { "#\n".into() } else { text }),
    }
}

/// The graph as another tool would save it: in another order, with other labels, prefixes, base or notation.
pub fn saved_anew(triples: &[Triple], pick: Pick) -> Option<String> {
    let profile = Profile::named(["default", "basic", "compact"][pick(3)]).unwrap();
    let unparser = Unparser::new().with_profile(profile).with_indent(pick(5));
    let unparser = unparser.with_base_iri([BASE, "http://example.org/ns"][pick(2)]).unwrap();
    let unparser = unparser.with_prefix(["ex", "", "owl"][pick(3)], "http://example.org/ns#").unwrap();
    let triples = disguised(triples, pick);
    #[cfg(feature = "formats")]
    if pick(3) == 2 && !triples.is_empty() {
        use rdf_unparse::OutputFormat::{NTriples, Turtle};
        let mut text = Vec::new();
        unparser
            .write_document_as([Turtle, Turtle, NTriples][pick(3)], triples.iter().collect(), &mut text)
            .ok()?;
        return String::from_utf8(text).ok().filter(|text| is_same(&graph(text), &triples));
    }
    let xml = if pick(2) == 0 {
        unparser.to_string(&triples).ok()?
    } else {
        let mut serializer = unparser.for_writer(Vec::new()).with_window(1 + pick(9));
        triples.iter().try_for_each(|triple| serializer.serialize_triple(triple)).ok()?;
        String::from_utf8(serializer.finish().ok()?).ok()?
    };
    is_same(&graph(&xml), &triples).then_some(xml)
}

/// The text with each conflict settled. `choose` gets its number, and gives the sign of a side's marker.
pub fn resolved(text: &str, mut choose: impl FnMut(usize) -> char) -> String {
    let (mut kept, mut count) = (String::new(), 0);
    let (mut section, mut chosen) = ('>', '>');
    for line in text.split_inclusive('\n') {
        match line.trim_end() {
            "<<<<<<< ours" => (section, chosen, count) = ('<', choose(count), count + 1),
            "||||||| base" => section = '|',
            "=======" if section != '>' => section = '=',
            ">>>>>>> theirs" => section = '>',
            _ if section == chosen || section == '>' => kept += line,
            _ => {}
        }
    }
    kept
}

/// All that must not depend on how the versions were saved.
struct Verdict {
    text: String,
    sides: [Vec<Triple>; 2],
    conflicts: Vec<(ConflictKind, Option<String>, Option<String>)>,
    warnings: Vec<String>,
}

impl Verdict {
    fn new([base, ours, theirs]: [&str; 3], style: ConflictStyle) -> Self {
        let merger = Merger::new().with_parser(parser()).with_conflict_style(style);
        let merge: Merge = merger.merge(base.as_bytes(), ours.as_bytes(), theirs.as_bytes());
        let text = String::from_utf8(merge.bytes().to_vec()).unwrap();
        let shown =
            || format!("{base}\n{ours}\n{theirs}\n{text}\n{:?}\n{:?}", merge.conflicts(), merge.warnings());
        let kinds = merge.warnings().iter().map(|warning| warning.kind());
        assert!(kinds.clone().all(|kind| kind != ProblemKind::LineMerge), "{}", shown());
        assert_eq!(merge.conflicts().is_empty(), !text.contains("<<<<<<< ours"), "{}", shown());

        let of_graphs = merge.conflicts().iter().filter(|conflict| conflict.kind() != ConflictKind::Text);
        let mut conflicts: Vec<_> = of_graphs
            .map(|own| (own.kind(), own.subject().map(str::to_owned), own.predicate().map(str::to_owned)))
            .collect();
        conflicts.sort_by_key(|conflict| format!("{conflict:?}"));
        let of_graphs =
            kinds.filter(|kind| ![ProblemKind::NotMerged, ProblemKind::SettledConflict].contains(kind));
        let mut warnings: Vec<String> = of_graphs.map(|kind| format!("{kind:?}")).collect();
        warnings.sort();
        Self { sides: ['<', '='].map(|sign| graph(&resolved(&text, |_| sign))), text, conflicts, warnings }
    }

    fn agrees_with(&self, other: &Self) -> bool {
        self.sides.iter().zip(&other.sides).all(|(own, other)| is_same(own, other))
            && (&self.conflicts, &self.warnings) == (&other.conflicts, &other.warnings)
    }
}

/// Checks the laws for three files of one block each. Returns the merged text.
pub fn check(files @ [base, ours, theirs]: [&str; 3], pick: Pick) -> String {
    let verdict = Verdict::new(files, ConflictStyle::Markers);
    let shown = |law: &str, other: &Verdict| {
        let [own, other] =
            [&verdict, other].map(|own| format!("{}\n{:?}\n{:?}", own.text, own.conflicts, own.warnings));
        format!("{law}\n{base}\n{ours}\n{theirs}\nmerge to\n{own}\nand\n{other}")
    };
    let graphs = files.map(graph);
    let anew = graphs.each_ref().map(|graph| saved_anew(graph, pick));

    let mixed =
        [0, 1, 2].map(|number| anew[number].as_deref().filter(|_| pick(3) > 0).unwrap_or(files[number]));
    let other = Verdict::new(mixed, [ConflictStyle::Markers, ConflictStyle::Diff3][pick(2)]);
    assert!(verdict.agrees_with(&other), "{}", shown("saving anew changes nothing", &other));
    graph(&resolved(&other.text, |_| if other.text.contains("||||||| base") { '|' } else { '<' }));

    let mut swapped = Verdict::new([base, theirs, ours], ConflictStyle::Markers);
    swapped.sides.reverse();
    assert!(verdict.agrees_with(&swapped), "{}", shown("swapping the sides swaps only those", &swapped));

    let side = pick(2);
    let settled = Verdict::new(files, [ConflictStyle::Ours, ConflictStyle::Theirs][side]);
    assert!(
        is_same(&settled.sides[0], &verdict.sides[side]),
        "{}",
        shown("a side can be asked for", &settled)
    );

    if let Some(unchanged) = &anew[0] {
        let other = Verdict::new(
            [[base, unchanged, theirs], [base, theirs, unchanged]][side],
            ConflictStyle::Markers,
        );
        let is_theirs =
            other.conflicts.is_empty() && other.warnings.is_empty() && is_same(&other.sides[0], &graphs[2]);
        assert!(is_theirs, "{}", shown("a side with the base's graph leaves that of the other", &other));
    }

    let [in_base, in_ours, in_theirs] = graphs.each_ref().map(|graph| ground(graph));
    let kept = &(&in_base & &in_ours) & &in_theirs;
    for _ in 0..3 {
        let text = resolved(&verdict.text, |_| ['<', '='][pick(2)]);
        assert!(kept.is_subset(&ground(&graph(&text))), "{}\n{text}", shown("nothing is lost", &verdict));
    }
    for (side, own) in verdict.sides.iter().zip([&in_ours, &in_theirs]) {
        let mut removed = in_base.difference(own);
        let (result, is_renamed) = (ground(side), verdict.warnings.iter().any(|kind| kind == "Renamed"));
        assert!(
            is_renamed || !removed.any(|triple| result.contains(triple)),
            "{}",
            shown("nothing comes back", &verdict)
        );
    }
    verdict.text
}

/// The triples that mean the same in every version. A member's number does not.
fn ground(triples: &[Triple]) -> HashSet<String> {
    let lines = triples.iter().map(Triple::to_string);
    lines.filter(|line| !line.contains("_:") && !line.contains(&format!("{RDF}_"))).collect()
}

/// Each with a number for its property.
type Values = Vec<(usize, Part)>;

/// A piece of an ontology. Each number stands in one place only, so that it can be followed through a merge.
#[derive(Clone)]
enum Part {
    Word(usize),
    Link(usize),
    Lines(Vec<usize>),
    Restriction([usize; 2]),
    List(Vec<Part>),
    Seq(Vec<Part>),
    Node(Values),
    /// A value with an `owl:Axiom`, which has this number.
    Annotated(Box<Part>, usize),
}

#[derive(Clone)]
pub struct Ontology {
    namespace: usize,
    /// Each class by its name, with its label and its values.
    classes: Vec<(usize, usize, Values)>,
    next_number: usize,
    has_renamed: bool,
}

impl Ontology {
    pub fn new(pick: Pick) -> Self {
        let mut ontology = Self { namespace: 0, classes: Vec::new(), next_number: 0, has_renamed: false };
        for _ in 0..=pick(3) {
            ontology.add_class(pick);
        }
        ontology
    }

    fn add_class(&mut self, pick: Pick) {
        let numbers = &mut self.next_number;
        let values = (0..=pick(4)).map(|_| Part::value(numbers, 2, pick)).collect();
        self.classes.push((next(numbers), next(numbers), values));
    }

    /// After a few edits. Each side has its own new numbers.
    pub fn edited(&self, side: usize, pick: Pick) -> Self {
        let mut own = Self { next_number: 1000 * side, ..self.clone() };
        for _ in 0..=pick(4) {
            let class = pick(own.classes.len().max(1));
            match pick(20) {
                _ if own.classes.is_empty() => own.add_class(pick),
                16 => own.add_class(pick),
                17 => drop(own.classes.remove(class)),
                18 => (own.classes[class].0, own.has_renamed) = (next(&mut own.next_number), true),
                19 => own.namespace = 1 + pick(2),
                _ => edit_values(&mut own.classes[class].2, &mut own.next_number, pick),
            }
        }
        own
    }

    pub fn triples(&self) -> Vec<Triple> {
        let mut writer = Writer { namespace: self.namespace, triples: Vec::new(), blank_nodes: 0 };
        for (name, label, values) in &self.classes {
            let class = writer.name("C", *name);
            writer.add(class.clone(), iri("rdf:type"), iri("owl:Class"));
            writer.add(class.clone(), iri("http://www.w3.org/2000/01/rdf-schema#label"), word(*label));
            writer.describe(&class.into(), values);
        }
        writer.triples
    }
}

fn next(numbers: &mut usize) -> usize {
    *numbers += 1;
    *numbers
}

fn word(number: usize) -> Literal {
    Literal::from(format!("w{number}w"))
}

fn edit_values(values: &mut Values, numbers: &mut usize, pick: Pick) {
    let place = pick(values.len().max(1));
    match pick(8) {
        0..6 if !values.is_empty() => values[place].1.edit(numbers, pick),
        6 if !values.is_empty() => drop(values.remove(place)),
        _ => values.push(Part::value(numbers, 1, pick)),
    }
}

impl Part {
    fn value(numbers: &mut usize, depth: usize, pick: Pick) -> (usize, Self) {
        let part = Self::new(numbers, depth, pick);
        (
            pick(3),
            if depth > 0 && pick(4) == 3 { Self::Annotated(Box::new(part), next(numbers)) } else { part },
        )
    }

    fn new(numbers: &mut usize, depth: usize, pick: Pick) -> Self {
        let count = 1 + pick(4);
        match pick(if depth == 0 { 4 } else { 8 }) {
            0 => Self::Word(next(numbers)),
            1 => Self::Link(next(numbers)),
            2 => Self::Lines((0..count + 2).map(|_| next(numbers)).collect()),
            3 => Self::Restriction([next(numbers), next(numbers)]),
            4 => Self::List((0..count).map(|_| Self::new(numbers, depth - 1, pick)).collect()),
            5 => Self::List((0..count).map(|_| Self::Link(next(numbers))).collect()),
            6 => Self::Seq((0..count).map(|_| Self::new(numbers, depth - 1, pick)).collect()),
            _ => Self::Node((0..count).map(|_| (pick(3), Self::new(numbers, depth - 1, pick))).collect()),
        }
    }

    fn edit(&mut self, numbers: &mut usize, pick: Pick) {
        match self {
            Self::Word(number) | Self::Link(number) => *number = next(numbers),
            Self::Restriction(parts) => parts[pick(2)] = next(numbers),
            Self::Lines(lines) => {
                let place = pick(lines.len());
                lines.splice(place..place + pick(2), [next(numbers)]);
            }
            Self::List(members) | Self::Seq(members) => {
                let place = pick(members.len());
                match pick(5) {
                    0 | 1 => members[place].edit(numbers, pick),
                    2 if members.len() > 1 => drop(members.remove(place)),
                    3 => {
                        let member = members.remove(place);
                        members.insert(pick(members.len() + 1), member);
                    }
                    _ => members.insert(pick(members.len() + 1), Self::Link(next(numbers))),
                }
            }
            Self::Node(values) => edit_values(values, numbers, pick),
            Self::Annotated(part, number) => match pick(3) {
                0 => *number = next(numbers),
                _ => part.edit(numbers, pick),
            },
        }
    }
}

struct Writer {
    namespace: usize,
    triples: Vec<Triple>,
    blank_nodes: usize,
}

impl Writer {
    fn name(&self, kind: &str, number: usize) -> NamedNode {
        iri(&format!("http://example.org/v{}#{kind}{number}{kind}", self.namespace))
    }

    fn add(&mut self, subject: impl Into<NamedOrBlankNode>, predicate: NamedNode, object: impl Into<Term>) {
        self.triples.push(Triple::new(subject, predicate, object));
    }

    fn node(&mut self, class: &str) -> BlankNode {
        let node = BlankNode::new_unchecked(format!("b{}", next(&mut self.blank_nodes)));
        if !class.is_empty() {
            self.add(node.clone(), iri("rdf:type"), iri(class));
        }
        node
    }

    fn describe(&mut self, subject: &NamedOrBlankNode, values: &[(usize, Part)]) {
        for (property, part) in values {
            let (predicate, value) = (iri(&format!("ex:p{property}")), self.term(part));
            self.add(subject.clone(), predicate.clone(), value.clone());
            if let Part::Annotated(_, number) = part {
                let axiom = self.node("owl:Axiom");
                self.add(axiom.clone(), iri("owl:annotatedSource"), subject.clone());
                self.add(axiom.clone(), iri("owl:annotatedProperty"), predicate);
                self.add(axiom.clone(), iri("owl:annotatedTarget"), value);
                self.add(axiom, iri("ex:source"), word(*number));
            }
        }
    }

    fn term(&mut self, part: &Part) -> Term {
        match part {
            Part::Word(number) => word(*number).into(),
            Part::Link(number) => self.name("w", *number).into(),
            Part::Lines(lines) => {
                Literal::from(lines.iter().map(|line| format!("w{line}w")).collect::<Vec<_>>().join("\n"))
                    .into()
            }
            Part::Restriction([property, class]) => {
                let node = self.node("owl:Restriction");
                self.add(node.clone(), iri("owl:onProperty"), self.name("w", *property));
                self.add(node.clone(), iri("owl:someValuesFrom"), self.name("w", *class));
                node.into()
            }
            Part::List(members) => members.iter().rev().fold(iri("rdf:nil").into(), |rest, member| {
                let (cell, member) = (self.node(""), self.term(member));
                self.add(cell.clone(), iri("rdf:first"), member);
                self.add(cell.clone(), iri("rdf:rest"), rest);
                cell.into()
            }),
            Part::Seq(members) => {
                let node = self.node("rdf:Seq");
                for (member, number) in members.iter().zip(1..) {
                    let member = self.term(member);
                    self.add(node.clone(), iri(&format!("rdf:_{number}")), member);
                }
                node.into()
            }
            Part::Node(values) => {
                let node = self.node("ex:Note");
                self.describe(&node.clone().into(), values);
                node.into()
            }
            Part::Annotated(part, _) => self.term(part),
        }
    }
}

/// Checks the laws for two edits of an ontology, and that each word and link has the fate that its sides
/// gave it, however deep it stands. Returns whether the merge is clean.
pub fn check_ontology(pick: Pick) -> bool {
    let ontology = Ontology::new(pick);
    let base = saved_anew(&ontology.triples(), pick).unwrap();
    let sides = [1, 2].map(|side| ontology.edited(side, pick));
    let [ours, theirs] = sides.each_ref().map(|side| updated(&base, side.triples()).unwrap());
    let files = [&*base, &ours, &theirs];
    let merged = check(files, pick);

    let numbers = |xml: &str| -> BTreeSet<usize> {
        let text: String = graph(xml).iter().map(|triple| triple.object.to_string()).collect();
        text.split('w').filter_map(|part| part.parse().ok()).collect()
    };
    let [in_base, in_ours, in_theirs] = files.map(numbers);
    let (kept, added) = (&in_ours & &in_theirs, &(&in_ours | &in_theirs) - &in_base);
    // A class that is renamed and much changed is a new one, which stays if the other side deletes the old.
    let may_be_new = sides.iter().any(|side| side.has_renamed);
    // A namespace counts as moved only if several of its names stay. Otherwise its links are other ones.
    let is_old = |class: &&(usize, usize, Values)| ontology.classes.iter().any(|old| old.0 == class.0);
    let has_other_links =
        sides.iter().any(|side| side.namespace != 0 && side.classes.iter().filter(is_old).count() < 2);
    let is_clean = !merged.contains("<<<<<<< ours");
    // A value whose blank nodes have labels can stand in several places, and needs one side in all of them.
    let is_nested = !merged.contains("nodeID") && !merged.contains("_:");
    for side in ['<', '=', '<', '='] {
        let result = numbers(&resolved(&merged, |_| if is_nested { ['<', '='][pick(2)] } else { side }));
        let is_right = match is_clean {
            true if may_be_new => result.is_superset(&(&kept | &added)),
            true => result == &kept | &added,
            false => result.is_superset(&kept) || has_other_links,
        };
        assert!(is_right, "{base}\n{ours}\n{theirs}\n{merged}\nlacks {:?}", &kept - &result);
    }
    is_clean
}
