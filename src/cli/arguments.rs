//! The command line.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::{progress, terminal};
use crate::api::options::{self, Choices, Indent, ProfileSource};
use crate::api::{File, Message, disk};
use crate::{ConflictStyle, Format, OutputFormat, Redundancy, Rule, Structure, Syntax};

const EXAMPLES: &str = "\
Examples:
  rdf-unparse data.ttl -o data.rdf         Turtle to readable RDF/XML
  rdf-unparse pumps.ttl --profile owl      an ontology, as Protégé users know it
  rdf-unparse page.html                    a page's RDFa
  rdf-unparse fmt .                        format the RDF/XML files of a repository
  rdf-unparse update mills.owl new.ttl     change only the lines that differ

Exit status: 0 done; 1 the answer is no (--check, check, diff, merge); 2 an error.";

/// Writes RDF as RDF/XML that a person can read: lossless, readable, stable, linear
#[derive(Debug, Parser)]
#[command(name = "rdf-unparse", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_conflicts_with_subcommands = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub convert: Convert,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Format RDF/XML and Turtle files in place, keeping all that their readers may depend on
    Fmt(Fmt),
    /// Make an RDF/XML or Turtle file hold the graph of other files, changing as few lines as possible
    Update(Update),
    /// Merge two versions of an RDF/XML or Turtle file, as graphs
    Merge(Merge),
    /// Make git merge and compare the RDF files of this repository as graphs
    SetupGit(SetupGit),
    /// Report every problem with its position, and count the triples
    Check(Check),
    /// Compare the graphs of two files, two folders, or two revisions in git
    Diff(Diff),
    /// Print a file's graph as Turtle for git's diffs, or the file itself if it cannot be read
    Textconv {
        /// The file; - is standard input
        #[arg(allow_hyphen_values = true)]
        file: PathBuf,
    },
    /// Show which rules fire, and why others do not
    Explain(Explain),
    /// List the built-in profiles, or print one as TOML
    Profiles {
        /// The profile to print
        name: Option<String>,
        /// Print the profile that this RDF/XML file follows, or those in this folder; it may be repeated
        #[arg(long, value_name = "SAMPLE", conflicts_with = "name")]
        like: Vec<PathBuf>,
    },
    /// Print the combined rules of the RDF/A draft of 2004 as XML
    #[command(name = "rdfa-2004-rules")]
    Rdfa2004Rules,
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Debug, Args)]
pub struct Convert {
    /// Files to merge; none or - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write to this file, replacing it only when the new one is whole; .gz, .bz2 and .xz compress
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The output's format [default: by the name of OUT, else rdfxml]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = choice::<OutputFormat>())]
    pub to: Option<OutputFormat>,
    /// Read the output back and compare the graphs before writing anything
    #[arg(long)]
    pub verify: bool,
    /// Write RDF/XML while reading, in flat memory and in the input's order
    #[arg(long)]
    pub stream: bool,
    #[command(flatten)]
    pub loss: Loss,
    #[command(flatten)]
    pub verbosity: Verbosity,
    /// What rapper calls --from. It is here to say so.
    #[arg(short = 'i', long = "input", hide = true, value_name = "FORMAT")]
    pub rapper_input: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Debug, Args)]
#[command(mut_arg("quiet", |flag| flag.help("Print no warnings and no progress, and with --check only the names of files")))]
pub struct Fmt {
    /// Files and folders; - formats standard input to standard output
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Change nothing: print a diff, and exit 1 if there is one
    #[arg(long)]
    pub check: bool,
    /// keep changes only white space; rewrite writes the RDF anew; auto rewrites ontologies and
    /// thesauri, or if a profile or rule is named [default: auto]
    #[arg(long, value_name = "MODE", value_parser = choice::<Structure>())]
    pub structure: Option<Structure>,
    /// Leave this out of a file that is rewritten
    #[arg(long, value_name = "WHAT,…", value_delimiter = ',', value_parser = choice::<Redundancy>())]
    pub drop: Vec<Redundancy>,
    /// Take the Turtle files in a folder too
    #[arg(long)]
    pub turtle: bool,
    /// The file that standard input stands for, to find its settings
    #[arg(long, value_name = "PATH")]
    pub stdin_path: Option<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub verbosity: Verbosity,
    #[command(flatten)]
    pub tolerance: Tolerance,
    #[command(flatten)]
    pub writing: Writing,
}

