//! The main job: any RDF in, and readable RDF/XML or a flat format out.

use std::io::{IsTerminal, Write};
use std::path::Path;

use clap::CommandFactory;
use rdf_unparse::Document;
use rdf_unparse::oxrdf::{Triple, TripleRef};

use crate::arguments::{Arguments, Convert, Target};
use crate::input::{self, Options, Reader};
use crate::message::{self, Message, Result};
use crate::output::flat::{Legaliser, Obstacle, TurtleWriter, Unwritable};
use crate::output::{self, Statements};
use crate::{Status, progress};

pub fn run(arguments: &Convert) -> Result<Status> {
    catch_rapper_habits(arguments)?;
    if arguments.files.is_empty() && std::io::stdin().is_terminal() {
        message::say(&Arguments::command().render_help().to_string());
        return Ok(Status::Failed);
    }
    let path = arguments.output.as_deref().filter(|path| !input::is_standard_input(path));
    let packing = path.map_or(Ok(None), output::name::packing)?;
    let target = match (arguments.to, path) {
        (Some(target), _) => target,
        (None, Some(path)) => output::name::target(path)?,
        (None, None) => Target::RdfXml,
    };
    let unparser = super::unparser(&arguments.reading, &arguments.writing, arguments.loss.lossy)?;
    arguments.verbosity.warn(arguments.writing.warnings());
    let unparser = if arguments.verify { unparser.verified() } else { unparser };
    let files = input::or_standard_input(&arguments.files);
    let needs_base = matches!(target, Target::NTriples | Target::Statements);
    let options =
        Options { needs_base, ..Options::new(&arguments.reading, arguments.loss.lossy, arguments.verbosity) };
    progress::start(arguments.verbosity, input::total_size(files.iter().copied()));

    // The output is opened late, so that a run stopped while it reads leaves no file behind.
    let is_sorted =
        matches!(target, Target::RdfXml | Target::Turtle) || (target == Target::NTriples && arguments.verify);
    let document = is_sorted.then(|| options.document(&files)).transpose()?;
    progress::stage("writing");
    let warnings = output::to(path, packing, |out| match (target, document) {
        (Target::RdfXml, Some(document)) => {
            Ok(unparser.write_document(document, out)?.warnings().iter().map(Message::from).collect())
        }
        (_, Some(document)) => sorted(arguments, target, document, out),
        (Target::NTriples, None) => stream(&files, options, |triple| Ok(writeln!(out, "{triple} .")?)),
        _ if arguments.verify => {
            Err(Message::error("--verify cannot read a listing of statements back").help("leave it out"))
        }
        _ => {
            let mut statements = Statements::default();
            statements.is_lossy = arguments.loss.lossy;
            out.write_all(Statements::HEAD.as_bytes())?;
            let warnings = stream(&files, options, |triple| statements.write(triple, out))?;
            out.write_all(Statements::TAIL.as_bytes())?;
            Ok(warnings.into_iter().chain(statements.warning()).collect())
        }
    })?;
    arguments.verbosity.warn(warnings);
    Ok(Status::Done)
}

/// In rapper, `-i` and `-o` name formats.
fn catch_rapper_habits(arguments: &Convert) -> Result<()> {
    let output = arguments.output.as_deref().and_then(Path::to_str).unwrap_or("");
    let meant = match output {
        "rdfxml-abbrev" | "rdfxml" => Some("readable RDF/XML is the default, so just leave this out"),
        "rdfxml-xmp" => Some("for XMP, use --profile xmp"),
        "rss-1.0" => Some("for RSS 1.0, use --profile rss"),
        "turtle" | "ntriples" | "statements" | "nquads" | "json" | "json-triples" | "dot" | "atom" => {
            Some("the format goes in --to: rdfxml, turtle, ntriples or statements")
        }
        _ => None,
    };
    let input_help = arguments
        .rapper_input
        .as_ref()
        .map(|_| "the input's format goes in --from, and is usually found without it; files need no flag");
    match (meant, input_help) {
        (Some(help), _) => {
            let message =
                Message::error(format_args!("-o names the output file, and {output:?} looks like a format"))
                    .help(help);
            Err(input_help
                .into_iter()
                .fold(message, Message::help)
                .help(format_args!("for a file of that name, write -o ./{output}")))
        }
        (None, Some(help)) => Err(Message::error("there is no option -i").help(help)),
        (None, None) => Ok(()),
    }
}

