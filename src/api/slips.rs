//! The slips that give a valid graph which nobody meant. Each shows in one triple, or in two that stand near each
//! other, so a dump of any size is checked in flat memory.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;
use foldhash::{HashMap, HashSet};
use oxrdf::{LiteralRef, NamedNodeRef};

use super::values::{self, Value};
use crate::diagnostics::{ProblemKind, quoted};
use crate::model::iri;
use crate::model::term::{Tag, Term};
use crate::model::vocab::{XSD, rdf};
use crate::profile::Profile;
use crate::turtle::Prefixes;

/// A vocabulary to which nobody can add a name.
struct Vocabulary {
    title: &'static str,
    namespace: &'static str,
    names: &'static str,
}

const VOCABULARIES: [Vocabulary; 5] = [
    Vocabulary {
        title: "RDF",
        namespace: rdf::NS,
        names: "type value first rest nil List Bag Seq Alt Property Statement subject predicate object reifies \
            XMLLiteral HTML JSON langString dirLangString PlainLiteral langRange CompoundLiteral language direction \
            PropositionForm propositionFormSubject propositionFormPredicate propositionFormObject",
    },
    Vocabulary {
        title: "RDFS",
        namespace: "http://www.w3.org/2000/01/rdf-schema#",
        names: "Resource Class Literal Datatype Container ContainerMembershipProperty Proposition subClassOf \
            subPropertyOf domain range label comment member seeAlso isDefinedBy",
    },
    Vocabulary {
        title: "OWL",
        namespace: "http://www.w3.org/2002/07/owl#",
        names: "AllDifferent AllDisjointClasses AllDisjointProperties Annotation AnnotationProperty \
            AsymmetricProperty Axiom Class DataRange DatatypeProperty DeprecatedClass DeprecatedProperty \
            FunctionalProperty InverseFunctionalProperty IrreflexiveProperty NamedIndividual NegativePropertyAssertion \
            Nothing ObjectProperty Ontology OntologyProperty ReflexiveProperty Restriction SymmetricProperty Thing \
            TransitiveProperty allValuesFrom annotatedProperty annotatedSource annotatedTarget assertionProperty \
            backwardCompatibleWith bottomDataProperty bottomObjectProperty cardinality complementOf \
            datatypeComplementOf deprecated differentFrom disjointUnionOf disjointWith distinctMembers equivalentClass \
            equivalentProperty hasKey hasSelf hasValue imports incompatibleWith intersectionOf inverseOf \
            maxCardinality maxQualifiedCardinality members minCardinality minQualifiedCardinality onClass onDataRange \
            onDatatype onProperties onProperty oneOf priorVersion propertyChainAxiom propertyDisjointWith \
            qualifiedCardinality rational real sameAs someValuesFrom sourceIndividual targetIndividual targetValue \
            topDataProperty topObjectProperty unionOf versionIRI versionInfo withRestrictions",
    },
    Vocabulary {
        title: "XSD",
        namespace: XSD,
        names: "string boolean decimal integer double float date time dateTime dateTimeStamp gYear gMonth gDay \
            gYearMonth gMonthDay duration yearMonthDuration dayTimeDuration byte short int long unsignedByte \
            unsignedShort unsignedInt unsignedLong positiveInteger nonNegativeInteger negativeInteger \
            nonPositiveInteger hexBinary base64Binary anyURI language normalizedString token NMTOKEN NMTOKENS Name \
            NCName QName NOTATION ID IDREF IDREFS ENTITY ENTITIES anyType anySimpleType anyAtomicType precisionDecimal \
            length minLength maxLength pattern enumeration whiteSpace minInclusive maxInclusive minExclusive \
            maxExclusive totalDigits fractionDigits assertion assertions explicitTimezone",
    },
    Vocabulary {
        title: "SKOS",
        namespace: "http://www.w3.org/2004/02/skos/core#",
        names: "Collection Concept ConceptScheme OrderedCollection altLabel broadMatch broader broaderTransitive \
            changeNote closeMatch definition editorialNote exactMatch example hasTopConcept hiddenLabel historyNote \
            inScheme mappingRelation member memberList narrowMatch narrower narrowerTransitive notation note \
            prefLabel related relatedMatch scopeNote semanticRelation topConceptOf",
    },
];

/// Some keep each date of a history under it, as DCAT does.
const MODIFIED: &str = "http://purl.org/dc/terms/modified";