#[derive(Debug, Args)]
#[command(mut_arg("lossy", |flag| flag.help("Go on past what cannot be read in the sources, and report it")))]
pub struct Update {
    /// The RDF/XML, Turtle or N-Triples file to change; - goes from standard input to standard output
    pub file: PathBuf,
    /// Files in any format, which together hold the new graph; - is standard input
    #[arg(value_name = "SOURCE", required_unless_present_any = ["add", "remove"])]
    pub sources: Vec<PathBuf>,
    /// Add the statements of this file; it may be repeated, and needs no SOURCE
    #[arg(long, value_name = "SOURCE")]
    pub add: Vec<PathBuf>,
    /// Remove the statements of this file, before any are added; it may be repeated, and needs no SOURCE
    #[arg(long, value_name = "SOURCE")]
    pub remove: Vec<PathBuf>,
    /// A literal that is only respelt, such as 01 to 1, is no change
    #[arg(long)]
    pub by_value: bool,
    /// Write the result to this file, and leave FILE as it is
    #[arg(short, long, value_name = "OUT", conflicts_with = "check")]
    pub output: Option<PathBuf>,
    /// Change nothing: print a diff, and exit 1 if there is one
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub loss: Loss,
    #[command(flatten)]
    pub verbosity: Verbosity,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Debug, Args)]
pub struct Merge {
    /// The common ancestor; an empty file if there is none
    pub base: PathBuf,
    /// Our version, which gets the result
    pub ours: PathBuf,
    /// Their version
    pub theirs: PathBuf,
    /// Write the result to this file, and leave OURS as it is; - is standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// The file that the three stand for, to name it and to find its settings (git's %P)
    #[arg(long, value_name = "PATH")]
    pub path: Option<PathBuf>,
    /// The length of the conflict markers (git's %L)
    #[arg(long, value_name = "N", default_value_t = 7)]
    pub marker_size: usize,
    /// The name of our side in the markers (git's %X) [default: ours]
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub ours_label: Option<String>,
    /// The name of their side (git's %Y) [default: theirs]
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub theirs_label: Option<String>,
    /// Settle each conflict for our side
    #[arg(long = "ours", conflicts_with = "takes_theirs")]
    pub takes_ours: bool,
    /// Settle each conflict for their side
    #[arg(long = "theirs")]
    pub takes_theirs: bool,
    /// Show the base's lines in each conflict too [default: if git's merge.conflictStyle asks for it]
    #[arg(long)]
    pub diff3: bool,
    /// The profile that says which properties have only one value [default: by the settings, else default]
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    #[command(flatten)]
    pub verbosity: Verbosity,
    #[command(flatten)]
    pub tolerance: Tolerance,
}

#[derive(Debug, Args)]
pub struct SetupGit {
    /// The files to set it up for, as in .gitattributes [default: *.rdf *.owl *.rdfs *.daml *.ttl]
    #[arg(value_name = "PATTERN")]
    pub patterns: Vec<String>,
    /// Write the attributes to .git/info/attributes, which is not committed, and not to .gitattributes
    #[arg(long)]
    pub private: bool,
    /// Set up merging alone, so that diffs, patches and blame stay git's own
    #[arg(long)]
    pub no_textconv: bool,
}

#[derive(Debug, Args)]
#[command(mut_arg("quiet", |flag| flag.help("Print errors only")))]
pub struct Check {
    /// Files and folders to check; none or - is standard input
    #[arg(value_name = "PATH")]
    pub files: Vec<PathBuf>,
    /// json suits a program, and github gives annotations in GitHub Actions
    #[arg(long, value_name = "FORMAT", default_value = "text", ignore_case = true)]
    pub format: CheckFormat,
    #[command(flatten)]
    pub selection: Selection,
    #[command(flatten)]
    pub verbosity: Verbosity,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum CheckFormat {
    #[default]
    Text,
    Json,
    Github,
}

#[derive(Debug, Args)]
#[command(mut_arg("lossy", |flag| flag.help("Go on past what cannot be read, and report it")))]
pub struct Diff {
    /// The old and the new file or folder; /dev/null is the empty graph. With --git, revisions and paths
    #[arg(value_name = "A B")]
    pub inputs: Vec<OsString>,
    #[arg(last = true, hide = true)]
    pub paths: Vec<OsString>,
    /// Review what `git diff` shows for the same revisions and paths, such as main...HEAD
    #[arg(long)]
    pub git: bool,
    /// With --git, review the index in place of the work tree
    #[arg(long, visible_alias = "staged", requires = "git")]
    pub cached: bool,
    /// Take further labels from this file or folder; it may be repeated
    #[arg(long, value_name = "PATH")]
    pub labels: Vec<PathBuf>,
    /// Give all of the Markdown, even past the 65,536 characters of a comment on GitHub
    #[arg(long)]
    pub full: bool,
    /// markdown suits a pull request, and json a program
    #[arg(long, value_name = "FORMAT", default_value = "text", ignore_case = true)]
    pub format: DiffFormat,
    #[command(flatten)]
    pub loss: Loss,
    #[command(flatten)]
    pub verbosity: Verbosity,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Debug, Args)]
