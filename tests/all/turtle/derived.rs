//! Documents derived from `grammar/turtle.grammar`, whole or damaged, and what oxttl makes of them.
//! The fuzzer shares this file.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rdf_unparse::oxrdf::{GraphName, Quad, Triple};
use rdf_unparse::{ProblemKind, TurtleParser};

type Pick<'a> = &'a mut dyn FnMut(usize) -> usize;

const BASE: &str = "http://example.org/a/b";
const PROLOGUE: &str = "PREFIX : <http://example.org/ns#> PREFIX a: <urn:a:> PREFIX e.1é: <sub/>\n";

#[derive(Debug)]
enum Rule {
    Choice(Vec<Rule>),
    Sequence(Vec<Rule>),
    Repeated(Box<Rule>, usize, usize),
    Name(String),
    Text(String),
    Keyword(String),
    Class { is_negated: bool, ranges: Vec<(char, char)> },
}

static GRAMMAR: LazyLock<BTreeMap<String, Rule>> = LazyLock::new(|| {
    let text = include_str!("../../../grammar/turtle.grammar").replace("\n    ", " ");
    let rules = text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(" = "));
    rules.map(|(name, body)| (name.to_owned(), choice(&mut body.split(' ')))).collect()
});

fn choice<'a>(words: &mut impl Iterator<Item = &'a str>) -> Rule {
    let (mut alternatives, mut sequence, mut closing) = (Vec::new(), Vec::new(), "");
    while let Some(word) = words.next() {
        match word {
            "|" => alternatives.push(Rule::Sequence(std::mem::take(&mut sequence))),
            "(" => sequence.push(choice(words)),
            _ if word.starts_with(')') => {
                closing = word;
                break;
            }
            _ => sequence.push(repeated(atom(word.strip_suffix(['?', '*', '+']).unwrap_or(word)), word)),
        }
    }
    alternatives.push(Rule::Sequence(sequence));
    repeated(Rule::Choice(alternatives), closing)
}

fn repeated(rule: Rule, word: &str) -> Rule {
    match word.chars().last() {
        Some('?') => Rule::Repeated(Box::new(rule), 0, 1),
        Some('*') => Rule::Repeated(Box::new(rule), 0, 3),
        Some('+') => Rule::Repeated(Box::new(rule), 1, 3),
        _ => rule,
    }
}

fn atom(word: &str) -> Rule {
    let inside = || &word[1..word.len() - 1];
    match word.as_bytes()[0] {
        b'\'' => Rule::Text(inside().to_owned()),
        b'"' => Rule::Keyword(inside().to_owned()),
        b'#' => Rule::Text(characters(word).into_iter().collect()),
        b'[' => {
            let (all, mut ranges) = (characters(inside().strip_prefix('^').unwrap_or(inside())), Vec::new());
            let mut rest = all.as_slice();
            while let [first, '-', last, later @ ..] | [first @ last, later @ ..] = rest {
                ranges.push((*first, *last));
                rest = later;
            }
            Rule::Class { is_negated: word.starts_with("[^"), ranges }
        }
        _ => Rule::Name(word.to_owned()),
    }
}

fn characters(text: &str) -> Vec<char> {
    let mut pieces = text.split("#x");
    let mut all: Vec<char> = pieces.next().unwrap().chars().collect();
    for piece in pieces {
        let digits = piece.find(|c: char| !c.is_ascii_hexdigit()).unwrap_or(piece.len());
        all.extend(char::from_u32(u32::from_str_radix(&piece[..digits], 16).unwrap()));
        all.extend(piece[digits..].chars());
    }
    all
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    Turtle,
    TriG,
    NTriples,
    NQuads,
}

pub const NOTATIONS: [Notation; 4] = [Notation::Turtle, Notation::TriG, Notation::NTriples, Notation::NQuads];

impl Notation {
    fn is_line_based(self) -> bool {
        matches!(self, Self::NTriples | Self::NQuads)
    }

    fn parser(self) -> TurtleParser {
        let parser = [TurtleParser::new, TurtleParser::trig, TurtleParser::n_triples, TurtleParser::n_quads];
        parser[self as usize]().with_base_iri(BASE).unwrap().with_default_graph()
    }
}

