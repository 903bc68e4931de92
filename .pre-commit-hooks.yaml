- id: rdf-unparse-fmt
  name: Format RDF/XML
  entry: rdf-unparse fmt
  language: rust
  files: (?i)\.(rdf|owl|rdfs|xmp|daml)$
- id: rdf-unparse-check
  name: Check RDF
  entry: rdf-unparse check --quiet
  language: rust
  files: (?i)\.(rdf|owl|rdfs|xmp|daml|ttl|nt|nq|trig)$
