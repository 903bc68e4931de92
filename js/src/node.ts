/** The package in Node. It awaits nothing, so `require` can load it too. */

import { readFileSync } from "node:fs";
import { Readable } from "node:stream";

import type * as RDF from "@rdfjs/types";

import { start } from "./native.js";
import { serializeStream } from "./sink.js";
import type { SerializeOptions } from "./types.js";

export * from "./index.js";

start(new WebAssembly.Module(readFileSync(new URL("glue/native_bg.wasm", import.meta.url))));

/** An RDF/JS Sink, from a stream of quads to a stream of RDF/XML. It takes up the stream's `prefix` events. */
export class Serializer implements RDF.Sink<RDF.Stream<RDF.BaseQuad>, Readable> {
  readonly #options: SerializeOptions;

  constructor(options: SerializeOptions = {}) {
    this.#options = options;
  }

  import(stream: RDF.Stream<RDF.BaseQuad>, options: SerializeOptions = {}): Readable {
    const output = new Readable({ encoding: "utf8", read: () => undefined });
    serializeStream(stream, { ...this.#options, ...options }).then(
      (text) => {
        output.push(text);
        output.push(null);
      },
      (error: unknown) => output.destroy(error as Error),
    );
    return output;
  }
}
