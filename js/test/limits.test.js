import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import { DataFactory } from "n3";
import {
  check,
  convert,
  diff,
  explain,
  format,
  LimitError,
  merge,
  parse,
  RdfError,
  serialize,
  update,
} from "rdf-unparse";

import { memorySize } from "../dist/native.js";
import { EX, HEAD, project } from "./support.js";

const SMALL = `<${EX}s> <${EX}p> [ <${EX}q> "x" ] .`;
const WRITTEN = convert(SMALL);

const nested = (open, middle, close) => (depth) => open.repeat(depth) + middle + close.repeat(depth);
const within = (before, inner, after) => (depth) => before + inner(depth) + after;
const chain = (depth) => Array.from({ length: depth }, (_, index) => `"t${index}": "t${index + 1}:x"`);

const DEEP = {
  brackets: within(`<${EX}s> <${EX}p> `, nested(`[ <${EX}p> `, "1", " ]"), " ."),
  lists: within(`<${EX}s> <${EX}p> `, nested("( ", "1", " )"), " ."),
  "triple terms": within(`<${EX}s> <${EX}p> `, nested(`<<( <${EX}s> <${EX}p> `, "1", " )>>"), " ."),
  elements: within(HEAD, nested("<A><p>", "<A/>", "</p></A>"), "</rdf:RDF>"),
  "an XML literal": within(
    `${HEAD}<A><p rdf:parseType="Literal">`,
    nested("<b>", "", "</b>"),
    "</p></A></rdf:RDF>",
  ),
  "a page": within(
    `<!doctype html><body vocab="${EX}">`,
    nested('<div property="p" typeof="A">', "", "</div>"),
    "",
  ),
  "JSON objects": nested(`{"${EX}p":`, "1", "}"),
  "JSON arrays": within(`{"${EX}p":`, nested("[", "1", "]"), "}"),
  "a JSON literal": within(`{"${EX}p":{"@type":"@json","@value":`, nested("[", "1", "]"), "}}"),
  "a context": (depth) => `{"@context": {${chain(depth)}, "t${depth}": "${EX}"}, "t0": 1}`,
};

for (const [name, made] of Object.entries(DEEP)) {
  test(`no depth of ${name} traps the module`, () => {
    for (const depth of [90, 450, 1900, 20_000]) {
      const text = made(depth);
      for (const operation of [convert, parse, format, check, (own, options) => update(own, own, options)]) {
        try {
          operation(text, operation === check ? {} : { onWarning() {} });
        } catch (error) {
          assert.ok(
            error instanceof RdfError && !(error instanceof LimitError),
            `${depth}: ${error.cause ?? error}`,
          );
          assert.ok(depth > 90 || operation !== convert, error);
        }
      }
    }
    assert.equal(convert(SMALL), WRITTEN);
  });
}

test("without limits, an input that exhausts the stack leaves the module usable", () => {
  assert.throws(() => parse(DEEP["triple terms"](100_000), { noLimits: true }), LimitError);
  assert.equal(convert(SMALL), WRITTEN);
});

test("a deep triple term among quads is an ordinary error", () => {
  const node = DataFactory.namedNode(`${EX}p`);
  let term = node;
  for (let depth = 0; depth < 20_000; depth++) term = DataFactory.quad(node, node, term);
  assert.throws(() => serialize([term]), { name: "ParseError" });
});

test("10,000 calls do not grow the module's memory", () => {
  const calls = [
    () => serialize(parse(SMALL)),
    () => format(WRITTEN),
    () => update(WRITTEN, SMALL.replace('"x"', '"y"')),
    () => merge(SMALL, SMALL, WRITTEN),
    () => diff(SMALL, WRITTEN),
    () => check(SMALL),
    () => explain(SMALL),
    () => convert(`{"${EX}p": 1}`),
    () => assert.throws(() => convert("<a> <b> .")),
    () => assert.throws(() => convert(SMALL, { profile: "none" })),
  ];
  const sizeAfter = (rounds) => {
    for (let round = 0; round < rounds; round++) for (const call of calls) call();
    return memorySize();
  };
  const settled = sizeAfter(10);
  assert.equal(sizeAfter(1000), settled);
});

test("the module does not grow unnoticed", () => {
  const { length } = gzipSync(readFileSync(project("js/dist/glue/native_bg.wasm")));
  assert.ok(length <= 1_750_000, `${length} bytes`);
});
