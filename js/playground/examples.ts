import mill from "../../examples/mill.ttl?raw";

/** Each has the fields of a link. */
export const EXAMPLES: Record<string, Record<string, string>> = {
  "A windmill": { input: mill },
  "An ontology": {
    profile: "owl",
    input: `@prefix : <http://example.org/mills#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .

<http://example.org/mills> a owl:Ontology .

:drivenBy a owl:ObjectProperty .
:Mill a owl:Class ; rdfs:label "mill"@en .
:Wind a owl:Class .
:Windmill a owl:Class ;
  rdfs:label "windmill"@en, "windmolen"@nl ;
  rdfs:subClassOf :Mill, [
    a owl:Restriction ;
    owl:onProperty :drivenBy ;
    owl:someValuesFrom :Wind
  ] .
`,
  },
  "A loop of blank nodes": {
    input: `@prefix ex: <http://example.org/ns#> .

# A loop cannot be nested, so one of its nodes gets a label.
_:shaft a ex:Shaft ; ex:turns _:wheel .
_:wheel a ex:Wheel ; ex:turns _:stone .
_:stone a ex:Stone ; ex:turns _:shaft .

# A collection cannot hold literals.
ex:north ex:sizes ( "4" "28" ) .
`,
  },
  "JSON-LD": {
    input: `{
  "@context": { "@vocab": "http://example.org/ns#" },
  "@id": "http://example.org/north",
  "@type": "Windmill",
  "name": { "@value": "Noordmolen", "@language": "nl" },
  "sails": { "count": 4, "span": "28 m" }
}
`,
  },
  "A page with RDFa": {
    input: `<!doctype html>
<html lang="en">
  <body vocab="http://example.org/ns#">
    <p resource="http://example.org/north" typeof="Windmill">
      The <b property="name">North Mill</b> was built in
      <time property="built">1738</time>.
    </p>
  </body>
</html>
`,
  },
  "A photo's XMP": {
    profile: "xmp",
    input: `@prefix dc: <http://purl.org/dc/elements/1.1/> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .

<> dc:format "image/jpeg" ;
  dc:title [ a rdf:Alt ; rdf:_1 "North Mill"@x-default ] ;
  dc:subject [ a rdf:Bag ; rdf:_1 "windmill" ; rdf:_2 "polder" ] .
`,
  },
};

export const UPDATE = {
  file: `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
         xmlns="http://example.org/ns#">
    <!-- From the parish book. -->
    <Windmill rdf:about="http://example.org/north">
        <name>North Mill</name>
        <built>1738</built>
    </Windmill>
</rdf:RDF>
`,
  graph: `@prefix ex: <http://example.org/ns#> .

<http://example.org/north> ex:built "1739" ;
  ex:name "North Mill", "Noordmolen"@nl ;
  a ex:Windmill .
`,
};