struct Deriver<'a> {
    notation: Notation,
    pick: Pick<'a>,
    text: String,
}

impl Deriver<'_> {
    fn derive(&mut self, rule: &Rule, depth: usize, is_terminal: bool) {
        // Deep down, the first alternatives and the fewest repeats lead to an end.
        let is_deep = depth > 9 && !is_terminal;
        match rule {
            Rule::Choice(rules) => {
                let rule = &rules[if is_deep { 0 } else { (self.pick)(rules.len()) }];
                self.derive(rule, depth, is_terminal);
            }
            Rule::Sequence(rules) => rules.iter().for_each(|rule| self.derive(rule, depth, is_terminal)),
            Rule::Repeated(rule, least, most) => {
                let more = if is_deep { 0 } else { (self.pick)(most - least + 1) };
                let more = if depth > 1 && !is_terminal { more.min((self.pick)(3)) } else { more };
                (0..least + more).for_each(|_| self.derive(rule, depth, is_terminal));
            }
            Rule::Name(name) if name == "graphLabel" && self.notation == Notation::NTriples => {}
            Rule::Name(name) => {
                let is_inner_terminal = !name.contains(char::is_lowercase);
                match self.meaningful(name) {
                    Some(text) => self.text += text,
                    None => self.derive(&GRAMMAR[name], depth + 1, is_inner_terminal),
                }
                self.gap(is_terminal || !is_inner_terminal || name == "EOL");
            }
            Rule::Text(text) => {
                self.text += text;
                self.gap(is_terminal);
            }
            Rule::Keyword(word) => {
                self.text += &[word.clone(), word.to_lowercase()][(self.pick)(2)];
                self.text.push(' ');
            }
            Rule::Class { is_negated: true, ranges } => {
                let is_allowed = |c: &char| !ranges.iter().any(|(first, last)| (first..=last).contains(&c));
                let allowed: Vec<char> = "ab .#'\"<>\n\r\t\0é😀@".chars().filter(is_allowed).collect();
                self.text.push(allowed[(self.pick)(allowed.len())]);
            }
            Rule::Class { ranges, .. } => {
                let (first, last) = ranges[(self.pick)(ranges.len())];
                self.text.push([first, last][(self.pick)(2)]);
            }
        }
    }

    /// Most spellings of these terminals are refused for what they mean.
    fn meaningful(&mut self, terminal: &str) -> Option<&'static str> {
        let spellings: &[&str] = match terminal {
            "IRIREF" if self.notation.is_line_based() => &["<urn:a>", "<http://a/\\u00E9#>", "<http://a/b>"],
            "IRIREF" => &["<urn:a>", "<http://a/\\u00E9#>", "<>", "<../c/>", "<#d>", "<e?f>"],
            "PN_PREFIX" => &["a", "e.1é"],
            "LANG_DIR" => &["@en", "@en-GB", "@ar--rtl", "@de-1901--ltr"],
            "UCHAR" => &["\\u0022", "\\u00e9", "\\U0001F600"],
            _ => return None,
        };
        ((self.pick)(100) < 99).then(|| spellings[(self.pick)(spellings.len())])
    }

    fn gap(&mut self, is_needless: bool) {
        let gaps = [" ", " ", " ", " ", " ", " ", "\t", "", "\n", "\r\n  ", " # a \"comment\"\r"];
        if !is_needless {
            self.text += gaps[(self.pick)(if self.notation.is_line_based() { 8 } else { gaps.len() })];
        }
    }
}

pub fn derive(notation: Notation, pick: Pick) -> String {
    let start = ["turtleDoc", "trigDoc", "nquadsDoc", "nquadsDoc"][notation as usize];
    let text = if notation.is_line_based() { "" } else { PROLOGUE }.to_owned();
    let mut deriver = Deriver { notation, pick, text };
    deriver.derive(&GRAMMAR[start], 0, false);
    deriver.text
}