/// So many values are remembered, and then as many again, to find a rival among them.
const RECENT_VALUES: usize = 1 << 16;
/// So many properties and unknown names are remembered.
const MOST_NAMES: usize = 4096;

type Findings = Vec<(ProblemKind, String)>;

/// What the values of a property have to be looked at for.
#[derive(Clone, Copy, PartialEq)]
enum Property {
    Plain,
    OneValue,
    OneValuePerLanguage,
    /// It has the local name of an attribute of RDF/XML.
    SyntaxName,
}

pub(super) struct Slips<'a> {
    profile: &'a Profile,
    is_rdfxml: bool,
    /// In a dataset, each graph may have a value of its own.
    is_dataset: bool,
    known: HashSet<(usize, &'static str)>,
    properties: HashMap<String, Property>,
    reported: HashSet<String>,
    hasher: RandomState,
    /// For the hash of a subject, a property and a language, that of the value: the newer ones, and the older.
    values: [HashMap<u64, u64>; 2],
}

impl<'a> Slips<'a> {
    pub fn new(profile: &'a Profile, is_rdfxml: bool, is_dataset: bool) -> Self {
        let names = |(index, own): (usize, &Vocabulary)| own.names.split(' ').map(move |name| (index, name));
        let known = VOCABULARIES.iter().enumerate().flat_map(names).collect();
        let (properties, reported, hasher, values) = Default::default();
        Self { profile, is_rdfxml, is_dataset, known, properties, reported, hasher, values }
    }

    pub fn inspect(&mut self, [subject, predicate, object]: [Term<&str>; 3], findings: &mut Findings) {
        let Term::Iri(predicate) = predicate else { return };
        for term in [subject, object] {
            if let Term::Iri(name) | Term::Literal(_, Tag::Datatype(name)) = term {
                self.check_name(name, findings);
            }
        }
        if let Term::Literal(text, Tag::Datatype(datatype)) = object {
            self.check_literal(text, datatype, findings);
        }
        let language = match object {
            Term::Literal(_, Tag::Language(language, _)) => language,
            _ => "",
        };
        match self.property(predicate, findings) {
            Property::Plain => {}
            Property::OneValue => self.check_rivals(subject, predicate, None, object, findings),
            Property::OneValuePerLanguage => {
                self.check_rivals(subject, predicate, Some(language), object, findings)
            }
            Property::SyntaxName => check_attribute(subject, predicate, object, findings),
        }
    }

    fn property(&mut self, name: &str, findings: &mut Findings) -> Property {
        if let Some(&property) = self.properties.get(name) {
            return property;
        }
        let is_syntax_name = matches!(
            iri::local_name(name),
            "about" | "resource" | "ID" | "nodeID" | "parseType" | "datatype"
        );
        let property = if is_syntax_name && self.is_rdfxml {
            Property::SyntaxName
        } else if self.profile.one_value.contains(name) && name != MODIFIED {
            Property::OneValue
        } else if self.profile.one_value_per_language.contains(name) {
            Property::OneValuePerLanguage
        } else {
            Property::Plain
        };
        if property != Property::SyntaxName {
            self.check_name(name, findings);
        }
        if self.properties.len() < MOST_NAMES {
            self.properties.insert(name.to_owned(), property);
        }
        property
    }

    /// Each name is reported once.
    fn check_name(&mut self, name: &str, findings: &mut Findings) {
        let Some((index, local)) = in_vocabulary(name) else { return };
        let is_known =
            local.is_empty() || self.known.contains(&(index, local)) || rdf::member_number(name).is_some();
        if is_known || self.reported.len() == MOST_NAMES || !self.reported.insert(name.to_owned()) {
            return;
        }
        let advice = match nearest(index, local) {
            Some(other) => format!("the nearest is {}", shown(&other)),
            None => "check its spelling and its namespace".to_owned(),
        };
        let title = VOCABULARIES[index].title;
        findings
            .push((ProblemKind::UnknownRdfName, format!("{title} has no name {}; {advice}", shown(name))));
    }

