//! The options of writing: from flags, and for `fmt` also from the nearest `rdf-unparse.toml`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use rdf_unparse::{Profile, Rule, Syntax, Unparser};
use serde::Deserialize;
use toml::Spanned;

use crate::arguments::{Version, Writing};
use crate::message::{Message, Place, Result};

const FILE_NAME: &str = "rdf-unparse.toml";

impl Writing {
    /// Applies these options on top of the unparser's.
    pub fn apply(&self, mut unparser: Unparser) -> Result<Unparser> {
        unparser = match self.profile.as_deref() {
            None => unparser,
            Some("auto") => unparser.with_auto_profile(),
            Some(file) if file.ends_with(".toml") || file.contains(std::path::is_separator) => unparser
                .with_profile(Profile::from_file(file).map_err(|error| Message::from(error).in_file(file))?),
            Some(name) => unparser.with_profile(
                Profile::named(name)
                    .map_err(|error| Message::from(error).help("auto and a FILE.toml are profiles too"))?,
            ),
        };
        for (name, iri) in &self.prefix {
            unparser = unparser.with_prefix(name, iri)?;
        }
        if let Some(rule) = self.enable.iter().find(|rule| self.disable.contains(rule)) {
            return Err(Message::error(format_args!("the rule {rule} is both enabled and disabled"))
                .help("name it once"));
        }
        if let Some(rule) = self.enable.iter().find(|rule| {
            matches!(rule, Rule::BagId | Rule::AboutEach) && self.syntax != Some(Version::Rdf1999)
        }) {
            return Err(Message::error(format_args!("only the syntax of 1999 has the rule {rule}"))
                .help("add --syntax 1999"));
        }
        let switches = self
            .enable
            .iter()
            .map(|&rule| (rule, true))
            .chain(self.disable.iter().map(|&rule| (rule, false)));
        unparser = switches.fold(unparser, |unparser, (rule, enabled)| unparser.with_rule(rule, enabled));
        unparser = self.indent.into_iter().fold(unparser, Unparser::with_indent);
        unparser = self.width.into_iter().fold(unparser, Unparser::with_width);
        unparser = self.max_depth.into_iter().fold(unparser, Unparser::with_max_depth);
        Ok(match self.syntax {
            None => unparser,
            Some(Version::Rdf1999) => unparser.with_syntax(Syntax::Rdf1999),
            Some(Version::Rdf11) => unparser.with_syntax(Syntax::Rdf11),
            Some(Version::Rdf12) => unparser.with_syntax(Syntax::Rdf12),
        })
    }
}

/// The keys of `rdf-unparse.toml`. They are those of the flags.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct File {
    profile: Option<String>,
    prefixes: BTreeMap<String, String>,
    enable: Vec<Spanned<String>>,
    disable: Vec<Spanned<String>>,
    indent: Option<usize>,
    width: Option<usize>,
    max_depth: Option<usize>,
    exclude: Vec<Spanned<String>>,
}

/// How to format the files that one settings file governs.
#[derive(Debug)]
pub struct Settings {
    pub unparser: Unparser,
    excluded: Gitignore,
}

impl Settings {
    /// The settings file in this absolute path's folder, or in the nearest one above.
    pub fn find(path: &Path) -> Option<PathBuf> {
        path.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
    }

    /// Flags win over the file.
    pub fn load(file: Option<&Path>, flags: &Writing) -> Result<Self> {
        let auto = Unparser::new().with_auto_profile();
        let (unparser, excluded) = match file {
            Some(file) => read(file, auto).map_err(|message| message.in_file(file.display()))?,
            None => (auto, Gitignore::empty()),
        };
        Ok(Self { unparser: flags.apply(unparser)?, excluded })
    }

    pub fn excludes(&self, path: &Path) -> bool {
        path.starts_with(self.excluded.path())
            && self.excluded.matched_path_or_any_parents(path, false).is_ignore()
    }
}

fn read(path: &Path, unparser: Unparser) -> Result<(Unparser, Gitignore)> {
    let text = std::fs::read_to_string(path)
        .map_err(|error| Message::error(format_args!("the settings cannot be read: {error}")))?;
    let text = text.trim_start_matches('\u{FEFF}');
    let place = |span: std::ops::Range<usize>| Place::in_text(text.as_bytes(), span.start, 1);
    let file: File =
        toml::from_str(text).map_err(|error| Message::error(error.message()).at(error.span().map(place)))?;
    let rules = |names: &[Spanned<String>]| -> Result<Vec<Rule>> {
        names
            .iter()
            .map(|name| {
                name.get_ref().parse().map_err(|error| Message::error(error).at(Some(place(name.span()))))
            })
            .collect()
    };
    let folder = path.parent().unwrap_or(path);
    let writing = Writing {
        profile: file
            .profile
            .map(|name| if name.ends_with(".toml") { folder.join(name).display().to_string() } else { name }),
        prefix: file.prefixes.into_iter().collect(),
        enable: rules(&file.enable)?,
        disable: rules(&file.disable)?,
        syntax: None,
        indent: file.indent,
        width: file.width,
        max_depth: file.max_depth,
    };
    let mut excluded = GitignoreBuilder::new(folder);
    for pattern in &file.exclude {
        excluded
            .add_line(None, pattern.get_ref())
            .map_err(|error| Message::error(error).at(Some(place(pattern.span()))))?;
    }
    Ok((writing.apply(unparser)?, excluded.build().map_err(Message::error)?))
}
