//! The report on several files: each one's own, the terms that have moved between them, and those that
//! have gone although another file uses them.

use std::fmt::{self, Display, Formatter};

use foldhash::HashMap;

use super::json::{array, null, object, string, strings};
use super::markdown::{Markdown, Topic, code_span};
use super::{Change, Report, Section, summary};
use crate::compare::Difference;
use crate::compare::captions::OuterLabels;
use crate::compare::sides::Both;
use crate::diagnostics::WriteError;
use crate::graph::{Document, Graph};
use crate::turtle::read::TurtleParser;
use crate::turtle::terms::push_escaped;
use crate::util::{IndexMap, counted};

/// A file whose bytes or name have changed.
#[derive(Debug)]
pub(crate) struct ChangedFile {
    /// A file that is added or removed lacks one.
    pub names: Both<Option<String>>,
    /// Or else why it cannot be read.
    pub graphs: Result<Both<Graph>, String>,
}

/// What the new versions of all files do with an IRI.
#[derive(Debug, Default)]
pub(crate) struct Uses {
    pub files: Vec<String>,
    /// Whether one of them gives it a type and a text.
    pub is_defined: bool,
}

/// The changes to the graphs of several files.
#[derive(Debug)]
pub struct Review {
    files: Vec<FileReport>,
    moves: Vec<Move>,
    warnings: Vec<Dangling>,
}

#[derive(Debug)]
struct FileReport {
    names: Both<Option<String>>,
    /// Why it was not compared.
    failure: Option<String>,
    /// For a program, and without the terms that have moved, for a person.
    whole: Report,
    shown: Report,
}

#[derive(Debug)]
struct Move {
    iri: String,
    title: String,
    /// Indices of files.
    files: Both<usize>,
}

/// A term that has gone from a file, and that others still use.
#[derive(Debug)]
struct Dangling {
    iri: String,
    title: String,
    change: &'static str,
    file: usize,
    users: Vec<String>,
}

impl Review {
    pub(crate) fn new(
        changed: &[ChangedFile],
        differences: Vec<Result<Difference, String>>,
        labels: &OuterLabels,
        uses: &HashMap<String, Uses>,
    ) -> Result<Self, WriteError> {
        let file = |(file, difference): (&ChangedFile, Result<Difference, String>)| {
            let whole = difference.as_ref().map(|own| own.report.clone()).unwrap_or_default();
            FileReport { names: file.names.clone(), failure: difference.err(), shown: whole.clone(), whole }
        };
        let files = changed.iter().zip(differences).map(file).collect();
        let mut review = Self { files, moves: Vec::new(), warnings: Vec::new() };
        review.find_moves(changed, labels)?;
        review.find_dangling(uses);
        Ok(review)
    }

    /// A term that one file has lost and another has gained is one line. What has changed in it stands under its new file.
    fn find_moves(&mut self, changed: &[ChangedFile], labels: &OuterLabels) -> Result<(), WriteError> {
        let terms = |change: Change| {
            let sections = self
                .files
                .iter()
                .enumerate()
                .flat_map(|(index, file)| file.whole.sections.iter().map(move |own| (index, own)));
            let shared = sections.filter(move |(_, section)| section.change == change);
            shared.filter_map(|(index, section)| {
                Some((
                    section.iri.as_deref().filter(|iri| crate::model::iri::is_absolute(iri))?,
                    (index, section),
                ))
            })
        };
        let mut added: HashMap<&str, (usize, &Section)> = terms(Change::Added).collect();
        let mut routes: IndexMap<(usize, usize), Vec<Both<&Section>>> = IndexMap::default();
        for (iri, (from, old)) in terms(Change::Removed) {
            if let Some((to, new)) = added.remove(iri) {
                routes.entry((from, to)).or_default().push(Both { old, new });
                self.moves.push(Move {
                    iri: iri.to_owned(),
                    title: new.title.clone(),
                    files: Both { old: from, new: to },
                });
            }
        }
        let mut edits = Vec::new();
        for ((_, to), terms) in routes {
            let document = |side| {
                let statements: Vec<&str> =
                    terms.iter().flat_map(|term| &term[side].statements[side]).map(String::as_str).collect();
                let mut document = Document::new();
                // They are our own, and a tolerant parser reads them.
                let _ =
                    TurtleParser::new().lossy().for_slice(&statements.join("\n")).read_into(&mut document);
                document.origin.prefixes = changed[to]
                    .graphs
                    .as_ref()
                    .map(|own| own.new.origin.prefixes.clone())
                    .unwrap_or_default();
                document
            };
            let Both { old, new } = Both::from_fn(document);
            edits.push((to, Difference::of_graphs(&Difference::graphs(old, new)?, labels)?.report));
        }
        let moved: foldhash::HashSet<(usize, &str)> = self
            .moves
            .iter()
            .flat_map(|own| [(own.files.old, &*own.iri), (own.files.new, &*own.iri)])
            .collect();
        for (index, FileReport { shown, .. }) in self.files.iter_mut().enumerate() {
            shown.sections.retain(|own| !own.iri.as_deref().is_some_and(|iri| moved.contains(&(index, iri))));
        }
        for (to, report) in edits {
            let shown = &mut self.files[to].shown;
            shown.renames.extend(report.renames);
            shown.sections.extend(report.sections);
            shown.sections.sort_by(|a, b| a.sort_key().cmp(&b.sort_key()));
        }
        Ok(())
    }