/// Hands each triple to `write` as it is read, so memory stays flat.
fn stream(
    files: &[&Path],
    options: Options<'_>,
    mut write: impl FnMut(TripleRef<'_>) -> Result<()>,
) -> Result<Vec<Message>> {
    let mut legaliser = Legaliser::default();
    legaliser.is_lossy = options.is_lossy;
    for (file, number) in files.iter().zip(1..) {
        let mut reader = Reader::open(file, options)?;
        if files.len() > 1 {
            legaliser.label_prefix = format!("f{number}_");
        }
        while let Some(result) = reader.next_with(|triple| legaliser.with(triple, &mut write)) {
            result??;
        }
        reader.print_warnings();
    }
    Ok(warnings(&legaliser))
}

/// Turtle or N-Triples in canonical order.
fn sorted(
    arguments: &Convert,
    target: Target,
    document: Document,
    out: &mut dyn Write,
) -> Result<Vec<Message>> {
    let own = document.prefixes().map(|(name, iri)| (name.to_owned(), iri.to_owned()));
    let prefixes: Vec<(String, String)> = arguments.writing.prefix.iter().cloned().chain(own).collect();
    let mut legaliser = Legaliser::default();
    legaliser.allows_relative = target == Target::Turtle;
    legaliser.is_lossy = arguments.loss.lossy;
    let triples = document.into_triples()?;
    if !arguments.verify {
        write_flat(target, &prefixes, triples, &mut legaliser, out)?;
        return Ok(warnings(&legaliser));
    }
    // As for RDF/XML, a lossy output is compared with the repaired graph.
    let triples: Vec<Triple> = if arguments.loss.lossy {
        triples
            .map(|triple| legaliser.with(triple.as_ref(), |legal| Ok(legal.into_owned())))
            .collect::<Result<_>>()?
    } else {
        triples.collect()
    };
    let mut text = Vec::new();
    write_flat(target, &prefixes, triples.iter().cloned(), &mut legaliser, &mut text)?;
    if !output::reads_back(&text, &triples) {
        let message = Message::error("nothing was written, because the output reads back as another graph");
        return Err(match legaliser.changes().next() {
            Some((change, _)) => Message::error(format_args!(
                "nothing was written, because the output reads back as another graph: {change}"
            ))
            .help("correct that in the input, or leave out --verify"),
            None => message.help("this is a bug in rdf-unparse, please report it"),
        });
    }
    out.write_all(&text)?;
    Ok(warnings(&legaliser))
}

fn write_flat(
    target: Target,
    prefixes: &[(String, String)],
    triples: impl Iterator<Item = Triple>,
    legaliser: &mut Legaliser,
    out: &mut dyn Write,
) -> Result<()> {
    if target == Target::Turtle {
        let mut turtle = TurtleWriter::new(prefixes, out);
        for triple in triples {
            legaliser.with(triple.as_ref(), |triple| turtle.write(triple).map_err(Message::from))?;
        }
        turtle.finish()?;
    } else {
        for triple in triples {
            legaliser.with(triple.as_ref(), |triple| writeln!(out, "{triple} .").map_err(Message::from))?;
        }
    }
    Ok(())
}

fn warnings(legaliser: &Legaliser) -> Vec<Message> {
    legaliser.changes().map(|(first, count)| Message::counted_warning(first, *count)).collect()
}

impl From<Unwritable> for Message {
    fn from(error: Unwritable) -> Self {
        let help = match error.obstacle {
            Obstacle::RelativeIri => "give the input a base with --base",
            Obstacle::Host | Obstacle::Language | Obstacle::MissingLanguage => "correct it in the input",
        };
        Self::error(error).help(help).help("--lossy repairs such triples, and reports it")
    }
}
