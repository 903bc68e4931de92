/** Quads reach the native module as TriG, so they are read exactly as the command reads a file. */

import type * as RDF from "@rdfjs/types";

import { XSD_STRING } from "./terms.js";

const LINE_FEED = 10;
const NOT_IN_IRI = /[\0-\x20<>"{}|^`\\]/g;
const NOT_IN_STRING = /["\\\n\r]/g;
const LABEL = /^\w[\w-]*$/;
const LANGUAGE = /^[a-z]+(-[a-z\d]+)*$/i;
const PREFIX = /^(\p{L}([\p{L}\d_.-]*[\p{L}\d_-])?)?$/u;

function hex(character: string): string {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
}

function escaped(text: string, characters: RegExp): string {
  // Few texts have any, and a search is much faster than a replacement.
  return text.search(characters) < 0 ? text : text.replace(characters, (own) => `\\u${hex(own)}`);
}

function iri(value: string): string {
  return `<${escaped(value, NOT_IN_IRI)}>`;
}

function node(term: RDF.Term): string | undefined {
  if (term.termType === "NamedNode") return iri(term.value);
  if (term.termType !== "BlankNode") return undefined;
  // No plain label has a middle dot, so two nodes never get the same one.
  return LABEL.test(term.value) ? `_:${term.value}` : `_:b·${term.value.replace(/[^]/g, hex)}`;
}

function literal(term: RDF.Literal): string | undefined {
  const text = `"${escaped(term.value, NOT_IN_STRING)}"`;
  const { language, direction } = term;
  if (direction) {
    const isValid = LANGUAGE.test(language) && ["ltr", "rtl"].includes(direction);
    return isValid ? `${text}@${language}--${direction}` : undefined;
  }
  if (language) return LANGUAGE.test(language) ? `${text}@${language}` : undefined;
  const datatype = term.datatype.value;
  return datatype === XSD_STRING ? text : `${text}^^${iri(datatype)}`;
}

/** Triple terms nest only in the object, so a loop reaches any depth. */
function triple(outermost: RDF.BaseQuad): string | undefined {
  let text = "";
  for (let quad = outermost, depth = 0; ; depth++) {
    const { predicate, object } = quad;
    const subject = node(quad.subject);
    if (subject === undefined || predicate.termType !== "NamedNode") return undefined;
    text += `${subject} ${iri(predicate.value)} `;
    if (object.termType !== "Quad") {
      const last = object.termType === "Literal" ? literal(object) : node(object);
      return last && text + last + " )>>".repeat(depth);
    }
    if (object.graph.termType !== "DefaultGraph") return undefined;
    text += "<<( ";
    quad = object;
  }
}

/** The quad as one line, unless RDF has no such quad. */
export function quadLine(quad: RDF.BaseQuad): string | undefined {
  const text = triple(quad);
  if (!text?.isWellFormed()) return undefined;
  if (quad.graph.termType === "DefaultGraph") return `${text} .`;
  const graph = node(quad.graph);
  return graph?.isWellFormed() ? `${graph} { ${text} . }` : undefined;
}

/** A prefix that TriG cannot state is only a lost suggestion. */
export function prefixLine(prefix: string, namespace: string): string | undefined {
  const line = `@prefix ${prefix}: ${iri(namespace)} .`;
  return PREFIX.test(prefix) && line.isWellFormed() ? line : undefined;
}

/** The bytes of many lines. Each is encoded at once, which spares the garbage collector most of its work. */
export class Lines {
  readonly #encoder = new TextEncoder();
  #buffer = new Uint8Array(1024);
  #length = 0;
  #decoded: string[] | undefined;

  add(line: string): void {
    const most = this.#length + 3 * line.length + 1;
    if (most > this.#buffer.length) {
      const old = this.bytes;
      this.#buffer = new Uint8Array(2 * most);
      this.#buffer.set(old);
    }
    this.#length += this.#encoder.encodeInto(line, this.#buffer.subarray(this.#length)).written;
    this.#buffer[this.#length++] = LINE_FEED;
  }

  get bytes(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  /** The line with this number, from 1. It is for when all have been added. */
  at(number: number): string | undefined {
    this.#decoded ??= new TextDecoder().decode(this.bytes).split("\n");
    return this.#decoded[number - 1];
  }
}

/** A quad that has no line, for a message. */
export function described({ subject, predicate, object }: RDF.BaseQuad): string {
  const shown = (term: RDF.Term): string =>
    node(term) ??
    (term.termType === "Literal"
      ? JSON.stringify(term.value) + (term.language ? `@${term.language}` : "")
      : `${term.termType}(${term.value})`);
  return [subject, predicate, object].map(shown).join(" ");
}
