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
