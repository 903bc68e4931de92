/** One call of the native module: its options and inputs on the way in, and its problems on the way out. */

import type * as RDF from "@rdfjs/types";

import { fileOf, isInput } from "./content.js";
import * as native from "./native.js";
import type { Form } from "./options.js";
import {
  FormatError,
  logWarning,
  OptionError,
  ParseError,
  type Problem,
  RdfError,
  WriteError,
} from "./problems.js";
import { described, Lines, quadLine } from "./trig.js";
import type { ReadOptions } from "./types.js";

const ERRORS = { parse: ParseError, write: WriteError, format: FormatError, option: OptionError };
const NO_RDF = "RDF has no such triple or language tag, or its text is not Unicode";

function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" && value !== null;
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return isObject(value) && Symbol.iterator in value;
}

function isQuad(value: unknown): value is RDF.BaseQuad {
  return isObject(value) && "subject" in value && "graph" in value;
}

/** Of a string, a number or a term. */
function textOf(value: unknown, option: string): string {
  const text = isObject(value) && value.termType === "NamedNode" ? value.value : value;
  if (typeof text === "number" || (typeof text === "string" && text.isWellFormed())) return String(text);
  throw new TypeError(`the option ${option} has a value of the wrong type`);
}

function entriesOf(value: unknown, option: string): [string, unknown][] {
  if (!isObject(value)) throw new TypeError(`the option ${option} has to be an object`);
  return isIterable(value) ? Array.from(value as Iterable<[string, unknown]>) : Object.entries(value);
}

export class Call {
  readonly request: native.Request = { files: [], switches: [], values: [], prefixes: [], contexts: [] };
  /** The TriG that stands for quads, by its name. */
  readonly #quadLines = new Map<string, Lines>();
  readonly #options: ReadOptions;

  constructor(options: ReadOptions, table: Partial<Record<string, Form>>) {
    this.#options = options;
    for (const [option, value] of Object.entries(options)) {
      const form = Object.hasOwn(table, option) ? table[option] : undefined;
      if (form === undefined) {
        throw new TypeError(
          `there is no option ${option} here; the options are ${Object.keys(table).sort().join(", ")}`,
        );
      }
      if (value !== undefined && value !== null) this.#addOption(option, form, value);
    }
  }

  #addOption(option: string, form: Form, value: unknown): void {
    const { switches, values, prefixes, contexts } = this.request;
    const flag = option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
    switch (form) {
      case "switch":
        if (typeof value !== "boolean") throw new TypeError(`the option ${option} has to be true or false`);
        if (value) switches.push(flag);
        break;
      case "value":
        values.push([flag, textOf(value, option)]);
        break;
      case "list":
        for (const item of isIterable(value) ? value : [value]) values.push([flag, textOf(item, option)]);
        break;
      case "graph":
        values.push([
          flag,
          isObject(value) && value.termType === "DefaultGraph" ? "default" : textOf(value, option),
        ]);
        break;
      case "profile":
        if (typeof value === "string" && /\.toml$|[/=\n]/.test(value)) {
          const advice = ["give the text of your own profile as `profile: { toml }`"];
          throw new OptionError({ message: "a string has to name a built-in profile", advice });
        }
        values.push(
          isObject(value) ? ["profile-toml", textOf(value.toml, option)] : [flag, textOf(value, option)],
        );
        break;
      case "prefixes":
        for (const [name, namespace] of entriesOf(value, option))
          prefixes.push([name, textOf(namespace, option)]);
        break;
      case "contexts":
        for (const [iri, input] of entriesOf(value, option)) contexts.push([iri, fileOf(input, "context")]);
        break;
      case "source":
        this.source(option, value);
        break;
      case "own":
        break;
    }
  }

  input(role: string, input: unknown): this {
    this.request.files.push([role, fileOf(input, role)]);
    return this;
  }

  /** Adds documents, quads or both. `lines` are what the quads' TriG begins with. */
  source(role: string, source: unknown, lines = new Lines()): this {
    if (isInput(source)) return this.input(role, source);
    if (!isIterable(source))
      throw new TypeError(`${role} has to be a document, or an iterable of quads or documents`);
    const leftOut: RDF.BaseQuad[] = [];
    for (const item of source) {
      if (!isQuad(item)) {
        this.input(role, item);
        continue;
      }
      const line = quadLine(item);
      if (line === undefined) leftOut.push(item);
      else lines.add(line);
    }
    this.#report(leftOut);
    if (lines.bytes.length > 0) this.#addQuads(role, lines);
    return this;
  }

  #report(leftOut: RDF.BaseQuad[]): void {
    if (leftOut[0] === undefined) return;
    const triple = described(leftOut[0]);
    if (!this.#options.lossy) {
      const advice = ["`lossy: true` leaves out such triples, and reports it"];
      throw new WriteError({ message: `cannot write ${triple}: ${NO_RDF}`, triple, advice });
    }
    this.#warn({
      message: `${String(leftOut.length)} left out, such as ${triple}: ${NO_RDF}`,
      triple,
      advice: [],
    });
  }

  #addQuads(role: string, lines: Lines): void {
    if (this.#options.from) {
      const advice = [
        "leave it out, and give each document as `{ name, content }` with the ending of its format",
      ];
      throw new OptionError({ message: "`from` does not go with quads", advice });
    }
    const name = `<${role} quads>`;
    this.#quadLines.set(name, lines);
    this.request.files.push([role, { name, path: "quads.trig", content: lines.bytes }]);
  }

  run<Name extends keyof native.Values>(operation: Name): native.Values[Name] {
    const answer = native.run(operation, this.request);
    for (const warning of answer.warnings) this.#warn(this.problem(warning));
    if (answer.error === undefined) return answer.value;
    const { kind } = answer.error;
    throw new (kind === "other" || kind === "warning" ? RdfError : ERRORS[kind])(this.problem(answer.error));
  }

  #warn(warning: Problem): void {
    (this.#options.onWarning ?? logWarning)(warning);
  }

  /** The caller has never seen the TriG of their quads, so a place in it becomes the quad. */
  problem({ message, file, line, column, triple, advice }: native.Message): Problem {
    const lines = this.#quadLines.get(file ?? "");
    if (lines === undefined) return { message, file, line, column, triple, advice };
    return { message, file, triple: triple ?? lines.at(line ?? 0)?.replace(/ \.$/, ""), advice };
  }
}