/// Deletes or inserts one character.
pub fn damage(text: &mut String, pick: Pick) {
    let places: Vec<usize> = text.char_indices().map(|(at, _)| at).collect();
    let Some(&at) = places.get(pick(places.len().max(1))) else { return };
    let strays: Vec<char> = "\"'<>.;,[](){}|~^@#\\:_-+%e1 \n".chars().collect();
    match strays.get(pick(2 * strays.len())) {
        Some(&stray) => text.insert(at, stray),
        None => drop(text.remove(at)),
    }
}

/// The default graph as oxttl reads it.
fn judged(notation: Notation, text: &[u8], is_strict: bool) -> Option<Vec<Triple>> {
    // turtleDoc ::= statement*, so no line end has to follow. oxttl needs one after some tokens.
    let text = &[text, b"\n"].concat();
    macro_rules! read {
        ($parser:expr) => {
            if is_strict { $parser } else { $parser.lenient() }
                .for_slice(text)
                .collect::<Result<Vec<_>, _>>()
                .ok()
        };
    }
    let default_graph = |quads: Vec<Quad>| {
        quads
            .into_iter()
            .filter(|quad| quad.graph_name == GraphName::DefaultGraph)
            .map(Triple::from)
            .collect()
    };
    match notation {
        Notation::Turtle => read!(oxttl::TurtleParser::new().with_base_iri(BASE).unwrap()),
        Notation::TriG => read!(oxttl::TriGParser::new().with_base_iri(BASE).unwrap()).map(default_graph),
        Notation::NTriples => read!(oxttl::NTriplesParser::new()),
        Notation::NQuads => read!(oxttl::NQuadsParser::new()).map(default_graph),
    }
}

/// The tokens of a text, roughly: each string is `"` or `"""`, and white space is gone.
fn outline(text: &str) -> String {
    let (mut outline, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let long = ["\"\"\"", "'''"].into_iter().find(|quotes| rest.starts_with(quotes));
        let (sign, length) = match first {
            '"' | '\'' => {
                let quotes = long.unwrap_or(&rest[..1]);
                let plain = rest[quotes.len()..].replace("\\\\", "__").replace(&format!("\\{first}"), "__");
                (
                    &"\"\"\""[..quotes.len()],
                    plain.find(quotes).map_or(rest.len(), |end| end + 2 * quotes.len()),
                )
            }
            '<' if rest.starts_with("<<") => ("<<", 2),
            '<' => ("i", rest.find('>').map_or(rest.len(), |end| end + 1)),
            '#' => ("", rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '\\' => ("e", 1 + rest[1..].chars().next().map_or(0, char::len_utf8)),
            _ => (rest[..first.len_utf8()].trim(), first.len_utf8()),
        };
        outline += sign;
        rest = &rest[length..];
    }
    outline
}

/// Whether the text may be valid although oxttl refuses it. Each reason is a line of the grammar of RDF 1.2.
fn is_beyond_oxttl(notation: Notation, text: &str) -> bool {
    let outline = outline(text);
    // statement ::= directive | quad
    (notation.is_line_based() && outline.contains("VERSION"))
        // reifier ::= '~' (iri | BlankNode)?, and BlankNode ::= BLANK_NODE_LABEL | ANON
        || outline.contains("~[]")
        // triplesBlock ::= triples …, and triples ::= … | reifiedTriple predicateObjectList?
        || (notation == Notation::TriG && (outline.contains(">>}") || outline.contains(">>.")))
        // ttObject and rtObject ::= … | literal, and String ::= … | STRING_LITERAL_LONG_QUOTE
        || (outline.contains("<<") && outline.contains("\"\"\""))
}

/// What the grammar implies at this place, and oxttl needs to be told.
fn implied(before: &str, after: &str) -> Option<&'static str> {
    // EXPONENT ::= [eE] [+-]? [0-9]+, so `1e:a` is a number and a name.
    if let Some(rest) = after.strip_prefix(['e', 'E']) {
        let is_digit = |c: char| c.is_ascii_digit();
        let follows_number = before.strip_suffix('.').unwrap_or(before).ends_with(is_digit);
        let is_exponent = rest.strip_prefix(['+', '-']).unwrap_or(rest).starts_with(is_digit);
        return (follows_number && !is_exponent).then_some(" ");
    }
    // In RDF 1.2 Turtle, finishing an annotationBlock clears the reifier. oxttl gives it to the next block too.
    (after.starts_with("{|") && outline(before).ends_with("|}")).then_some("~")
}

