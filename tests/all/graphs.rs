//! Small graphs and options in which abbreviations collide, and what has to hold for all of them.
//!
//! Each choice comes from `pick(n)`, a number below `n`: from proptest in `strategies.rs`, and from
//! the input bytes in the fuzzer, which includes this file. Where it can be, 0 is the plainest choice,
//! because failures shrink towards it.

use std::fmt;

use rdf_unparse::oxrdf::{BaseDirection, BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rdf_unparse::{
    Document, FormatError, Obstacle, Parser, ProblemKind, Profile, Rule, Serializer, SourceTree, StreamError,
    Syntax, Unparser, WriteError,
};

pub const BASE: &str = "http://example.org/doc";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

pub type Pick<'a> = &'a mut dyn FnMut(usize) -> usize;

fn one<'a>(pick: Pick, items: &[&'a str]) -> &'a str {
    items[pick(items.len())]
}

fn one_in(pick: Pick, count: usize) -> bool {
    pick(count) == count - 1
}

pub fn iri(name: &str) -> NamedNode {
    NamedNode::new_unchecked(match name.split_once(':') {
        Some(("rdf", local)) => format!("{RDF}{local}"),
        Some(("ex", local)) => format!("http://example.org/ns#{local}"),
        Some(("daml", local)) => format!("http://www.daml.org/2001/03/daml+oil#{local}"),
        Some(("owl", local)) => format!("http://www.w3.org/2002/07/owl#{local}"),
        Some(("rss", local)) => format!("http://purl.org/rss/1.0/{local}"),
        Some(_) => name.to_owned(),
        None => format!("{BASE}{name}"),
    })
}

fn node(pick: Pick) -> NamedOrBlankNode {
    match pick(9) {
        label @ 0..5 => BlankNode::new_unchecked(format!("n{label}")).into(),
        _ => iri(one(pick, &["#a", "#b", "#c", "#9", "", "/x", "ex:thing", "rdf:nil", "urn:x:y"])).into(),
    }
}

fn predicate(pick: Pick) -> NamedNode {
    let names = [
        "ex:p",
        "ex:p",
        "ex:q",
        "rdf:type",
        "rdf:first",
        "rdf:rest",
        "rdf:_1",
        "rdf:_2",
        "rdf:_3",
        "rdf:value",
        "rdf:subject",
        "rss:items",
        "ex:component",
        "owl:annotatedSource",
        "urn:x:p",
    ];
    iri(one(pick, &names))
}

fn object(pick: Pick, is_rdf12: bool) -> Term {
    let types = ["ex:T", "rdf:Description", "rdf:Bag", "rdf:li", "owl:Class", "rss:item", "ex:1"];
    let markup = ["<b>x</b>", "<b/>", "<b", "a &amp; b", ""];
    let text = one(pick, &["v", "w", "", " a\r\n\tb ", "<&\"']]>", "é語"]);
    match pick(if is_rdf12 { 14 } else { 12 }) {
        0..6 => node(pick).into(),
        6 => iri(one(pick, &types)).into(),
        7 | 8 => Literal::new_simple_literal(text).into(),
        9 => Literal::new_language_tagged_literal_unchecked(text, one(pick, &["en", "de"])).into(),
        10 => Literal::new_typed_literal(text, iri("ex:type")).into(),
        11 => Literal::new_typed_literal(one(pick, &markup), iri("rdf:XMLLiteral")).into(),
        12 => {
            Literal::new_directional_language_tagged_literal_unchecked(text, "en", BaseDirection::Rtl).into()
        }
        _ => {
            let may_nest = one_in(pick, 4);
            Triple::new(node(pick), predicate(pick), object(pick, may_nest)).into()
        }
    }
}

pub const MOST_GROUPS: usize = 8;

/// Builds a graph from single triples, and from the groups that abbreviations stand for, all over the
/// same few nodes.
pub struct Builder {
    pub triples: Vec<Triple>,
    is_rdf12: bool,
    private_nodes: usize,
}

