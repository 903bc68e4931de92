- id: rdf-unparse-fmt
  name: Format RDF/XML
  entry: rdf-unparse fmt --skip-other-syntaxes
  language: rust
  files: (?i)\.(rdf|owl|rdfs|xmp|daml)$
- id: rdf-unparse-check
  name: Check RDF
  entry: rdf-unparse check --quiet --skip-other-syntaxes
  language: rust
  files: (?i)\.(rdf|owl|rdfs|xmp|daml|ttl|nt|nq|trig)$

# The same hooks for a command that is installed already, so that nobody needs Rust.
- id: rdf-unparse-fmt-system
  name: Format RDF/XML
  entry: rdf-unparse fmt --skip-other-syntaxes
  language: system
  files: (?i)\.(rdf|owl|rdfs|xmp|daml)$
- id: rdf-unparse-check-system
  name: Check RDF
  entry: rdf-unparse check --quiet --skip-other-syntaxes
  language: system
  files: (?i)\.(rdf|owl|rdfs|xmp|daml|ttl|nt|nq|trig)$
