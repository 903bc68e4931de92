/** The package in a browser or a worker, with a bundler or without. */

import type * as RDF from "@rdfjs/types";

import { start } from "./native.js";
import { serializeStream } from "./sink.js";
import { TextStream } from "./text-stream.js";
import type { SerializeOptions } from "./types.js";

export * from "./index.js";
export type { TextStream };

const response = await fetch(new URL("./glue/native_bg.wasm", import.meta.url));
if (!response.ok) throw new Error(`rdf-unparse cannot load ${response.url}: serve native_bg.wasm there`);
start(await WebAssembly.compile(await response.arrayBuffer()));

/** An RDF/JS Sink, from a stream of quads to a stream of RDF/XML. It takes up the stream's `prefix` events. */
export class Serializer {
  readonly #options: SerializeOptions;

  constructor(options: SerializeOptions = {}) {
    this.#options = options;
  }

  import(stream: RDF.Stream<RDF.BaseQuad>, options: SerializeOptions = {}): TextStream {
    return new TextStream(serializeStream(stream, { ...this.#options, ...options }));
  }
}