#[command(mut_arg("lossy", |flag| flag.help("Go on past what cannot be read or written")))]
pub struct Explain {
    /// The file; none or - is standard input
    pub file: Option<PathBuf>,
    /// Only this node, and the blank nodes under it
    #[arg(long, value_name = "IRI")]
    pub subject: Option<String>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    /// Follow the rdf-unparse.toml that applies to the file, and recognise its profile, as fmt does
    #[arg(long)]
    pub settings: bool,
    #[command(flatten)]
    pub loss: Loss,
    #[command(flatten)]
    pub verbosity: Verbosity,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub writing: Writing,
}

// The groups of flags that several commands share. A doc comment on one would end up in the help.

#[derive(Clone, Copy, Debug, Args)]
pub struct Threads {
    /// How many threads share the work; the result is always the same [default: one for each core]
    #[arg(long = "threads", value_name = "N", global = true, display_order = 100)]
    pub count: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, Debug, Args)]
pub struct Loss {
    /// Go on past what cannot be read or written, and report each kind of change
    #[arg(long)]
    pub lossy: bool,
}

#[derive(Clone, Copy, Debug, Default, Args)]
pub struct Selection {
    /// Pass over a named file in another syntax, such as OWL/XML, as if it were in a folder
    #[arg(long)]
    pub skip_other_syntaxes: bool,
}

#[derive(Clone, Copy, Debug, Args)]
pub struct Verbosity {
    /// Print no warnings and no progress
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// The input's format [default: by its name, else by its content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = choice::<Format>())]
    pub from: Option<Format>,
    /// The base for relative IRIs, where the input states none
    #[arg(long, value_name = "IRI")]
    pub base: Option<String>,
    /// Of a dataset, read only this graph; "default" is the default graph
    #[arg(long, value_name = "IRI")]
    pub graph: Option<String>,
    /// A local copy of the JSON-LD context with this IRI
    #[arg(long, value_name = "IRI=FILE", value_parser = context)]
    pub context: Vec<(String, PathBuf)>,
    /// Give every RDF/XML description a bag of its reified statements
    #[arg(long)]
    pub bag_all: bool,
    #[command(flatten)]
    pub tolerance: Tolerance,
}

