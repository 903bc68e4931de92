//! What the name of an output file promises about its content.

use std::path::Path;

use crate::arguments::Target;
use crate::input;
use crate::message::{Message, Result};
use crate::packing::{Archive, Packing};

/// The format that the name asks for. A name that says nothing gets RDF/XML.
pub fn target(path: &Path) -> Result<Target> {
    let (format, near) = match input::extension(path).as_str() {
        "ttl" | "turtle" => return Ok(Target::Turtle),
        "nt" | "ntriples" => return Ok(Target::NTriples),
        "nq" | "nquads" => ("N-Quads", Some("ntriples")),
        "trig" => ("TriG", Some("turtle")),
        "n3" => ("Notation3", Some("turtle")),
        "jsonld" | "json-ld" => ("JSON-LD", None),
        "json" | "jsonl" | "ndjson" | "rj" => ("JSON", None),
        "yaml" | "yml" | "yamlld" => ("YAML", None),
        "html" | "htm" | "xhtml" => ("HTML", None),
        "svg" => ("SVG", None),
        "trix" => ("TriX", None),
        "hdt" => ("HDT", None),
        "jelly" => ("Jelly", None),
        "owx" => ("OWL/XML", None),
        "ofn" => ("OWL's functional syntax", None),
        "omn" => ("OWL's Manchester syntax", None),
        "obo" => ("the OBO format", None),
        "csv" | "tsv" => ("a table", None),
        "dot" => ("a Graphviz drawing", None),
        _ => return Ok(Target::RdfXml),
    };
    let message =
        Message::error(format_args!("the name promises {format}, which rdf-unparse does not write"))
            .in_file(path.display())
            .help("end the name in .rdf, .ttl or .nt, or choose the format with --to");
    Err(match near {
        Some(near) => message.help(format_args!("what --to {near} writes is also valid {format}")),
        None => message,
    })
}

/// The compression that the name asks for.
pub fn packing(path: &Path) -> Result<Option<Packing>> {
    let inner = input::extension(path);
    if Archive::has_extension(&inner) {
        return Err(Message::error(format_args!(
            "the name promises a .{inner} file, which rdf-unparse does not write"
        ))
        .in_file(path.display())
        .help("end the name in .gz, .bz2 or .xz alone, or pipe the output into the program that packs it"));
    }
    Ok(path.extension().and_then(|extension| Packing::of_extension(extension.to_str()?)))
}
