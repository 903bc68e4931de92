/** The WebAssembly module, and the types that `native/` has in Rust. */

import * as glue from "./glue/native.js";
import { LimitError, type Problem } from "./problems.js";
import type { Difference, Merged } from "./types.js";

export interface File {
  name: string;
  path?: string;
  content: Uint8Array;
}

export interface Request {
  /** Each with its role. */
  files: [string, File][];
  switches: string[];
  values: [string, string][];
  prefixes: [string, string][];
  contexts: [string, File][];
}

export type Message = Problem & { kind: "warning" | "parse" | "write" | "format" | "option" | "other" };

/** Each number stands for an earlier entry. */
export type Indices = [number, number, number];

export type Entry =
  | { kind: "iri"; value: string }
  | { kind: "blank" }
  | { kind: "typed"; value: string; datatype: number }
  | { kind: "tagged"; value: string; language: string; direction?: "ltr" | "rtl" }
  | { kind: "triple"; terms: Indices };

/** What each operation gives. */
export interface Values {
  convert: Uint8Array;
  parse: { terms: Entry[]; triples: Indices[]; prefixes: [string, string][] };
  format: Uint8Array;
  update: Uint8Array;
  merge: Merged<Uint8Array>;
  diff: Difference;
  check: { triples: number; errors: Message[]; warnings: Message[] };
  explain: string;
  names: { profiles: [string, string][]; rules: string[] };
}

type Answer<T> = { warnings: Message[] } & ({ value: T; error: undefined } | { error: Message });

/** An instance's memory never shrinks, so one that has grown past this is replaced. */
const KEPT_MEMORY = 128 << 20;

export function start(module: WebAssembly.Module): void {
  glue.initSync({ module });
}

export function memorySize(): number {
  // Once it has begun, this only gives the exports.
  return glue.initSync(new Uint8Array()).memory.buffer.byteLength;
}

export function run<Name extends keyof Values>(operation: Name, request: Request): Answer<Values[Name]> {
  try {
    const answer = glue.run(operation, request) as Answer<Values[Name]>;
    if (memorySize() > KEPT_MEMORY) glue.__wbg_reset_state();
    return answer;
  } catch (cause) {
    // The call broke off, and left the instance's stack and heap in any state.
    glue.__wbg_reset_state();
    const message = "this input needs more stack or memory than WebAssembly has here";
    const advice = ["leave out `noLimits` if you gave it, or use the command rdf-unparse"];
    throw new LimitError({ message, advice }, { cause });
  }
}
