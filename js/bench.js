// `npm run bench -- [QUADS | FILE]`: `serialize` in turns with the Turtle writer of N3.js, on quads that N3.js has read.

import { readFileSync } from "node:fs";

import { Parser, Writer } from "n3";
import { serialize } from "rdf-unparse";

const PAIRS = 9;
const prefixes = {
  ex: "http://example.org/mills#",
  owl: "http://www.w3.org/2002/07/owl#",
  rdfs: "http://www.w3.org/2000/01/rdf-schema#",
};

/** An ontology with eight triples for each class. @param {number} count */
function generated(count) {
  const head = Object.entries(prefixes).map(([name, iri]) => `@prefix ${name}: <${iri}> .`);
  const classes = Array.from(
    { length: count / 8 },
    (_, index) => `ex:C${index} a owl:Class ; rdfs:label "class ${index}"@en ;
      rdfs:comment "What sets class ${index} apart from its siblings." ; rdfs:subClassOf ex:C${index >> 2},
      [ a owl:Restriction ; owl:onProperty ex:p${index % 20} ; owl:someValuesFrom ex:C${(index * 7919) % (count / 8)} ] .`,
  );
  return [...head, ...classes].join("\n");
}

/** @param {() => Promise<string> | string} write */
async function milliseconds(write) {
  const start = performance.now();
  // Until its bytes are counted, a string may be only a tree of pieces.
  Buffer.byteLength(await write());
  return performance.now() - start;
}

const wanted = process.argv[2] ?? "100000";
const quads = new Parser().parse(
  /^\d+$/.test(wanted) ? generated(Number(wanted)) : readFileSync(wanted, "utf8"),
);

function turtle() {
  const writer = new Writer({ prefixes });
  writer.addQuads(quads);
  return new Promise((resolve, reject) =>
    writer.end((error, text) => (error ? reject(error) : resolve(text))),
  );
}

const ratios = [];
for (let pair = 0; pair < PAIRS; pair++) {
  ratios.push((await milliseconds(() => serialize(quads, { prefixes }))) / (await milliseconds(turtle)));
}
const median = ratios.toSorted((a, b) => a - b)[PAIRS >> 1];
console.log(
  `${quads.length} quads, times as long as N3.js: ${median.toFixed(2)} as the median, ${ratios[0].toFixed(2)} at first`,
);
