//! The settings of the nearest `rdf-unparse.toml`, with the options on top.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use serde::Deserialize;
use serde::de::{self, Deserializer};
use toml::Spanned;

use crate::api::message::{Kind, Message, Phrase, Result, Warn};
use crate::api::operations::formatter;
use crate::api::options::{
    self, Choices, Formatting, INDENT, Indent, MAX_DEPTH, ProfileSource, Writing, range_warning,
};
use crate::profile::decode_toml;
use crate::{Location, Redundancy, Rule, Structure, Unparser};

const FILE_NAME: &str = "rdf-unparse.toml";

/// How to format the files that one settings file governs.
#[derive(Debug)]
pub struct Settings {
    pub unparser: Unparser,
    /// The profile that the file names, as an option would.
    pub profile: Option<ProfileSource>,
    /// About the settings file.
    pub warnings: Vec<Message>,
    /// Whether the Turtle in a folder is formatted too.
    pub takes_turtle: bool,
    excluded: Gitignore,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            unparser: formatter(),
            profile: None,
            warnings: Vec::new(),
            takes_turtle: false,
            excluded: Gitignore::empty(),
        }
    }
}

impl Settings {
    /// The settings file in this absolute path's folder, or in the nearest one above.
    pub fn find(path: &Path) -> Option<PathBuf> {
        path.ancestors().skip(1).map(|folder| folder.join(FILE_NAME)).find(|file| file.is_file())
    }

    /// The settings for the file at this path, which need not exist.
    pub fn governing(path: &Path) -> Result<Self> {
        Self::of_file(Self::find(&absolute(path)).as_deref())
    }

    /// The settings in this file, or else the defaults.
    pub fn of_file(file: Option<&Path>) -> Result<Self> {
        match file {
            Some(path) => Self::read(path).map_err(|message| message.in_file(path.display()).in_options()),
            None => Ok(Self::default()),
        }
    }

    /// The options win over the file.
    pub fn load(file: Option<&Path>, options: &Formatting) -> Result<Self> {
        let settings = Self::of_file(file)?;
        Ok(Self { unparser: options.apply(settings.unparser)?, ..settings })
    }

    /// The profile for a merge of the file at this path. The settings may have conflicts of their own by
    /// then, and that must not stop it.
    pub fn profile_for_merging(path: &Path, warn: Warn<'_>) -> Option<ProfileSource> {
        match Self::governing(path) {
            Ok(settings) => settings.profile,
            Err(message) => {
                warn(message.with_kind(Kind::Warning));
                warn(Message::warning("the merge goes on without the settings"));
                None
            }
        }
    }

    /// How `fmt` treats the file at this path. Under settings that are broken, no file passes for formatted.
    pub fn formatter_for(path: Option<&Path>) -> Unparser {
        path.and_then(|path| Self::governing(path).ok()).unwrap_or_default().unparser
    }

    fn read(path: &Path) -> Result<Self> {
        let file = SettingsFile::read(path)?;
        Ok(Self {
            unparser: file.formatting()?.apply(formatter())?,
            profile: file.profile(),
            warnings: file.warnings(),
            takes_turtle: file.keys.turtle,
            excluded: file.excluded()?,
        })
    }

    pub fn excludes(&self, path: &Path) -> bool {
        path.starts_with(self.excluded.path())
            && self.excluded.matched_path_or_any_parents(path, false).is_ignore()
    }
}

/// The file itself may be a link, or may not exist, so only its folder is resolved.
pub fn absolute(path: &Path) -> PathBuf {
    let folder = super::folder(path);
    let folder =
        folder.canonicalize().or_else(|_| std::path::absolute(folder)).unwrap_or_else(|_| folder.to_owned());
    folder.join(path.file_name().unwrap_or_default())
}

/// The keys of `rdf-unparse.toml`. They are those of the flags.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Keys {
    structure: Option<Named<Structure>>,
    drop: Vec<Named<Redundancy>>,
    profile: Option<String>,
    prefixes: BTreeMap<String, String>,
    enable: Vec<Spanned<String>>,
    disable: Vec<Spanned<String>>,
    indent: Option<Spanned<IndentKey>>,
    width: Option<usize>,
    max_depth: Option<Spanned<usize>>,
    exclude: Vec<Spanned<String>>,
    turtle: bool,
}