    fn find_dangling(&mut self, uses: &HashMap<String, Uses>) {
        for (file, FileReport { names, shown, .. }) in self.files.iter().enumerate() {
            let removed = shown.sections.iter().filter(|section| section.change == Change::Removed);
            let removed = removed
                .filter_map(|section| Some((section.iri.as_deref()?, Some(&section.title), "removed")));
            let renamed = shown.renames.iter().flat_map(|own| {
                let title = Some(&own.names.old).filter(|_| own.rename.namespace.is_none());
                own.rename.pairs().map(move |(old, _)| (old, title, "renamed"))
            });
            for (iri, title, change) in removed.chain(renamed) {
                let Some(uses) = uses.get(iri).filter(|uses| !uses.is_defined) else { continue };
                let users: Vec<String> =
                    uses.files.iter().filter(|&own| Some(own) != names.new.as_ref()).cloned().collect();
                let title = title.cloned().unwrap_or_else(|| format!("<{}>", one_line(iri)));
                self.warnings.extend((!users.is_empty()).then(|| Dangling {
                    iri: iri.to_owned(),
                    title,
                    change,
                    file,
                    users,
                }));
            }
        }
    }

    /// Whether all graphs are known to be the same.
    pub fn is_empty(&self) -> bool {
        self.files.iter().all(|file| file.failure.is_none() && file.whole.is_empty())
    }

    fn summary(&self) -> String {
        let count = self.files.iter().filter(|file| !file.whole.is_empty()).count();
        let failures = match self.files.iter().filter(|file| file.failure.is_some()).count() {
            0 => String::new(),
            count => format!("; {} not compared", counted(count, "file")),
        };
        let counts = summary(self.files.iter().map(|file| &file.shown), self.moves.len());
        format!("{}: {counts}{failures}", counted(count, "file"))
    }

    /// `quote` is applied to all that comes from the files.
    fn move_line(&self, own: &Move, quote: impl Fn(&str) -> String) -> String {
        let Both { old, new } = Both::from_fn(|side| {
            quote(&one_line(self.files[own.files[side]].names[side].as_deref().unwrap_or("")))
        });
        format!("moved {} from {old} to {new}", quote(&own.title))
    }

    fn warning_line(&self, own: &Dangling, quote: impl Fn(&str) -> String) -> String {
        /// So many files are named.
        const MOST: usize = 3;
        let mut users: Vec<String> = own.users.iter().take(MOST).map(|name| quote(&one_line(name))).collect();
        users.extend((own.users.len() > MOST).then(|| format!("and {} more", own.users.len() - MOST)));
        let file = quote(&one_line(self.files[own.file].name()));
        format!(
            "warning: {} is {} in {file}, and still used in {}",
            quote(&own.title),
            own.change,
            users.join(", ")
        )
    }

