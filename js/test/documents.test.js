import assert from "node:assert/strict";
import { test } from "node:test";
import { gunzipSync, gzipSync } from "node:zlib";

import { check, convert, diff, explain, format, merge, OptionError, parse, update } from "rdf-unparse";

import { EX, HEAD } from "./support.js";

const mill = (built, name = "North") => `${HEAD}
  <!-- From the parish book. -->
  <Mill rdf:about="${EX}north">
    <built>${built}</built>
    <name>${name}</name>
  </Mill>
</rdf:RDF>
`;

test("an error has its place and its advice", () => {
  assert.throws(() => convert({ name: "a.ttl", content: `<${EX}s> <${EX}p>\n  ex:o .` }), {
    name: "ParseError",
    file: "a.ttl",
    line: 2,
    column: 3,
  });
  assert.throws(
    () => convert(`<${EX}s> <${EX}1> "x" .`),
    (error) =>
      error.name === "WriteError" &&
      error.triple.includes(`<${EX}1>`) &&
      error.advice.join().includes("`lossy: true`"),
  );
  assert.throws(() => convert(`\n<${EX}s> <${EX}p> "\ud800" .`), { name: "ParseError", line: 2 });
  assert.throws(() => format({ name: "a.trig", content: "<g> { <s> <p> <o> }" }), { name: "FormatError" });
});

test("wrong options are refused", () => {
  assert.throws(() => convert("", { max_depth: 3 }), { name: "TypeError", message: /maxDepth/ });
  assert.throws(() => convert("", { lossy: "no" }), TypeError);
  assert.throws(() => convert(3), TypeError);
  assert.throws(() => convert("", { maxDepth: -1 }), { name: "OptionError", message: /`maxDepth`/ });
  for (const profile of ["owls", "mine.toml", { toml: "rules = 3" }]) {
    assert.throws(() => convert("", { profile }), OptionError);
  }
});

test("the package keeps its names", async () => {
  const functions = "check convert diff explain format merge parse serialize update";
  const classes = "FormatError LimitError OptionError ParseError RdfError Serializer WriteError";
  assert.equal(Object.keys(await import("rdf-unparse")).join(" "), `${classes} ${functions}`);
});

test("options reach the writer", () => {
  assert.match(convert(mill(1), { disable: ["typed-node"], indent: "tab" }), /\n\t<rdf:Description/);
  assert.match(convert(mill(1), { profile: { toml: "[rules]\ntyped-node = false" } }), /<rdf:Description/);
  assert.match(convert(parse(mill(1)), { like: mill(2) }), /\n {4}<built>1<\/built>/);
  const json = JSON.stringify({ "@context": `${EX}context`, "@id": `${EX}s`, name: "x" });
  const contexts = { [`${EX}context`]: JSON.stringify({ "@context": { name: `${EX}name` } }) };
  assert.equal(convert(json, { contexts, to: "ntriples" }), `<${EX}s> <${EX}name> "x" .\n`);
});

test("update takes text, quads, and what to add and remove", () => {
  assert.equal(update(mill(1738), parse(mill(1739))), mill(1739));
  const built = (year) => `<${EX}north> <${EX}built> "${year}" .`;
  assert.equal(update(mill(1738), null, { remove: built(1738), add: built(1739) }), mill(1739));
  assert.equal(update("<a> <b> 01 . # why\n", "<a> <b> 1 .", { byValue: true }), "<a> <b> 01 . # why\n");
  assert.throws(() => update(mill(1738), ""), { message: /is empty/ });
});

test("bytes keep their encoding and their compression", () => {
  const declared = (text) => `<?xml version="1.0" encoding="ISO-8859-1"?>\n${text}`;
  const [before, after] = [1738, 1739].map((year) => declared(mill(year, "Mühle")));
  const latin = (text) => Buffer.from(text, "latin1");
  assert.deepEqual(Buffer.from(update(latin(before), after)), latin(after));
  assert.deepEqual(gunzipSync(update(gzipSync(latin(before)), after)), latin(after));
  assert.equal(update(before, latin(before)), before);
  assert.equal(update(before, after), after.replace("ISO-8859-1", "UTF-8"));
  assert.equal(update(`\uFEFF${mill(1)}`, mill(2)), `\uFEFF${mill(2)}`);
});

test("format lays out both notations", () => {
  const formatted = format(mill(1738).replaceAll("\n  ", "\n"));
  assert.ok(formatted.includes("\n  <!-- From the parish book. -->\n"));
  assert.equal(format(formatted), formatted);
  assert.match(format("<a>   <b> <c>.  # why\n"), /^<a>\s+<b> <c> \. +# why\n$/);
});

test("merge joins changes, and names conflicts", () => {
  assert.deepEqual(merge(mill(1), mill(2), mill(1, "South")), { content: mill(2, "South"), conflicts: [] });
  const { content, conflicts } = merge(mill(1), mill(2), mill(3), { oursLabel: "main", markerSize: 9 });
  assert.match(content, /^<{9} main$/m);
  assert.deepEqual(
    conflicts.map((own) => own.predicate),
    [`${EX}built`],
  );
  assert.equal(merge(mill(1), mill(2), mill(3), { conflicts: "theirs", onWarning() {} }).content, mill(3));
});

test("diff compares graphs", () => {
  assert.equal(diff(mill(1), parse(mill(1))).text, "");
  const labels = `<${EX}north> <http://www.w3.org/2000/01/rdf-schema#label> "The old one" .`;
  const { added, markdown, json } = diff(mill(1), mill(2), { labels });
  assert.deepEqual(added, [`<${EX}north> <${EX}built> "2" .`]);
  assert.match(markdown, /The old one/);
  assert.equal(typeof JSON.parse(json), "object");
});

test("check returns every problem", () => {
  const { triples, errors, warnings } = check(`<a> <b> ex:c .
<a> <b> "x"^^<http://www.w3.org/2001/XMLSchema#integer> .
<a> <b> ex:d .`);
  assert.deepEqual(
    [triples, errors.map((own) => own.line), warnings.map((own) => own.line)],
    [1, [1, 3], [2]],
  );
});

test("explain counts productions, and gives reasons", () => {
  const list = `<${EX}s> a <${EX}Mill> ; <${EX}p> ( "x" ) .`;
  assert.equal(explain(list).productions.typedNode, 1);
  assert.equal(explain(list, { disable: ["typed-node"] }).productions.typedNode, 0);
  assert.ok(explain(parse(list)).refusals.some((own) => own.rule === "collection"));
});