    fn check_literal(&self, text: &str, datatype: &str, findings: &mut Findings) {
        let literal = LiteralRef::new_typed_literal(text, NamedNodeRef::new_unchecked(datatype));
        if datatype.starts_with(XSD) && values::value(literal) == Value::IllTyped {
            let advice = if text.trim() == text {
                "correct it, or its datatype"
            } else {
                "remove the white space around it"
            };
            let message = format!("{} is no value of {}; {advice}", quoted(text), shown(datatype));
            findings.push((ProblemKind::InvalidLiteral, message));
        } else if self.is_rdfxml
            && matches!(datatype.strip_prefix(rdf::NS), Some("langString" | "dirLangString"))
        {
            // The other parsers say so themselves.
            let message = format!(
                "{} has the datatype {}, and so no language; give it only xml:lang",
                quoted(text),
                shown(datatype)
            );
            findings.push((ProblemKind::InvalidLiteral, message));
        }
    }

    fn check_rivals(
        &mut self,
        subject: Term<&str>,
        property: &str,
        language: Option<&str>,
        value: Term<&str>,
        findings: &mut Findings,
    ) {
        let (Term::Iri(name) | Term::Labelled(name)) = subject else { return };
        let text = match value {
            Term::Iri(text) | Term::Literal(text, _) if !self.is_dataset => text,
            _ => return,
        };
        let key = self.hasher.hash_one((subject, property, language.map(str::to_ascii_lowercase)));
        let hash = self.hasher.hash_one(text);
        if self.values[0].len() == RECENT_VALUES {
            self.values.swap(0, 1);
            self.values[0].clear();
        }
        let older = self.values[1].get(&key).copied();
        if *self.values[0].entry(key).or_insert(older.unwrap_or(hash)) != hash {
            let subject = if matches!(subject, Term::Iri(_)) { shown(name) } else { format!("_:{name}") };
            let language = language
                .filter(|tag| !tag.is_empty())
                .map_or(String::new(), |tag| format!(" in {}", quoted(tag)));
            let message = format!(
                "{subject} has a further {}{language}, {}, and the profile allows one",
                shown(property),
                quoted(text)
            );
            findings.push((ProblemKind::RivalValues, message));
        }
    }
}

/// The index of a name's vocabulary, and its local name.
fn in_vocabulary(name: &str) -> Option<(usize, &str)> {
    name.starts_with("http://www.w3.org/").then_some(())?;
    VOCABULARIES.iter().enumerate().find_map(|(index, own)| Some((index, name.strip_prefix(own.namespace)?)))
}

/// The same name in another of the vocabularies, or else the most like in any, if it is like at all.
fn nearest(index: usize, local: &str) -> Option<String> {
    /// Longer than any real name.
    const LONGEST: usize = 64;
    const LEAST_LIKENESS: f64 = 0.5;
    let wanted: String = local.chars().take(LONGEST).flat_map(char::to_lowercase).collect();
    let candidates = VOCABULARIES
        .iter()
        .enumerate()
        .flat_map(|(other, own)| own.names.split(' ').map(move |name| (other, name)));
    let likeness = |(other, name): (usize, &'static str)| {
        (strsim::normalized_damerau_levenshtein(&wanted, &name.to_lowercase()), other == index, other, name)
    };
    let (likeness, _, other, name) =
        candidates.map(likeness).max_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
    (likeness >= LEAST_LIKENESS).then(|| [VOCABULARIES[other].namespace, name].concat())
}

/// An attribute such as `rdfs:resource` gives a string, where a reference was meant.
fn check_attribute(subject: Term<&str>, property: &str, value: Term<&str>, findings: &mut Findings) {
    let local = iri::local_name(property);
    let Term::Literal(text, _) = value else { return };
    let is_near_rdf = in_vocabulary(property).is_some() || property.contains("22-rdf-syntax-ns");
    // Other vocabularies have real properties with these names.
    let is_plain_slip = matches!(subject, Term::Fresh(_))
        && match local {
            "resource" => text.starts_with('#') || text.contains("://"),
            "parseType" => matches!(text, "Resource" | "Literal" | "Collection"),
            _ => false,
        };
    if is_near_rdf || is_plain_slip {
        let message = format!(
            "{} is read as a property with the text {}; write rdf:{local}",
            shown(property),
            quoted(text)
        );
        findings.push((ProblemKind::Namespace, message));
    }
}

/// With its usual prefix, if it has one.
fn shown(name: &str) -> String {
    static PREFIXES: std::sync::LazyLock<Prefixes<'static>> = std::sync::LazyLock::new(|| Prefixes::new([]));
    let mut text = String::new();
    PREFIXES.push_iri(name, &mut text);
    text
}
