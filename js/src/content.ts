/** Between what a caller has, text or bytes, and the bytes that the native module takes and gives. */

import type { File } from "./native.js";
import { ParseError } from "./problems.js";
import type { Content, Input, Like } from "./types.js";

const DECLARED_ENCODING = /^(\uFEFF?\s*<\?xml\s[^>]*?encoding\s*=\s*["'])(?!utf-8["'])[^"']*/i;

/** `instanceof` would miss the bytes of another realm, such as a test runner's. */
function isContent(value: unknown): value is Content {
  return typeof value === "string" || Object.prototype.toString.call(value) === "[object Uint8Array]";
}

export function isInput(value: unknown): value is Input {
  if (isContent(value)) return true;
  if (typeof value !== "object" || value === null) return false;
  return "content" in value && isContent(value.content) && "name" in value && typeof value.name === "string";
}

export function fileOf(input: unknown, role: string): File {
  if (!isInput(input)) throw new TypeError(`${role} has to be a string, a Uint8Array or { name, content }`);
  const [path, content] = isContent(input) ? [undefined, input] : [input.name, input.content];
  const name = path ?? `<${role}>`;
  return { name, path, content: typeof content === "string" ? encoded(content, name) : content };
}

/** Text has been decoded already, so the encoding that its XML declaration names no longer applies. */
function declaringUtf8(text: string): string {
  return text.replace(DECLARED_ENCODING, "$1UTF-8");
}

function encoded(text: string, file: string): Uint8Array {
  if (!text.isWellFormed()) {
    const lines = text.slice(0, text.search(/\p{Surrogate}/u)).split("\n");
    throw new ParseError({
      message: "this is half of a surrogate pair, and no character",
      file,
      line: lines.length,
      column: Array.from(lines.at(-1) ?? "").length + 1,
      advice: ["look for where the text was cut"],
    });
  }
  return new TextEncoder().encode(declaringUtf8(text));
}

export function decoded(bytes: Uint8Array): string {
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
}

/** The new bytes of a document, in the form in which it came. */
export function like<C extends Content>(input: Input<C>, bytes: Uint8Array): Like<C> {
  const old = isContent(input) ? input : input.content;
  if (typeof old !== "string") return bytes as Like<C>;
  const text = decoded(bytes);
  return (text === declaringUtf8(old) ? old : text) as Like<C>;
}