/// The text with all that is [`implied`] written out, except inside a token, which that would change or spoil.
fn spelt_out(notation: Notation, bytes: &[u8]) -> Vec<u8> {
    let read = |text: &str| {
        let mut triples = notation.parser().for_slice(text);
        let all: Vec<Triple> = triples.by_ref().collect::<Result<_, _>>().ok()?;
        let warnings: u64 = triples.warnings().iter().map(|warning| warning.count()).sum();
        Some((all, (warnings, notation.parser().strict().for_slice(text).all(|triple| triple.is_ok()))))
    };
    let Ok(text) = str::from_utf8(bytes) else { return bytes.to_vec() };
    let Some((triples, validity)) = read(text) else { return bytes.to_vec() };
    let mut spelt = text.to_owned();
    for (at, _) in text.char_indices().rev() {
        let Some(sign) = implied(&text[..at], &text[at..]) else { continue };
        let longer = [&spelt[..at], sign, &spelt[at..]].concat();
        if read(&longer).is_some_and(|(all, own)| own == validity && is_same(&all, &triples)) {
            spelt = longer;
        }
    }
    spelt.into_bytes()
}

fn is_same(a: &[Triple], b: &[Triple]) -> bool {
    rdf_unparse::diff(a, b).unwrap().is_empty()
}

/// RFC 3986, section 5.2.2, removes the dot segments of the merged path. oxttl keeps those that the base has.
fn has_base_with_dot_segments(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    let mut bases = text.split("base").skip(1).filter_map(|rest| rest.split(['<', '>']).nth(1));
    bases.any(|iri| iri.contains(':') && iri.contains("./"))
}

/// In RFC 3986, section 5.2.4, `..` stops at the root. In an IRI without an authority, oxttl removes the root too.
fn differ_in_bare_roots(ours: &[Triple], theirs: &[Triple]) -> bool {
    let without_slashes = |triples: &[Triple]| -> Vec<Triple> {
        let lines: String = triples.iter().map(|triple| format!("{triple} .\n").replace('/', "")).collect();
        oxttl::NTriplesParser::new().lenient().for_slice(&lines).map(Result::unwrap).collect()
    };
    ours.iter().any(|triple| triple.to_string().replace("://", "").contains(":/"))
        && is_same(&without_slashes(ours), &without_slashes(theirs))
}

/// Holds our parser to oxttl, and says whether the text is valid.
pub fn compare(notation: Notation, bytes: &[u8]) -> bool {
    // We take a byte order mark and UTF-16 too, and oxttl does not.
    if bytes.iter().take(2).any(|&byte| byte == 0 || byte >= 0xEF) {
        return false;
    }
    let text = String::from_utf8_lossy(bytes);
    let for_oxttl = &spelt_out(notation, bytes);
    let read = |parser: TurtleParser| {
        let mut triples = parser.for_slice(bytes);
        let all: Result<Vec<Triple>, _> = triples.by_ref().collect();
        (all, triples.warnings().iter().map(|warning| warning.kind()).collect::<Vec<_>>())
    };
    let agrees = |ours: &[Triple], theirs: &[Triple]| {
        is_same(ours, theirs)
            || has_base_with_dot_segments(&text)
            || (text.contains("..") && differ_in_bare_roots(ours, theirs))
    };
    let (strict, _) = read(notation.parser().strict());
    match (&strict, judged(notation, for_oxttl, true)) {
        (Ok(ours), Some(theirs)) => assert!(agrees(ours, &theirs), "another graph: {text}"),
        (Ok(_), None) => assert!(is_beyond_oxttl(notation, &text), "only we read: {text}"),
        // Of a prefixed name, section 7.2 demands that the IRI which results is valid. oxttl checks only some.
        (Err(error), Some(_)) if error.message().contains("not a valid IRI") && !notation.is_line_based() => {
        }
        (Err(error), Some(_)) => panic!("only we refuse: {text}\n{error}"),
        (Err(_), None) => {}
    }

    let (tolerant, warnings) = read(notation.parser());
    let has_odd_iri =
        warnings.iter().any(|kind| matches!(kind, ProblemKind::StrayWhitespace | ProblemKind::InvalidIri));
    match (&tolerant, judged(notation, for_oxttl, false)) {
        (Ok(ours), Some(theirs)) => assert!(has_odd_iri || agrees(ours, &theirs), "another graph: {text}"),
        // IRIREF ::= '<' ([^#x00-#x20<>"{}|^`\] | UCHAR)* '>', and STRING_LITERAL_QUOTE has no #xA or #xD.
        // Leniently, oxttl reads on to the next `>` or quote.
        (Err(error), Some(_)) => {
            let known = ["an IRI is not closed", "a string is not closed on its line"];
            assert!(known.iter().any(|words| error.message().contains(words)), "{text}\n{error}")
        }
        (_, None) => {}
    }

    let lossy = read(notation.parser().lossy()).0.unwrap();
    assert!(tolerant.is_err() || is_same(&tolerant.unwrap(), &lossy), "lossy reading differs: {text}");
    strict.is_ok()
}

