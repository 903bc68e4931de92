import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { test } from "node:test";

import { DataFactory, Parser, Store, StreamParser } from "n3";
import { convert, parse, ParseError, serialize, Serializer, WriteError } from "rdf-unparse";

import { EX, holds } from "./support.js";

const { blankNode, defaultGraph, literal, namedNode, quad, variable } = DataFactory;
const [s, p, g] = ["s", "p", "g"].map((name) => namedNode(EX + name));
const TURTLE = `@prefix ex: <${EX}> . ex:s a ex:Mill ; ex:p ( ex:a [ ex:q 1 ] ), "x"@en-gb, "a\\r\\n\\"\\\\ 🌬" .`;

test("any iterable of quads gives the same text, which another reader reads", async () => {
  const quads = new Parser().parse(TURTLE);
  const xml = serialize(quads);
  assert.ok(await holds(xml, quads));
  for (const other of [new Store(quads), quads.toReversed().values(), parse(TURTLE)]) {
    assert.equal(serialize(other), xml);
  }
  assert.equal(serialize(quads, { prefixes: { ex: namedNode(EX) } }), convert(TURTLE));
  assert.ok(await holds(serialize([]), []));
});

test("blank nodes stay apart whatever their labels", async () => {
  const labels = ["a b", "a_b", "b·0061", "a", "", ".", "-", "> . <x> <y> <z", "\ud800"];
  const quads = labels.map((label, index) => quad(blankNode(label), p, literal(index)));
  const xml = serialize(quads);
  assert.ok(await holds(xml, quads));
});

test("the text of an IRI cannot add a triple", () => {
  const sly = namedNode(`${EX}o> . <${EX}x> <${EX}y> <${EX}z`);
  assert.throws(() => serialize([quad(s, p, sly)], { strict: true }), ParseError);
  const lines = serialize([quad(s, p, sly)], { to: "ntriples", lossy: true, onWarning() {} });
  assert.ok(!lines.includes(`<${EX}x>`), lines);
});

test("a named graph is an error that names the quad, unless one is chosen", async () => {
  const quads = [quad(s, p, literal("default")), quad(s, p, literal("named"), g)];
  assert.throws(() => serialize(quads), { name: "ParseError", line: undefined, triple: /"named"/ });
  assert.ok(await holds(serialize(quads, { graph: g }), [quad(s, p, literal("named"))]));
  assert.ok(await holds(serialize(quads, { graph: defaultGraph() }), [quads[0]]));
});

test("triple terms and directions go there and back", async () => {
  const quads = [quad(s, p, quad(s, p, quad(s, p, literal("שלום", { language: "he", direction: "rtl" }))))];
  const xml = serialize(quads);
  assert.ok(await holds(xml, quads));
  for (const [read] of [parse(xml), parse(xml, { factory: DataFactory })]) {
    assert.ok(read.equals(quads[0]) && quads[0].equals(read));
    assert.ok(!read.equals(quads[0].object));
  }
});

test("what is no RDF is refused, or left out with a warning", () => {
  const strange = [
    quad(literal("x"), p, s),
    quad(s, blankNode(), s),
    quad(s, p, variable("x")),
    quad(quad(s, p, s), p, s),
    quad(s, p, quad(s, p, s, g)),
    quad(s, p, literal("\ud800")),
    quad(s, p, literal("x", "en . <a> <b> <c>")),
  ];
  for (const one of strange) assert.throws(() => serialize([one]), WriteError);
  const warnings = [];
  const xml = serialize([...strange, quad(s, p, s)], { lossy: true, onWarning: (own) => warnings.push(own) });
  assert.equal(xml, serialize([quad(s, p, s)]));
  assert.match(warnings[0].message, /^7 left out/);
});

test("parse uses the caller's factory, and fresh blank nodes", () => {
  const prefixes = {};
  const quads = parse(TURTLE, {
    factory: DataFactory,
    onPrefix: (name, iri) => (prefixes[name] = iri.value),
  });
  assert.ok(quads.every((own) => own instanceof quad(s, p, s).constructor));
  assert.deepEqual(prefixes, { ex: EX });
  const [[first], [second]] = [1, 2].map(() => parse(`_:a <${EX}p> "x" .`));
  assert.ok(!first.subject.equals(second.subject));
  assert.ok(first.object.equals(literal("x")));
});

test("a Serializer takes up the prefixes of its stream", async () => {
  const quads = new StreamParser().import(Readable.from([TURTLE]));
  assert.equal(await text(new Serializer({ indent: 4 }).import(quads)), convert(TURTLE, { indent: 4 }));
});

test("a Serializer passes on errors, and never ends well after one", async () => {
  const written = (stream) => text(new Serializer().import(stream));
  await assert.rejects(written(new StreamParser().import(Readable.from(["<a> <b> ."]))), /line 1/);
  await assert.rejects(written(Readable.from([quad(s, namedNode(`${EX}1`), s)])), WriteError);
  await assert.rejects(written(Readable.from([quad(s, p, s)]).destroy()), /closed before its end/);
});
