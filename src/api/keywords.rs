//! From the keywords of a call in Python or JavaScript to the options.

use std::fmt::Display;
use std::str::FromStr;

use super::input::File;
use super::message::{Kind, Mention, Message, Phrase, Result};
use super::options::{
    Choices, Converting, Formatting, Merging, ProfileSource, Reading, Tolerance, Writing, choose,
};

/// The keywords of one call, each under the name of its flag. The front has refused those that the call lacks.
#[derive(Debug, Default)]
pub struct Keywords {
    /// Those that are on.
    pub switches: Vec<String>,
    /// As on the command line, a list is a flag that comes again.
    pub values: Vec<(String, String)>,
    pub prefixes: Vec<(String, String)>,
    pub contexts: Vec<(String, File)>,
    pub like: Vec<File>,
}

impl Keywords {
    pub fn is_on(&self, flag: &str) -> bool {
        self.switches.iter().any(|own| own == flag)
    }

    fn texts(&self, flag: &'static str) -> impl Iterator<Item = &str> {
        self.values.iter().filter(move |(own, _)| own == flag).map(|(_, text)| text.as_str())
    }

    pub fn text(&self, flag: &'static str) -> Option<String> {
        self.texts(flag).next().map(str::to_owned)
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self, flag: &'static str) -> Result<Option<T>> {
        self.text(flag).map(|text| text.parse().map_err(|error| wrong(flag, error))).transpose()
    }

    fn choice<T: Choices>(&self, flag: &'static str) -> Result<Option<T>> {
        self.text(flag)
            .map(|name| choose(&name.to_lowercase()).map_err(|error| wrong(flag, error)))
            .transpose()
    }

    /// An item may be several names with commas between them.
    fn list<T, E: Display>(
        &self,
        flag: &'static str,
        read: impl Fn(&str) -> std::result::Result<T, E>,
    ) -> Result<Vec<T>> {
        let names = self.texts(flag).flat_map(|item| item.split(','));
        names.map(|name| read(name).map_err(|error| wrong(flag, error))).collect()
    }

    pub fn profile(&self) -> Option<ProfileSource> {
        let named = self.text("profile").map(ProfileSource::Named);
        named.or_else(|| self.text("profile-toml").map(ProfileSource::Toml))
    }

    fn tolerance(&self) -> Tolerance {
        Tolerance { strict: self.is_on("strict"), no_limits: self.is_on("no-limits") }
    }

    pub fn reading(&self) -> Result<Reading> {
        Ok(Reading {
            from: self.choice("from")?,
            base: self.text("base"),
            graph: self.text("graph"),
            contexts: self.contexts.clone(),
            bag_all: self.is_on("bag-all"),
            lossy: self.is_on("lossy"),
            tolerance: self.tolerance(),
        })
    }

    pub fn writing(&self) -> Result<Writing> {
        Ok(Writing {
            profile: self.profile(),
            like: self.like.clone(),
            prefixes: self.prefixes.clone(),
            enable: self.list("enable", str::parse)?,
            disable: self.list("disable", str::parse)?,
            syntax: self.choice("syntax")?,
            indent: self.parsed("indent")?,
            width: self.parsed("width")?,
            max_depth: self.parsed("max-depth")?,
        })
    }

    pub fn converting(&self) -> Result<Converting> {
        Ok(Converting {
            reading: self.reading()?,
            writing: self.writing()?,
            to: self.choice("to")?,
            verify: self.is_on("verify"),
            stream: self.is_on("stream"),
        })
    }

    pub fn formatting(&self) -> Result<Formatting> {
        Ok(Formatting {
            tolerance: self.tolerance(),
            writing: self.writing()?,
            structure: self.choice("structure")?,
            drop: self.list("drop", choose)?,
        })
    }

    pub fn merging(&self) -> Result<Merging> {
        Ok(Merging {
            tolerance: self.tolerance(),
            profile: self.profile(),
            marker_size: self.parsed("marker-size")?,
            ours_label: self.text("ours-label"),
            theirs_label: self.text("theirs-label"),
            conflicts: self.choice("conflicts")?,
            is_for_git: false,
        })
    }
}

fn wrong(flag: &'static str, error: impl Display) -> Message {
    Message::new(
        Kind::Options,
        Phrase::new(format!("{{}} has a wrong value: {error}"), [Mention::Name(flag)]),
    )
}