/// A value that goes by the name that its option gives it.
#[derive(Clone, Copy, Debug)]
struct Named<T>(T);

impl<'de, T: Choices> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        options::choose(&String::deserialize(deserializer)?).map(Self).map_err(de::Error::custom)
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(untagged, expecting = "expected a number of spaces, or \"tab\"")]
enum IndentKey {
    Spaces(usize),
    Tab(TabWord),
}

#[derive(Clone, Copy, Debug, Deserialize)]
enum TabWord {
    #[serde(rename = "tab")]
    Tab,
}

impl IndentKey {
    fn indent(self) -> Indent {
        match self {
            Self::Spaces(spaces) => Indent::Spaces(spaces),
            Self::Tab(TabWord::Tab) => Indent::Tab,
        }
    }
}

/// One `rdf-unparse.toml`. Its text is kept to show where a mistake is.
struct SettingsFile<'a> {
    path: &'a Path,
    text: String,
    keys: Keys,
}

impl<'a> SettingsFile<'a> {
    fn read(path: &'a Path) -> Result<Self> {
        let bytes = std::fs::read(path)
            .map_err(|error| Message::error(format_args!("the settings cannot be read: {error}")))?;
        let text = decode_toml(&bytes).map_err(|location| {
            Message::error("this file is not in UTF-8, as TOML has to be")
                .at(location)
                .help("save it as UTF-8")
        })?;
        let keys = toml::from_str(&text).map_err(|error| {
            Message::error(error.message()).at(error.span().map(|span| Location::of(&text, span.start)))
        })?;
        Ok(Self { path, text, keys })
    }

    /// The paths in the file are relative to this.
    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(self.path)
    }

    fn locate(&self, span: Range<usize>) -> Location {
        Location::of(&self.text, span.start)
    }

    /// The options that say the same as the file.
    fn formatting(&self) -> Result<Formatting> {
        let keys = &self.keys;
        let writing = Writing {
            profile: self.profile(),
            prefixes: keys.prefixes.clone().into_iter().collect(),
            enable: self.rules(&keys.enable)?,
            disable: self.rules(&keys.disable)?,
            indent: keys.indent.as_ref().map(|key| key.get_ref().indent()),
            width: keys.width,
            max_depth: keys.max_depth.clone().map(Spanned::into_inner),
            ..Writing::default()
        };
        let drop = keys.drop.iter().map(|own| own.0).collect();
        Ok(Formatting { writing, structure: keys.structure.map(|own| own.0), drop, ..Formatting::default() })
    }

    fn profile(&self) -> Option<ProfileSource> {
        let name = self.keys.profile.as_ref()?;
        let in_folder = || self.folder().join(name).display().to_string();
        Some(ProfileSource::Named(if name.ends_with(".toml") { in_folder() } else { name.clone() }))
    }

    fn rules(&self, names: &[Spanned<String>]) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        for name in names {
            let rule = name.get_ref().parse();
            rules.push(rule.map_err(|error| Message::error(error).at(self.locate(name.span())))?);
        }
        Ok(rules)
    }

    fn warnings(&self) -> Vec<Message> {
        let spaces = self
            .keys
            .indent
            .as_ref()
            .and_then(|indent| Some(Spanned::new(indent.span(), indent.get_ref().indent().spaces()?)));
        let indent = self.range_warning("indent", spaces.as_ref(), INDENT);
        let depth = self.range_warning("max-depth", self.keys.max_depth.as_ref(), MAX_DEPTH);
        indent.into_iter().chain(depth).collect()
    }

    fn range_warning(
        &self,
        key: &str,
        number: Option<&Spanned<usize>>,
        range: RangeInclusive<usize>,
    ) -> Option<Message> {
        let number = number?;
        let warning = range_warning(Phrase::from(key), *number.get_ref(), range)?;
        Some(warning.at(self.locate(number.span())).in_file(self.path.display()))
    }

    fn excluded(&self) -> Result<Gitignore> {
        let mut patterns = GitignoreBuilder::new(self.folder());
        for pattern in &self.keys.exclude {
            if let Err(error) = patterns.add_line(None, pattern.get_ref()) {
                return Err(Message::error(error).at(self.locate(pattern.span())));
            }
        }
        patterns.build().map_err(Message::error)
    }
}
