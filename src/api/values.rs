//! The values of typed literals: which spellings mean the same, and which mean nothing.

use std::str::FromStr;

use oxrdf::LiteralRef;
use oxsdatatypes as xsd;
use quick_xml::NsReader;
use quick_xml::events::Event;
use quick_xml::name::ResolveResult;

use crate::model::vocab::{XSD, rdf};

#[derive(Debug, PartialEq)]
pub enum Value {
    /// The one spelling that all of this value's share.
    Canonical(String),
    IllTyped,
    /// The datatype is not known, or the number is too long to tell.
    Unknown,
}

/// A key that all spellings of a literal's value share, and no other literal. Another datatype is another value.
pub fn key(literal: LiteralRef<'_>) -> String {
    match value(literal) {
        Value::Canonical(text) => format!("{}={text}", literal.datatype()),
        _ => format!("{} {}", literal.datatype(), literal.value()),
    }
}

pub fn value(literal: LiteralRef<'_>) -> Value {
    let (text, datatype) = (literal.value(), literal.datatype().as_str());
    if datatype == rdf::XML_LITERAL {
        return outline(text).map_or(Value::Unknown, Value::Canonical);
    }
    let canonical = match datatype.strip_prefix(XSD).unwrap_or("") {
        "boolean" => parsed::<xsd::Boolean>(text),
        "decimal" => decimal(text),
        "float" => floating::<xsd::Float>(text),
        "double" => floating::<xsd::Double>(text),
        "dateTime" => parsed::<xsd::DateTime>(text),
        "dateTimeStamp" => xsd::DateTime::from_str(text)
            .ok()
            .filter(|own| own.timezone().is_some())
            .map(|own| own.to_string()),
        "date" => parsed::<xsd::Date>(text),
        "time" => parsed::<xsd::Time>(text),
        "gYear" => parsed::<xsd::GYear>(text),
        "gYearMonth" => parsed::<xsd::GYearMonth>(text),
        "gMonth" => parsed::<xsd::GMonth>(text),
        "gMonthDay" => parsed::<xsd::GMonthDay>(text),
        "gDay" => parsed::<xsd::GDay>(text),
        "duration" => parsed::<xsd::Duration>(text),
        "dayTimeDuration" => parsed::<xsd::DayTimeDuration>(text),
        "yearMonthDuration" => parsed::<xsd::YearMonthDuration>(text),
        "hexBinary" => (text.len() % 2 == 0 && text.bytes().all(|byte| byte.is_ascii_hexdigit()))
            .then(|| text.to_ascii_uppercase()),
        name => match integer_range(name) {
            Some(range) => integer(text, range),
            None => return Value::Unknown,
        },
    };
    /// oxsdatatypes refuses a year or a fraction of a second that has more digits.
    const MOST_DIGITS: usize = 18;
    let is_too_long = || text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > MOST_DIGITS);
    match canonical {
        Some(canonical) => Value::Canonical(canonical),
        None if is_too_long() => Value::Unknown,
        None => Value::IllTyped,
    }
}

fn parsed<T: FromStr + ToString>(text: &str) -> Option<String> {
    text.parse::<T>().ok().map(|value| value.to_string())
}

/// Rust's parser also takes words such as `inf`, which XSD does not.
fn floating<T: FromStr + ToString>(text: &str) -> Option<String> {
    let has_word = text.contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E'));
    parsed::<T>(text).filter(|_| !has_word || matches!(text, "INF" | "+INF" | "-INF" | "NaN"))
}

/// XSD's numbers have any length, and those of oxsdatatypes do not.
fn decimal(text: &str) -> Option<String> {
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let is_number = whole.len() + fraction.len() > 0
        && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = (whole.trim_start_matches('0'), fraction.trim_end_matches('0'));
    let sign = if text.starts_with('-') && whole.len() + fraction.len() > 0 { "-" } else { "" };
    is_number.then(|| format!("{sign}{whole}.{fraction}"))
}

fn integer(text: &str, (least, most): (i128, i128)) -> Option<String> {
    let canonical = decimal(text).filter(|_| !text.contains('.'))?;
    let number = text.parse().unwrap_or(if text.starts_with('-') { i128::MIN } else { i128::MAX });
    (least..=most).contains(&number).then_some(canonical)
}

