//! Messages, with their options spelt as in JavaScript.

use rdf_unparse::Location;
use rdf_unparse::api::{Kind, Mention, Message};
use serde::Serialize;

#[derive(Serialize)]
pub struct Problem {
    kind: &'static str,
    message: String,
    file: Option<String>,
    line: Option<u64>,
    column: Option<u64>,
    triple: Option<String>,
    advice: Vec<String>,
}

impl From<Message> for Problem {
    fn from(message: Message) -> Self {
        let advice = message.advice().map(|line| line.spelt(as_option)).collect();
        let parts = *message.0;
        Self {
            kind: match parts.kind {
                Kind::Warning => "warning",
                Kind::Unreadable => "parse",
                Kind::Unwritable => "write",
                Kind::LeftAlone => "format",
                Kind::Options => "option",
                Kind::Missing | Kind::Error | Kind::ClosedPipe => "other",
            },
            message: parts.text.spelt(as_option),
            file: parts.file,
            line: parts.location.as_ref().map(Location::line),
            column: parts.location.as_ref().map(Location::column),
            triple: parts.triple,
            advice,
        }
    }
}

fn as_option(mention: Mention) -> String {
    match mention {
        Mention::Name(flag) => format!("`{}`", camel_case(flag)),
        Mention::Switch(flag) => format!("`{}: true`", camel_case(flag)),
        Mention::Value(flag, value) => format!("`{}: {value:?}`", camel_case(flag)),
        Mention::Placeholder(flag, word) => format!("`{}: {word}`", camel_case(flag)),
        Mention::Pair(flag, key, value) => format!("`{}: {{ [{key}]: {value} }}`", camel_case(flag)),
    }
}

fn camel_case(flag: &str) -> String {
    match flag.split_once('-') {
        Some((first, rest)) => first.to_owned() + &rest[..1].to_uppercase() + &rest[1..],
        None if flag == "context" => "contexts".to_owned(),
        None => flag.to_owned(),
    }
}