#[test]
fn the_dot_segments_of_a_base_are_removed_with_those_of_a_reference() {
    let text = "@base <http:.//a/b> . <../c/> <urn:p> <d> .";
    let triple = TurtleParser::new().for_slice(text).next().unwrap().unwrap();
    assert_eq!(triple.to_string(), "<http:/c/> <urn:p> <http:/a/d>");
    assert!(compare(Notation::Turtle, text.as_bytes()));
}

#[test]
fn a_name_may_follow_a_number_without_a_gap() {
    let text = "PREFIX e: <urn:> e:s e:p (1e:a) .";
    let objects = TurtleParser::new().for_slice(text).map(|triple| triple.unwrap().object.to_string());
    let objects: Vec<String> = objects.collect();
    assert!(objects.contains(&"<urn:a>".to_owned()) && objects.iter().any(|own| own.starts_with("\"1\"^^")));
    assert!(compare(Notation::Turtle, text.as_bytes()));
}

#[test]
fn dot_segments_stop_at_the_root() {
    let text = "@base <urn:/> . <../c/> <urn:p> <../../d> .";
    let triple = TurtleParser::new().for_slice(text).next().unwrap().unwrap();
    assert_eq!(triple.to_string(), "<urn:/c/> <urn:p> <urn:/d>");
    assert!(compare(Notation::Turtle, text.as_bytes()));
}

#[test]
fn a_reifier_serves_one_annotation_block() {
    let read = |annotation: &str| -> Vec<Triple> {
        let text = format!("PREFIX : <urn:> :s :p :o {annotation} .");
        assert!(compare(Notation::Turtle, text.as_bytes()));
        TurtleParser::new().for_slice(&text).map(Result::unwrap).collect()
    };
    let (short, long) = (read("~ :r {| :a 1 |} {| :b 2 |}"), read("~ :r {| :a 1 |} ~ {| :b 2 |}"));
    assert!(is_same(&short, &long));
}

#[test]
fn we_read_what_oxttl_reads() {
    let cases = std::env::var("PROPTEST_CASES").map_or(1500, |cases| cases.parse().unwrap());
    let mut valid = 0;
    for seed in 0..cases {
        let mut random = fastrand::Rng::with_seed(seed);
        let pick = &mut |count| random.usize(..count);
        let notation = NOTATIONS[pick(4)];
        let mut text = derive(notation, pick);
        valid += u64::from(compare(notation, text.as_bytes()));
        for _ in 0..2 {
            damage(&mut text, pick);
            compare(notation, text.as_bytes());
        }
    }
    assert!(valid > cases / 2, "only {valid} documents are valid");
}

#[test]
fn each_production_is_in_the_parser() {
    let source = crate::support::source_text("src/turtle/read");
    let plain = source.replace('_', "").to_lowercase();
    for name in GRAMMAR.keys().filter(|name| name.contains(char::is_lowercase) && !name.ends_with("Doc")) {
        assert!(source.contains(name) || plain.contains(&format!("fn {}(", name.to_lowercase())), "{name}");
    }
}
