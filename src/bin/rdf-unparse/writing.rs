//! From the options of writing to the unparser that follows them.

use std::ops::RangeInclusive;
use std::path::Path;

use rdf_unparse::{Parser, Profile, Rule, SourceTree, Syntax, Unparser};

use crate::arguments::{Indent, Version, Writing};
use crate::input::Source;
use crate::message::{Message, Result};

/// The library moves the indent into this range.
pub const INDENT: RangeInclusive<usize> = 0..=16;
/// The library moves the depth of nesting into this range.
pub const MAX_DEPTH: RangeInclusive<usize> = 1..=200;

/// The warning for the number of an option, if it is out of its range.
pub fn range_warning(option: &str, given: usize, range: RangeInclusive<usize>) -> Option<Message> {
    if range.contains(&given) {
        return None;
    }
    let (least, most) = range.into_inner();
    let used = given.clamp(least, most);
    Some(Message::warning(format_args!("{option} goes from {least} to {most}, so {given} counts as {used}")))
}

impl Writing {
    /// One for each flag that is out of range.
    pub fn warnings(&self) -> impl Iterator<Item = Message> {
        let indent =
            self.indent.and_then(Indent::spaces).and_then(|spaces| range_warning("--indent", spaces, INDENT));
        let depth = self.max_depth.and_then(|nodes| range_warning("--max-depth", nodes, MAX_DEPTH));
        indent.into_iter().chain(depth)
    }

    /// Applies these options on top of the unparser's.
    pub fn apply(&self, mut unparser: Unparser) -> Result<Unparser> {
        match self.profile.as_deref() {
            Some("auto") => unparser = unparser.with_auto_profile(),
            Some(name) => unparser = unparser.with_profile(load_profile(name)?),
            None => {}
        }
        if let Some(sample) = &self.like {
            unparser = unparser.with_profile(learn_from(sample, |tree| tree.profile())?);
        }
        for (name, iri) in &self.prefix {
            unparser = unparser.with_prefix(name, iri)?;
        }
        self.check_rules()?;
        for &rule in &self.enable {
            unparser = unparser.with_rule(rule, true);
        }
        for &rule in &self.disable {
            unparser = unparser.with_rule(rule, false);
        }
        match self.indent {
            Some(Indent::Spaces(spaces)) => unparser = unparser.with_indent(spaces),
            Some(Indent::Tab(_)) => unparser = unparser.with_tabs(),
            None => {}
        }
        if let Some(characters) = self.width {
            unparser = unparser.with_width(characters);
        }
        if let Some(nodes) = self.max_depth {
            unparser = unparser.with_max_depth(nodes);
        }
        if let Some(version) = self.syntax {
            unparser = unparser.with_syntax(version.into());
        }
        Ok(unparser)
    }

    /// Refuses a switch that could have no effect.
    fn check_rules(&self) -> Result<()> {
        for rule in &self.enable {
            if self.disable.contains(rule) {
                let text = format!("the rule {rule} is both enabled and disabled");
                return Err(Message::error(text).help("name it once"));
            }
            let needs_1999 = matches!(rule, Rule::BagId | Rule::AboutEach);
            if needs_1999 && self.syntax != Some(Version::Rdf1999) {
                let text = format!("only the syntax of 1999 has the rule {rule}");
                return Err(Message::error(text).help("add --syntax 1999"));
            }
        }
        Ok(())
    }
}

/// A built-in profile, or one from a file.
pub fn load_profile(name: &str) -> Result<Profile> {
    let is_file = name.ends_with(".toml") || name.contains(std::path::is_separator);
    if is_file {
        Profile::from_file(name).map_err(|error| Message::from(error).in_file(name))
    } else {
        Profile::named(name)
            .map_err(|error| Message::from(error).help("auto and a FILE.toml are profiles too"))
    }
}

/// Reads a sample. No flag applies to it, so that its profile is the same in each command.
pub fn learn_from<T>(sample: &Path, learn: impl FnOnce(&SourceTree<'_>) -> T) -> Result<T> {
    let source = Source::open(sample)?;
    let name = source.name.clone();
    if source.is_other_syntax() {
        let message = Message::error("this is not RDF/XML, so it has no shape to follow").in_file(name);
        return Err(message.help("give --like an RDF/XML file that your reader accepts"));
    }
    let bytes = source.into_bytes()?;
    let tree = SourceTree::parse(Parser::new(), &bytes);
    Ok(learn(&tree.map_err(|error| Message::from(error).in_file(name).without_lossy_help())?))
}

impl From<Version> for Syntax {
    fn from(version: Version) -> Self {
        match version {
            Version::Rdf1999 => Self::Rdf1999,
            Version::Rdf11 => Self::Rdf11,
            Version::Rdf12 => Self::Rdf12,
        }
    }
}