impl Builder {
    pub fn new(wants_rdf12: bool) -> Self {
        Self { triples: Vec::new(), is_rdf12: wants_rdf12 && cfg!(feature = "rdf-12"), private_nodes: 0 }
    }

    pub fn add_group(&mut self, pick: Pick) {
        let earlier = self.triples.get(pick(self.triples.len().max(1))).cloned();
        match (pick(11), earlier) {
            (5, Some(triple)) if self.is_rdf12 => self.add(node(pick), iri("rdf:reifies"), triple),
            (6, _) => self.add_list(pick),
            (7, _) => self.add_members_with_a_shared_property(pick),
            (8, Some(triple)) => self.add_reification(node(pick), triple),
            (9, Some(triple)) => self.add_bag_of_a_statement(pick, triple),
            (10, _) => self.add_typed_node(pick),
            _ => self.add(node(pick), predicate(pick), object(pick, self.is_rdf12)),
        }
    }

    fn add(&mut self, subject: impl Into<NamedOrBlankNode>, predicate: NamedNode, object: impl Into<Term>) {
        self.triples.push(Triple::new(subject, predicate, object));
    }

    /// Mostly a blank node that nothing else refers to, as abbreviations need it.
    fn mostly_private_node(&mut self, pick: Pick) -> NamedOrBlankNode {
        if one_in(pick, 4) {
            return node(pick);
        }
        self.private_nodes += 1;
        BlankNode::new_unchecked(format!("p{}", self.private_nodes)).into()
    }

    fn add_reification(&mut self, statement: NamedOrBlankNode, triple: Triple) {
        self.add(statement.clone(), iri("rdf:type"), iri("rdf:Statement"));
        self.add(statement.clone(), iri("rdf:subject"), triple.subject);
        self.add(statement.clone(), iri("rdf:predicate"), triple.predicate);
        self.add(statement, iri("rdf:object"), triple.object);
    }

    fn add_bag_of_a_statement(&mut self, pick: Pick, triple: Triple) {
        let bag = iri(one(pick, &["#bag", "#a"]));
        let statement = self.mostly_private_node(pick);
        self.add(bag.clone(), iri("rdf:type"), iri("rdf:Bag"));
        self.add(bag, iri(one(pick, &["rdf:_1", "rdf:_1", "rdf:_2"])), statement.clone());
        self.add_reification(statement, triple);
    }

    /// A node with types and perhaps a string, which may all become attributes.
    fn add_typed_node(&mut self, pick: Pick) {
        let typed = self.mostly_private_node(pick);
        for _ in 0..=pick(3) {
            let class = iri(one(pick, &["#T", "/U", "", "ex:T", "ex:1", "urn:x:V"]));
            self.add(typed.clone(), iri("rdf:type"), class);
        }
        if one_in(pick, 2) {
            self.add(typed.clone(), iri("ex:q"), Literal::from("v"));
        }
        self.add(node(pick), predicate(pick), typed);
    }

    fn add_list(&mut self, pick: Pick) {
        let vocabulary = one(pick, &["rdf", "rdf", "daml"]);
        let word = |local: &str| iri(&format!("{vocabulary}:{local}"));
        let mut rest: Term = word("nil").into();
        for _ in 0..pick(3) {
            let cell = self.mostly_private_node(pick);
            let member = if one_in(pick, 4) { object(pick, self.is_rdf12) } else { node(pick).into() };
            self.add(cell.clone(), word("first"), member);
            self.add(cell.clone(), word("rest"), rest);
            if vocabulary == "daml" {
                self.add(cell.clone(), iri("rdf:type"), word("List"));
            }
            rest = cell.into();
        }
        self.add(node(pick), predicate(pick), rest);
    }

    fn add_members_with_a_shared_property(&mut self, pick: Pick) {
        let container = node(pick);
        let (property, value) = (predicate(pick), object(pick, self.is_rdf12));
        for membership in ["rdf:_1", "rdf:_2"] {
            let member = node(pick);
            self.add(container.clone(), iri(membership), member.clone());
            self.add(member, property.clone(), value.clone());
        }
    }
}

pub fn as_ntriples(triples: &[Triple]) -> String {
    triples.iter().map(|triple| format!("{triple} .\n")).collect()
}