    /// With at most so many bytes.
    pub fn to_markdown(&self, bound: Option<usize>) -> String {
        if self.files.is_empty() {
            return "No RDF file has changed.\n".to_owned();
        }
        let mut markdown = Markdown::new(&self.summary(), bound);
        let file = |file: &FileReport| {
            let outcome = file.outcome(code_span).unwrap_or_else(|| summary([&file.shown], 0));
            format!("{}: {outcome}", file.title(code_span))
        };
        markdown.add_list("", Topic::File, self.files.iter().map(file));
        markdown.add_list(
            "Warnings",
            Topic::Warning,
            self.warnings.iter().map(|own| self.warning_line(own, code_span)),
        );
        markdown.add_list(
            "Moved terms",
            Topic::Moved,
            self.moves.iter().map(|own| self.move_line(own, code_span)),
        );
        for file in &self.files {
            markdown.add_report(&file.title(code_span), &file.shown);
        }
        markdown.finish()
    }

    /// In the stable format that `docs/diff.md` describes.
    pub fn to_json(&self) -> String {
        let optional = |text: &Option<String>| text.as_deref().map_or_else(null, string);
        let file = |file: &FileReport| {
            let own = [
                ("old", optional(&file.names.old)),
                ("new", optional(&file.names.new)),
                ("error", optional(&file.failure)),
            ];
            object(
                own.into_iter()
                    .chain(file.whole.json_members().into_iter().filter(|_| file.failure.is_none())),
            )
        };
        let moved = |own: &Move| {
            let Both { old, new } = Both::from_fn(|side| optional(&self.files[own.files[side]].names[side]));
            object([("iri", string(&own.iri)), ("old", old), ("new", new)])
        };
        let warning = |own: &Dangling| {
            let file = string(self.files[own.file].name());
            object([
                ("iri", string(&own.iri)),
                ("change", string(own.change)),
                ("file", file),
                ("used_in", strings(&own.users)),
            ])
        };
        let review = object([
            ("same", self.is_empty().to_string()),
            ("files", array(self.files.iter().map(file))),
            ("moves", array(self.moves.iter().map(moved))),
            ("warnings", array(self.warnings.iter().map(warning))),
        ]);
        review + "\n"
    }
}

impl Display for Review {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if self.files.is_empty() {
            return Ok(());
        }
        for file in &self.files {
            let outcome = file.outcome(str::to_owned).map_or(String::new(), |outcome| format!(": {outcome}"));
            writeln!(f, "=== {}{outcome}\n", file.title(str::to_owned))?;
            file.shown.write_changes(f)?;
        }
        let moves: Vec<String> = self.moves.iter().map(|own| self.move_line(own, str::to_owned)).collect();
        let warnings: Vec<String> =
            self.warnings.iter().map(|own| self.warning_line(own, str::to_owned)).collect();
        for lines in [moves, warnings].into_iter().filter(|lines| !lines.is_empty()) {
            writeln!(f, "{}\n", lines.join("\n"))?;
        }
        writeln!(f, "{}", self.summary())
    }
}

impl FileReport {
    fn name(&self) -> &str {
        self.names.new.as_deref().or(self.names.old.as_deref()).unwrap_or("")
    }

    fn title(&self, quote: impl Fn(&str) -> String) -> String {
        let note = match &self.names {
            Both { old: None, .. } => " (new)".to_owned(),
            Both { new: None, .. } => " (deleted)".to_owned(),
            Both { old: Some(old), new } if Some(old) != new.as_ref() => {
                format!(" (was {})", quote(&one_line(old)))
            }
            _ => String::new(),
        };
        quote(&one_line(self.name())) + &note
    }

    /// What is to be said of a file that has no changes to show.
    fn outcome(&self, quote: impl Fn(&str) -> String) -> Option<String> {
        match &self.failure {
            Some(why) => Some(format!("not compared: {}", quote(&one_line(why)))),
            None if self.whole.is_empty() => Some("the same graph".to_owned()),
            None => self.shown.is_empty().then(|| "only moved terms".to_owned()),
        }
    }
}

fn one_line(text: &str) -> String {
    let mut line = String::new();
    push_escaped(text, |_| false, &mut line);
    line
}