#[derive(Clone, Debug, Args)]
#[command(next_help_heading = "Reading")]
pub struct Tolerance {
    /// Follow the specification to the letter
    #[arg(long)]
    pub strict: bool,
    /// Lift the limits on depth, value size and expansion, for input that you trust
    #[arg(long)]
    pub no_limits: bool,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Writing RDF/XML")]
pub struct Writing {
    /// A built-in profile, a FILE.toml, or auto [default: auto for fmt, owl for -o NAME.owl, else default]
    #[arg(long, value_name = "NAME")]
    pub profile: Option<String>,
    /// Write in the shape of this RDF/XML file, or of those in this folder; it may be repeated
    #[arg(long, value_name = "SAMPLE", conflicts_with = "profile")]
    pub like: Vec<PathBuf>,
    /// Name a namespace; with no NAME it is the default one
    #[arg(long, value_name = "NAME=IRI", value_parser = prefix)]
    pub prefix: Vec<(String, String)>,
    /// Switch rules on
    #[arg(long, value_name = "RULE,…", value_delimiter = ',')]
    pub enable: Vec<Rule>,
    /// Switch rules off; `rdf-unparse profiles default` lists them all
    #[arg(long, value_name = "RULE,…", value_delimiter = ',')]
    pub disable: Vec<Rule>,
    /// Keep to this version of the syntax [default: 1.1, or 1.2 where the graph needs it]
    #[arg(long, value_name = "VERSION", value_parser = choice::<Syntax>())]
    pub syntax: Option<Syntax>,
    /// Spaces for each level, up to 16, or "tab" [default: 2]
    #[arg(long, value_name = "N", value_parser = str::parse::<Indent>)]
    pub indent: Option<Indent>,
    /// A wider tag gets one attribute a line [default: 100]
    #[arg(long, value_name = "N")]
    pub width: Option<usize>,
    /// How many nodes deep to nest, from 1 to 200 [default: 20]
    #[arg(long, value_name = "N")]
    pub max_depth: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum DiffFormat {
    Text,
    #[value(alias = "md")]
    Markdown,
    Json,
}

fn choice<T: Choices + Send + Sync>() -> impl TypedValueParser<Value = T> {
    let values = T::NAMES.iter().map(|(names, _)| PossibleValue::new(names[0]).aliases(&names[1..]));
    PossibleValuesParser::new(values).try_map(|name| options::choose(&name.to_lowercase()))
}

fn prefix(text: &str) -> Result<(String, String), &'static str> {
    let (name, iri) = text.split_once('=').ok_or("write it like ex=http://example.org/ns#")?;
    Ok((name.trim_end_matches(':').to_owned(), iri.to_owned()))
}

/// An IRI is likelier to hold a `=` than the name of a file is.
fn context(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (iri, file) =
        text.rsplit_once('=').ok_or("write it like https://example.org/context=context.jsonld")?;
    Ok((iri.trim_matches(['<', '>']).to_owned(), file.into()))
}

/// The file that an argument names. `-` is standard input.
pub fn input(path: &Path) -> File {
    output(path).map_or_else(File::standard_input, File::at).watched(progress::advance)
}

/// The path that an argument names, unless that is `-`.
pub fn output(path: &Path) -> Option<&Path> {
    Some(path).filter(|&path| path != Path::new("-"))
}

pub fn samples(paths: &[PathBuf]) -> Vec<File> {
    disk::samples(paths.iter().map(|path| input(path)))
}

pub fn or_standard_input(files: &[PathBuf]) -> Vec<&Path> {
    if files.is_empty() { vec![Path::new("-")] } else { files.iter().map(PathBuf::as_path).collect() }
}

impl Verbosity {
    /// Prints a warning, unless the user wants quiet.
    pub fn warn(self, warning: Message) {
        if !self.quiet {
            terminal::tell(&warning);
        }
    }
}

impl Tolerance {
    fn options(&self) -> options::Tolerance {
        options::Tolerance { strict: self.strict, no_limits: self.no_limits }
    }
}

impl Reading {
    pub fn options(&self, lossy: bool) -> options::Reading {
        options::Reading {
            from: self.from,
            base: self.base.clone(),
            graph: self.graph.clone(),
            contexts: self.context.iter().map(|(iri, path)| (iri.clone(), input(path))).collect(),
            bag_all: self.bag_all,
            lossy,
            tolerance: self.tolerance.options(),
        }
    }
}

impl Writing {
    pub fn options(&self) -> options::Writing {
        options::Writing {
            profile: self.profile.clone().map(ProfileSource::Named),
            like: samples(&self.like),
            prefixes: self.prefix.clone(),
            enable: self.enable.clone(),
            disable: self.disable.clone(),
            syntax: self.syntax,
            indent: self.indent,
            width: self.width,
            max_depth: self.max_depth,
        }
    }
}

impl Convert {
    pub fn options(&self) -> options::Converting {
        let (reading, writing) = (self.reading.options(self.loss.lossy), self.writing.options());
        options::Converting { reading, writing, to: self.to, verify: self.verify, stream: self.stream }
    }
}

impl Fmt {
    pub fn options(&self) -> options::Formatting {
        options::Formatting {
            tolerance: self.tolerance.options(),
            writing: self.writing.options(),
            structure: self.structure,
            drop: self.drop.clone(),
        }
    }
}

impl Merge {
    pub fn options(&self) -> options::Merging {
        // Before version 2.44, git has no labels to give, and leaves their placeholders as they are.
        let label = |given: &Option<String>| given.clone().filter(|label| label != "%X" && label != "%Y");
        options::Merging {
            tolerance: self.tolerance.options(),
            profile: self.profile.clone().map(ProfileSource::Named),
            marker_size: Some(self.marker_size),
            ours_label: label(&self.ours_label),
            theirs_label: label(&self.theirs_label),
            conflicts: match self {
                Self { takes_ours: true, .. } => Some(ConflictStyle::Ours),
                Self { takes_theirs: true, .. } => Some(ConflictStyle::Theirs),
                _ => self.diff3.then_some(ConflictStyle::Diff3),
            },
            is_for_git: self.path.is_some(),
        }
    }
}