/// The graph after a few edits: triples go, change one of their terms, or come in groups.
pub fn edited(triples: &[Triple], pick: Pick) -> Vec<Triple> {
    let mut builder = Builder::new(pick(4) == 3);
    builder.triples = triples.to_vec();
    for _ in 0..=pick(3) {
        let count = builder.triples.len();
        let kind = if count == 0 { 1 } else { pick(8) };
        if kind == 1 {
            builder.add_group(pick);
            continue;
        }
        let (index, other) = (pick(count), builder.triples[pick(count)].clone());
        let triple = builder.triples[index].clone();
        match kind {
            0 => drop(builder.triples.remove(index)),
            2 => builder.triples[index].object = object(pick, builder.is_rdf12),
            3 => builder.triples[index].predicate = predicate(pick),
            4 => builder.add(triple.subject, predicate(pick), object(pick, builder.is_rdf12)),
            5 => builder.add(triple.subject, other.predicate, other.object),
            6 => builder.triples.retain(|own| own.subject != triple.subject),
            _ => rename(&mut builder.triples, &triple.subject, &node(pick)),
        }
    }
    builder.triples
}

fn rename(triples: &mut [Triple], old: &NamedOrBlankNode, new: &NamedOrBlankNode) {
    for triple in triples {
        if triple.subject == *old {
            triple.subject = new.clone();
        }
        if triple.object == old.clone().into() {
            triple.object = new.clone().into();
        }
    }
}

/// The two laws of updating, for a file that can be read. With its own graph it keeps every byte. With
/// an edited graph it holds just that graph, unless a triple cannot be written. Returns that result.
pub fn check_update(
    file: &[u8],
    pick: Pick,
    is_same: fn(&[Triple], &[Triple]) -> bool,
) -> Result<Vec<u8>, FormatError> {
    let parser = Parser::new().with_base_iri(BASE).unwrap();
    let read = |bytes: &[u8]| parser.clone().for_slice(bytes).collect::<Result<Vec<Triple>, _>>().unwrap();
    let (tree, own) = (SourceTree::parse(parser.clone(), file).unwrap(), read(file));
    let same = tree.update(disguised(&own, pick).into_iter().collect()).unwrap().0;
    assert_eq!(String::from_utf8_lossy(&same), String::from_utf8_lossy(file));

    let wanted = edited(&own, pick);
    let updated = match tree.update(disguised(&wanted, pick).into_iter().collect()) {
        Err(FormatError::Write(WriteError::Internal(why))) => panic!("{why}, for:\n{}", as_ntriples(&wanted)),
        result => result?.0,
    };
    let shown = String::from_utf8_lossy(&updated);
    assert!(is_same(&read(&updated), &wanted), "{shown}\ndoes not hold:\n{}", as_ntriples(&wanted));
    Ok(updated)
}

/// The same graph with other labels, in another order.
pub fn disguised(triples: &[Triple], pick: Pick) -> Vec<Triple> {
    fn relabel(triple: &Triple, salt: usize) -> Triple {
        let other = |node: &BlankNode| {
            BlankNode::new_unchecked(node.as_str().chars().rev().collect::<String>() + &salt.to_string())
        };
        let subject = match &triple.subject {
            NamedOrBlankNode::BlankNode(node) => other(node).into(),
            named => named.clone(),
        };
        let object = match &triple.object {
            Term::BlankNode(node) => other(node).into(),
            Term::Triple(inner) => relabel(inner, salt).into(),
            ground => ground.clone(),
        };
        Triple::new(subject, triple.predicate.clone(), object)
    }
    let salt = pick(100);
    let mut triples: Vec<Triple> = triples.iter().map(|triple| relabel(triple, salt)).collect();
    for index in 1..triples.len() {
        triples.swap(index, index - pick(index + 1));
    }
    triples
}

#[derive(Clone)]
pub struct Options {
    pub unparser: Unparser,
    pub syntax: Syntax,
    /// Whether the options make no demand on a graph, so that none may be refused.
    pub takes_all: bool,
    /// What was chosen. The unparser's own `Debug` form runs to hundreds of lines.
    summary: Vec<String>,
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.summary.join(", "))
    }
}

