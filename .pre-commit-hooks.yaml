# Before 3.0.4, pre-commit looks for a hook's changes through textconv, and so misses those of layout.
- id: rdf-unparse-fmt
  name: Format RDF/XML
  entry: rdf-unparse fmt --skip-other-syntaxes
  language: rust
  files: (?i)\.(rdf|owl|rdfs|xmp|daml)$
  minimum_pre_commit_version: 3.0.4
- id: rdf-unparse-fmt-turtle
  name: Format Turtle
  entry: rdf-unparse fmt --turtle --skip-other-syntaxes
  language: rust
  files: (?i)\.ttl$
  minimum_pre_commit_version: 3.0.4
- id: rdf-unparse-check
  name: Check RDF
  entry: rdf-unparse check --quiet --skip-other-syntaxes
  language: rust
  files: (?i)\.(rdf|owl|rdfs|xmp|daml|ttl|nt|nq|trig)$
  minimum_pre_commit_version: 3.0.4

# The same hooks for a command that is installed already, so that nobody needs Rust.
- id: rdf-unparse-fmt-system
  name: Format RDF/XML
  entry: rdf-unparse fmt --skip-other-syntaxes
  language: system
  files: (?i)\.(rdf|owl|rdfs|xmp|daml)$
  minimum_pre_commit_version: 3.0.4
- id: rdf-unparse-fmt-turtle-system
  name: Format Turtle
  entry: rdf-unparse fmt --turtle --skip-other-syntaxes
  language: system
  files: (?i)\.ttl$
  minimum_pre_commit_version: 3.0.4
- id: rdf-unparse-check-system
  name: Check RDF
  entry: rdf-unparse check --quiet --skip-other-syntaxes
  language: system
  files: (?i)\.(rdf|owl|rdfs|xmp|daml|ttl|nt|nq|trig)$
  minimum_pre_commit_version: 3.0.4