fn integer_range(name: &str) -> Option<(i128, i128)> {
    Some(match name {
        "integer" => (i128::MIN, i128::MAX),
        "nonNegativeInteger" => (0, i128::MAX),
        "positiveInteger" => (1, i128::MAX),
        "nonPositiveInteger" => (i128::MIN, 0),
        "negativeInteger" => (i128::MIN, -1),
        "long" => (i64::MIN.into(), i64::MAX.into()),
        "int" => (i32::MIN.into(), i32::MAX.into()),
        "short" => (i16::MIN.into(), i16::MAX.into()),
        "byte" => (i8::MIN.into(), i8::MAX.into()),
        "unsignedLong" => (0, u64::MAX.into()),
        "unsignedInt" => (0, u32::MAX.into()),
        "unsignedShort" => (0, u16::MAX.into()),
        "unsignedByte" => (0, u8::MAX.into()),
        _ => return None,
    })
}

/// What every parser of RDF/XML keeps of markup: the elements with their namespaces and attributes, and the text.
/// Some drop the comments, and RDFLib loses the namespaces of attributes.
fn outline(markup: &str) -> Option<String> {
    let mut reader = NsReader::from_str(markup);
    reader.config_mut().expand_empty_elements = true;
    let mut outline = String::new();
    loop {
        match reader.read_resolved_event().ok()? {
            (namespace, Event::Start(tag)) => {
                let namespace =
                    if let ResolveResult::Bound(namespace) = namespace { namespace.into_inner() } else { "" };
                let mut attributes = Vec::new();
                // Oxigraph declares a default namespace twice.
                for attribute in tag.attributes().with_checks(false) {
                    let attribute = attribute.ok()?;
                    if attribute.key.as_namespace_binding().is_none() {
                        let value = quick_xml::escape::unescape(&attribute.value).ok()?.into_owned();
                        attributes.push((attribute.key.local_name().into_inner().to_owned(), value));
                    }
                }
                attributes.sort();
                outline += &format!("\0{:?}", (namespace, tag.local_name().into_inner(), attributes));
            }
            (_, Event::End(_)) => outline += "\0/",
            (_, Event::Text(text)) => outline += &text,
            (_, Event::CData(text)) => outline += &text,
            (_, Event::GeneralRef(name)) => {
                outline += &quick_xml::escape::unescape(&format!("&{};", &*name)).ok()?
            }
            (_, Event::Eof) => return Some(outline),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use oxrdf::{Literal, NamedNode};

    use super::*;

    fn literal(text: &str, name: &str) -> Literal {
        let datatype = if name == "xml" { rdf::XML_LITERAL.to_owned() } else { [XSD, name].concat() };
        Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype))
    }

    #[test]
    fn only_a_respelling_has_the_same_key() {
        for (name, a, b, is_same) in [
            ("integer", "+01", "1", true),
            ("integer", "1.0", "1", false),
            ("decimal", "-0.0", "0", true),
            ("decimal", "0.1000000000000000000001", "0.1", false),
            ("double", "1E2", "100.0", true),
            ("double", "inf", "INF", false),
            ("boolean", "1", "true", true),
            ("boolean", "True", "true", false),
            ("dateTime", "2020-01-01T00:00:00.0Z", "2020-01-01T00:00:00+00:00", true),
            ("dateTime", "2020-01-01T01:00:00+01:00", "2020-01-01T00:00:00Z", false),
            (
                "xml",
                "<a:b xmlns:a='urn:a' y='1' x='&#50;'/>&gt;",
                "<b xmlns=\"urn:a\" x='2' y='1'></b>>",
                true,
            ),
            ("xml", "<b xmlns='urn:a'/>", "<b/>", false),
            ("xml", "<b>a</b>", "<b/>a", false),
        ] {
            assert_eq!(key(literal(a, name).as_ref()) == key(literal(b, name).as_ref()), is_same, "{a} {b}");
        }
        assert_ne!(key(literal("1", "integer").as_ref()), key(literal("1", "nonNegativeInteger").as_ref()));
    }

    #[test]
    fn an_integer_has_to_be_in_its_range() {
        for (text, name) in
            [("256", "unsignedByte"), ("-1", "nonNegativeInteger"), ("", "integer"), (" 1", "int")]
        {
            assert_eq!(value(literal(text, name).as_ref()), Value::IllTyped, "{text}");
        }
    }
}