/// The profile that is learnt from a sample, if that can be read.
pub fn options_like(sample: &[u8]) -> Option<Options> {
    let tree = SourceTree::parse(Parser::new(), sample).ok()?;
    let toml = tree.profile_toml();
    assert_eq!(Profile::from_toml(&toml), Ok(tree.profile()));
    let unparser = Unparser::new().with_profile(tree.profile()).with_base_iri(BASE).unwrap();
    Some(Options { unparser, syntax: Syntax::Rdf12, takes_all: true, summary: vec![toml] })
}

/// A built-in profile, with some rules switched off or on, everywhere or in part.
pub fn options(pick: Pick) -> Options {
    let names: Vec<&str> = Profile::builtin_names().collect();
    let name = if pick(3) == 0 { "default" } else { one(pick, &names) };
    let mut profile = Profile::named(name).unwrap();
    let mut summary = vec![format!("profile {name}")];

    for _ in 0..pick(4) {
        let (rule, enabled) = (Rule::ALL[pick(Rule::ALL.len())], one_in(pick, 3));
        let extent = one(pick, &["everywhere", "everywhere", "at the top level", "for some types"]);
        profile = match extent {
            "everywhere" => profile.with_rule(rule, enabled),
            "at the top level" => profile.with_rule_at_top_level(rule, enabled),
            _ => profile.with_rule_for_types(rule, enabled, ["*:T", "rdf:Bag"]).unwrap(),
        };
        summary.push(format!("{rule} = {enabled} {extent}"));
    }
    let has_obligation = one_in(pick, 12);
    if has_obligation {
        profile = profile.with_obligatory_attributes(["*:q"]).unwrap();
        summary.push("ex:q must be an attribute".into());
    }

    let syntax = [Syntax::Rdf12, Syntax::Rdf12, Syntax::Rdf12, Syntax::Rdf11, Syntax::Rdf1999][pick(5)];
    let prefix = one(pick, &["ex", "", "rdf"]);
    summary.push(format!("{syntax:?}, prefix {prefix:?}"));
    let mut unparser = Unparser::new().with_profile(profile).with_syntax(syntax).with_base_iri(BASE).unwrap();
    unparser = unparser.with_prefix(prefix, "http://example.org/ns#").unwrap();
    if one_in(pick, 3) {
        let (depth, width) = (1 + pick(2), pick(80));
        unparser = unparser.with_max_depth(depth).with_width(width);
        summary.push(format!("depth {depth}, width {width}"));
    }

    let has_requirements = has_obligation || ["rss", "xmp", "cim", "edm"].contains(&name);
    Options { unparser, syntax, takes_all: syntax == Syntax::Rdf12 && !has_requirements, summary }
}

struct Written {
    xml: String,
    is_repaired: bool,
}

fn write(unparser: &Unparser, triples: &[Triple]) -> Result<Written, WriteError> {
    let mut bytes = Vec::new();
    let result = unparser.write(triples, &mut bytes);
    assert!(result.is_ok() || bytes.is_empty(), "an error came after the first byte");
    let is_repaired = result?.warnings().iter().any(|warning| warning.kind() == ProblemKind::Repaired);
    Ok(Written { xml: String::from_utf8(bytes).unwrap(), is_repaired })
}

