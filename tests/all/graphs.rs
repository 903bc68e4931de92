//! Small graphs and options in which abbreviations collide, and what has to hold for all of them.
//!
//! Each choice comes from `pick(n)`, a number below `n`: a seeded generator here, and the input
//! bytes in the fuzzer, which includes this file.

use rdf_unparse::oxrdf::{BaseDirection, BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use rdf_unparse::{Document, Obstacle, Parser, ProblemKind, Profile, Rule, Syntax, Unparser, WriteError};

pub const BASE: &str = "http://example.org/doc";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

pub type Pick<'a> = &'a mut dyn FnMut(usize) -> usize;

fn one<'a>(pick: Pick, items: &[&'a str]) -> &'a str {
    items[pick(items.len())]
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
    let text = one(pick, &["v", "w", "", " a\r\n\tb ", "<&\"']]>", "é語"]);
    match pick(if is_rdf12 { 14 } else { 12 }) {
        0..6 => node(pick).into(),
        6 => {
            iri(one(pick, &["ex:T", "rdf:Description", "rdf:Bag", "rdf:li", "owl:Class", "rss:item", "ex:1"]))
                .into()
        }
        7 | 8 => Literal::new_simple_literal(text).into(),
        9 => Literal::new_language_tagged_literal_unchecked(text, one(pick, &["en", "de"])).into(),
        10 => Literal::new_typed_literal(text, iri("ex:type")).into(),
        11 => Literal::new_typed_literal(
            one(pick, &["<b>x</b>", "<b/>", "<b", "a &amp; b", ""]),
            iri("rdf:XMLLiteral"),
        )
        .into(),
        12 => {
            Literal::new_directional_language_tagged_literal_unchecked(text, "en", BaseDirection::Rtl).into()
        }
        _ => Triple::new(node(pick), predicate(pick), {
            let nests = pick(4) == 0;
            object(pick, nests)
        })
        .into(),
    }
}

/// Single triples, and the groups that abbreviations stand for, all over the same few nodes.
pub fn graph(pick: Pick) -> Vec<Triple> {
    let is_rdf12 = pick(4) == 0;
    let mut triples: Vec<Triple> = Vec::new();
    let reify = |triples: &mut Vec<Triple>, statement: NamedOrBlankNode, triple: Triple| {
        let parts = [
            ("rdf:type", iri("rdf:Statement").into()),
            ("rdf:subject", triple.subject.into()),
            ("rdf:predicate", triple.predicate.into()),
            ("rdf:object", triple.object),
        ];
        triples
            .extend(parts.map(|(part, value): (_, Term)| Triple::new(statement.clone(), iri(part), value)));
    };
    for step in 0..pick(9) {
        let earlier = (!triples.is_empty()).then(|| triples[pick(triples.len())].clone());
        match (pick(10), earlier) {
            (0, Some(triple)) => reify(&mut triples, node(pick), triple),
            (1, Some(triple)) if is_rdf12 => {
                triples.push(Triple::new(node(pick), iri("rdf:reifies"), triple))
            }
            (2, Some(triple)) => {
                let bag = iri(one(pick, &["#bag", "#a"]));
                let statement = if pick(3) == 0 {
                    node(pick)
                } else {
                    BlankNode::new_unchecked(format!("s{step}")).into()
                };
                triples.push(Triple::new(bag.clone(), iri("rdf:type"), iri("rdf:Bag")));
                triples.push(Triple::new(
                    bag,
                    iri(one(pick, &["rdf:_1", "rdf:_1", "rdf:_2"])),
                    statement.clone(),
                ));
                reify(&mut triples, statement, triple);
            }
            (3, _) => {
                let vocabulary = one(pick, &["rdf", "rdf", "daml"]);
                let word = |local: &str| iri(&format!("{vocabulary}:{local}"));
                let mut rest: Term = word("nil").into();
                for place in 0..pick(3) {
                    let cell = if pick(4) == 0 {
                        node(pick)
                    } else {
                        BlankNode::new_unchecked(format!("c{step}x{place}")).into()
                    };
                    let member = if pick(4) == 0 { object(pick, is_rdf12) } else { node(pick).into() };
                    triples.push(Triple::new(cell.clone(), word("first"), member));
                    triples.push(Triple::new(cell.clone(), word("rest"), rest));
                    triples.extend(
                        (vocabulary == "daml")
                            .then(|| Triple::new(cell.clone(), iri("rdf:type"), word("List"))),
                    );
                    rest = cell.into();
                }
                triples.push(Triple::new(node(pick), predicate(pick), rest));
            }
            (4, _) => {
                let (container, shared) = (node(pick), (predicate(pick), object(pick, is_rdf12)));
                for membership in ["rdf:_1", "rdf:_2"] {
                    let member = node(pick);
                    triples.push(Triple::new(container.clone(), iri(membership), member.clone()));
                    triples.push(Triple::new(member, shared.0.clone(), shared.1.clone()));
                }
            }
            _ => triples.push(Triple::new(node(pick), predicate(pick), object(pick, is_rdf12))),
        }
    }
    triples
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
    (1..triples.len()).for_each(|index| triples.swap(index, pick(index + 1)));
    triples
}

