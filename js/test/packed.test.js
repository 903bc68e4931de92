// The package as a user gets it: packed, and installed in a folder of its own.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";

import { Parser } from "n3";
import { build } from "vite";

import { EX, filesIn, holds, launch, project, serve } from "./support.js";

const folder = mkdtempSync(join(tmpdir(), "rdf-unparse-"));
const skip = !existsSync(project("../shared")) && "../shared is not there";
const inFolder = (command, ...words) => execFileSync(command, words, { cwd: folder, encoding: "utf8" });
let installed;

before(async () => {
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const archive = inFolder("npm", "pack", "--silent", project("js")).trim();
  inFolder("npm", "install", "--silent", "--prefer-offline", archive, "n3@2");
  writeFileSync(join(folder, "all.js"), 'export * from "rdf-unparse";');
  installed = await import(pathToFileURL(join(folder, "all.js")));
});

after(() => rmSync(folder, { recursive: true }));

test("the examples of the manual print what it says", () => {
  const manual = readFileSync(project("docs/javascript.md"), "utf8");
  const examples = [...manual.matchAll(/```js\n([^]*?)```\n\n```\w+\n([^]*?)```/g)];
  assert.equal(examples.length, manual.split("```js\n").length - 1);
  for (const [, code, printed] of examples) {
    assert.equal(
      inFolder(process.execPath, "--input-type=module", "--eval", code).trimEnd(),
      printed.trimEnd(),
    );
  }
});

test("its types serve a strict program", () => {
  const program = `import type * as RDF from "@rdfjs/types";
    import type { EventEmitter } from "node:events";
    import { format, parse, serialize, Serializer } from "rdf-unparse";
    const quads: RDF.Quad[] = parse("");
    export const text: string = format(serialize(quads));
    export const bytes: Uint8Array = format({ name: "a.rdf", content: new Uint8Array() });
    export const sink: RDF.Sink<RDF.Stream, EventEmitter> = new Serializer();
    // @ts-expect-error
    serialize(quads, { to: "pdf" });`;
  writeFileSync(join(folder, "program.ts"), program);
  const flags = ["--strict", "--noEmit", "--skipLibCheck", "--module", "nodenext", "--types", "node"];
  assert.equal(inFolder(project("js/node_modules/.bin/tsc"), ...flags, "program.ts"), "");
});

test("it works in a browser, with a bundler and without", async () => {
  const turtle = `<${EX}s> <${EX}p> "x" .`;
  const pageWith = (module) => `<script type="module">
    import { parse, Serializer } from "${module}";
    const quads = parse('${turtle}');
    const stream = { on: (event, listener) => setTimeout({ data: () => quads.forEach(listener), end: () => setTimeout(listener) }[event] ?? (() => {})) };
    let text = "";
    for await (const chunk of new Serializer().import(stream)) text += chunk;
    new Serializer().import(stream).on("data", (chunk) => (text += chunk)).once("end", () => (window.written = text));
  </script>`;
  writeFileSync(join(folder, "plain.html"), pageWith("./node_modules/rdf-unparse/dist/web.js"));
  writeFileSync(join(folder, "index.html"), pageWith("rdf-unparse"));
  await build({ root: folder, base: "./", logLevel: "error" });
  const [server, browser] = await Promise.all([serve(folder), launch()]);
  try {
    for (const path of ["plain.html", "dist/"]) {
      const page = await browser.newPage();
      await page.goto(server.address + path);
      const written = await page.waitForFunction(() => window.written);
      assert.equal(await written.jsonValue(), installed.convert(turtle).repeat(2));
    }
  } finally {
    await browser.close();
    server.close();
  }
});

test("it gives the command's bytes for the corpus", { skip }, () => {
  const command = process.env.RDF_UNPARSE ?? project("target/debug/rdf-unparse");
  for (const path of filesIn(project("../shared/data/corpus"))) {
    const { status, stdout, error } = spawnSync(command, [path, "--base", EX], { maxBuffer: Infinity });
    assert.ifError(error);
    const input = { name: basename(path), content: readFileSync(path) };
    const converted = () => installed.convert(input, { base: EX, onWarning() {} });
    if (status === 0) assert.ok(stdout.equals(Buffer.from(converted())), path);
    else assert.throws(converted, installed.RdfError, path);
  }
});

test("another reader gets each awkward graph back", { skip }, async (context) => {
  for (const path of filesIn(project("../shared/cases")).filter((own) => /\.(ttl|nt)$/.test(own))) {
    await context.test(basename(path), async () => {
      const quads = new Parser({ baseIRI: EX }).parse(readFileSync(path, "utf8"));
      if (path.includes(".unwritable."))
        assert.throws(() => installed.serialize(quads), installed.WriteError);
      else assert.ok(await holds(installed.serialize(quads), quads));
    });
  }
});