/// Checks that the output is lossless, stable and a fixed point, or else is refused and can be
/// repaired. `is_same` compares graphs.
pub fn check(triples: &[Triple], options: &Options, pick: Pick, is_same: fn(&[Triple], &[Triple]) -> bool) {
    let Options { unparser, syntax, takes_all, .. } = options;
    let parser = Parser::new().with_syntax(*syntax).with_base_iri(BASE).unwrap();
    let shown = || as_ntriples(triples);
    let xml = match write(unparser, triples) {
        Ok(written) => written.xml,
        Err(WriteError::Unwritable { obstacle, .. }) => {
            assert!(!takes_all && obstacle != Obstacle::NoLocalName, "{obstacle}:\n{}", shown());
            let repaired = write(&unparser.clone().lossy().verified(), triples);
            let repaired = repaired.unwrap_or_else(|error| panic!("{error}:\n{}", shown()));
            assert!(repaired.is_repaired, "no repair was reported:\n{}", shown());
            return;
        }
        Err(error) => panic!("{error}:\n{}", shown()),
    };
    let again: Vec<Triple> = parser
        .clone()
        .for_slice(&xml)
        .map(|triple| triple.unwrap_or_else(|error| panic!("{error}:\n{xml}")))
        .collect();
    assert!(is_same(triples, &again), "another graph:\n{}{xml}", shown());
    assert_eq!(xml, write(unparser, &disguised(triples, pick)).unwrap().xml, "unstable:\n{}", shown());

    let (mut document, mut second) = (Document::new(), Vec::new());
    parser.for_slice(&xml).read_into(&mut document).unwrap();
    unparser.write_document(document, &mut second).unwrap();
    assert_eq!(xml, String::from_utf8(second).unwrap(), "a second pass differs");
}

/// Checks that a stream with windows of this size holds the graph, or else is refused and can be repaired.
/// `feed` gives it the triples. Returns the output, if that needed no repair.
pub fn check_stream(
    triples: &[Triple],
    options: &Options,
    window: usize,
    feed: impl Fn(&mut Serializer<Vec<u8>>) -> Result<(), WriteError>,
    is_same: fn(&[Triple], &[Triple]) -> bool,
) -> Option<String> {
    let stream = |unparser: &Unparser| {
        let mut serializer = unparser.for_writer(Vec::new()).with_window(window);
        feed(&mut serializer)?;
        let (bytes, report) = serializer.finish_with_report()?;
        let xml = String::from_utf8(bytes).unwrap();
        let parser = Parser::new().with_syntax(options.syntax).with_base_iri(BASE).unwrap();
        let mut reader = parser.for_slice(&xml);
        let read = reader.by_ref().collect::<Result<Vec<Triple>, _>>();
        let read = read.unwrap_or_else(|error| panic!("{error}:\n{xml}"));
        let repeats_id = reader.warnings().iter().any(|warning| warning.kind() == ProblemKind::RepeatedId);
        assert!(!repeats_id, "an ID comes twice:\n{xml}");
        Ok((xml, read, report))
    };
    match stream(&options.unparser) {
        Ok((xml, read, _)) => {
            assert!(is_same(triples, &read), "another graph:\n{}{xml}", as_ntriples(triples));
            Some(xml)
        }
        Err(WriteError::Unsupported(_)) => {
            assert!(!options.takes_all && options.unparser.check_streaming().is_err());
            None
        }
        Err(WriteError::Unwritable { obstacle, .. }) => {
            // A value with a language is an attribute only if that language is hoisted, which each window decides.
            let needs_hoisting = |triple: &Triple| {
                triple.predicate.as_str().ends_with('q')
                    && matches!(&triple.object, Term::Literal(value) if value.language().is_some())
            };
            let is_expected = obstacle == Obstacle::RelativeAfterBase
                || (obstacle == Obstacle::NotAnAttribute && triples.iter().any(needs_hoisting))
                || options.unparser.to_string(triples).is_err();
            assert!(is_expected, "{obstacle}:\n{}", as_ntriples(triples));
            let (_, _, report) = stream(&options.unparser.clone().lossy()).unwrap();
            assert!(report.warnings().iter().any(|warning| warning.kind() == ProblemKind::Repaired));
            None
        }
        Err(error) => panic!("{error}:\n{}", as_ntriples(triples)),
    }
}

/// Gives a stream the triples of an RDF/XML document that can be read.
pub fn stream_rdfxml(
    parser: &Parser,
    xml: &[u8],
    serializer: &mut Serializer<Vec<u8>>,
) -> Result<(), WriteError> {
    parser.clone().for_slice(xml).write_into(serializer).map_err(|error| match error {
        StreamError::Write(error) => error,
        other => panic!("{other}"),
    })
}