#[derive(Clone, Debug)]
pub struct Options {
    pub unparser: Unparser,
    pub syntax: Syntax,
    /// Whether the options make no demand on a graph, so that none may be refused.
    pub takes_all: bool,
}

/// A built-in profile, with some rules switched off or on, everywhere or in part.
pub fn options(pick: Pick) -> Options {
    let names: Vec<&str> = Profile::builtin_names().collect();
    let name = if pick(3) == 0 { "default" } else { one(pick, &names) };
    let mut profile = Profile::named(name).unwrap();
    for _ in 0..pick(4) {
        let (rule, enabled) = (Rule::ALL[pick(Rule::ALL.len())], pick(3) == 0);
        profile = match pick(4) {
            0 => profile.with_rule_at_top_level(rule, enabled),
            1 => profile.with_rule_for_types(rule, enabled, ["*:T", "rdf:Bag"]).unwrap(),
            _ => profile.with_rule(rule, enabled),
        };
    }
    let has_obligation = pick(12) == 0;
    if has_obligation {
        profile = profile.with_obligatory_attributes(["*:q"]).unwrap();
    }
    let syntax = [Syntax::Rdf1999, Syntax::Rdf11, Syntax::Rdf12, Syntax::Rdf12, Syntax::Rdf12][pick(5)];
    let mut unparser = Unparser::new().with_profile(profile).with_syntax(syntax).with_base_iri(BASE).unwrap();
    unparser = unparser.with_prefix(one(pick, &["ex", "", "rdf"]), "http://example.org/ns#").unwrap();
    if pick(3) == 0 {
        unparser = unparser.with_max_depth(1 + pick(2)).with_width(pick(80));
    }
    Options {
        unparser,
        syntax,
        takes_all: syntax == Syntax::Rdf12
            && !has_obligation
            && !["rss", "xmp", "cim", "edm"].contains(&name),
    }
}

fn write(unparser: &Unparser, triples: &[Triple]) -> Result<(String, bool), WriteError> {
    let mut bytes = Vec::new();
    let result = unparser.write(triples, &mut bytes);
    assert!(result.is_ok() || bytes.is_empty(), "an error came after the first byte");
    let is_repaired = result?.warnings().iter().any(|warning| warning.kind() == ProblemKind::Repaired);
    Ok((String::from_utf8(bytes).unwrap(), is_repaired))
}

/// Checks that the output is lossless, stable and a fixed point, or else is refused and can be
/// repaired. `is_same` compares graphs.
pub fn check(triples: &[Triple], options: &Options, pick: Pick, is_same: fn(&[Triple], &[Triple]) -> bool) {
    let Options { unparser, syntax, takes_all } = options;
    let parser = Parser::new().with_syntax(*syntax).with_base_iri(BASE).unwrap();
    let shown = || triples.iter().map(|triple| format!("{triple} .\n")).collect::<String>();
    let xml = match write(unparser, triples) {
        Ok((xml, _)) => xml,
        Err(WriteError::Unwritable { obstacle, .. }) => {
            assert!(!takes_all && obstacle != Obstacle::NoLocalName, "{obstacle}:\n{}", shown());
            let repaired = write(&unparser.clone().lossy().verified(), triples);
            assert!(matches!(repaired, Ok((_, true))), "{repaired:?}\n{}", shown());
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
    assert_eq!(xml, write(unparser, &disguised(triples, pick)).unwrap().0, "unstable:\n{}", shown());

    let (mut document, mut second) = (Document::new(), Vec::new());
    parser.for_slice(&xml).read_into(&mut document).unwrap();
    unparser.write_document(document, &mut second).unwrap();
    assert_eq!(xml, String::from_utf8(second).unwrap(), "a second pass differs");
}
