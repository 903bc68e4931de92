import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { readFile } from "node:fs/promises";
import { delimiter, extname, join, normalize } from "node:path";
import { fileURLToPath } from "node:url";

import { isomorphic } from "rdf-isomorphic";
import { RdfXmlParser } from "rdfxml-streaming-parser";
import { chromium } from "playwright-core";

export const EX = "http://example.org/";
export const HEAD = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="${EX}">`;

export function project(path) {
  return fileURLToPath(new URL(`../../${path}`, import.meta.url));
}

export function filesIn(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();
}

/** Whether a reader that is not ours finds these quads in the RDF/XML. */
export async function holds(xml, quads, baseIRI) {
  const parser = new RdfXmlParser({ baseIRI });
  parser.end(xml);
  return isomorphic(await parser.toArray(), quads);
}

/** Serves a folder on the loopback interface, as the plainest static server would. */
export async function serve(folder) {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
  const server = createServer((request, response) => {
    const path = join(folder, normalize(request.url).replace(/[\\/]$/, "/index.html"));
    readFile(path).then(
      (bytes) => response.writeHead(200, { "content-type": types[extname(path)] ?? "text/plain" }).end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { address: `http://127.0.0.1:${server.address().port}/`, close: () => server.close() };
}

/** Starts the browser that CHROMIUM names, or one on the PATH. */
export function launch() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("install Chromium, or name a browser in CHROMIUM");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
