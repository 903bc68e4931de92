/** The work of `Serializer`, whichever kind of stream it gives. */

import type * as RDF from "@rdfjs/types";

import { Call } from "./call.js";
import { decoded } from "./content.js";
import * as tables from "./options.js";
import { Lines, prefixLine } from "./trig.js";
import type { SerializeOptions } from "./types.js";

/** Canonical order needs the whole graph, so the text comes when the stream has ended. */
export async function serializeStream(
  stream: RDF.Stream<RDF.BaseQuad>,
  options: SerializeOptions,
): Promise<string> {
  const quads: RDF.BaseQuad[] = [];
  const prefixes = new Lines();
  await new Promise((resolve, reject) => {
    stream.on("prefix", (prefix: string, namespace: RDF.NamedNode | string) => {
      const line = prefixLine(prefix, typeof namespace === "string" ? namespace : namespace.value);
      if (line !== undefined) prefixes.add(line);
    });
    stream.on("end", resolve);
    stream.on("error", reject);
    stream.on("close", () => {
      reject(new Error("the stream of quads was closed before its end"));
    });
    stream.on("data", (quad: RDF.BaseQuad) => quads.push(quad));
  });
  return decoded(new Call(options, tables.serialize).source("input", quads, prefixes).run("convert"));
}
