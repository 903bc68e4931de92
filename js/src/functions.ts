import type * as RDF from "@rdfjs/types";

import { Call } from "./call.js";
import { decoded, like } from "./content.js";
import * as tables from "./options.js";
import { ownFactory, quadsOf } from "./terms.js";
import type * as T from "./types.js";

/** Writes quads as RDF/XML. */
export function serialize(quads: Iterable<RDF.BaseQuad>, options: T.SerializeOptions = {}): string {
  return decoded(new Call(options, tables.serialize).source("input", quads).run("convert"));
}

/** Reads a document in any format. The quads are in the default graph, and in the order of the text. */
export function parse<Q extends RDF.BaseQuad = RDF.Quad>(
  input: T.Input,
  options: T.ParseOptions<Q> = {},
): Q[] {
  const { terms, triples, prefixes } = new Call(options, tables.parse).input("input", input).run("parse");
  const factory = options.factory ?? (ownFactory as unknown as T.Factory<Q>);
  for (const [prefix, namespace] of prefixes) options.onPrefix?.(prefix, factory.namedNode(namespace));
  return quadsOf(terms, triples, factory);
}

/** Writes a graph in any format as RDF/XML, or as `to` says. */
export function convert(source: T.Source, options: T.ConvertOptions = {}): string {
  return decoded(new Call(options, tables.convert).source("input", source).run("convert"));
}

/** Formats RDF/XML or Turtle, and keeps its comments. */
export function format<C extends T.Content>(input: T.Input<C>, options: T.FormatOptions = {}): T.Like<C> {
  return like(input, new Call(options, tables.format).input("input", input).run("format"));
}

/**
 * Makes RDF/XML or Turtle hold another graph, and changes as few lines as it can. With `null` for the graph, only
 * `add` and `remove` change it.
 */
export function update<C extends T.Content>(
  input: T.Input<C>,
  graph: T.Source | null,
  options: T.UpdateOptions = {},
): T.Like<C> {
  const call = new Call(options, tables.update).input("input", input);
  if (graph !== null) call.source("graph", graph).request.switches.push("has-graph");
  return like(input, call.run("update"));
}

/** Merges two versions of RDF/XML or Turtle as graphs. The result is our text, with their changes. */
export function merge<C extends T.Content>(
  base: T.Input,
  ours: T.Input<C>,
  theirs: T.Input,
  options: T.MergeOptions = {},
): T.Merged<T.Like<C>> {
  const call = new Call(options, tables.merge)
    .input("base", base)
    .input("ours", ours)
    .input("theirs", theirs);
  const { content, conflicts } = call.run("merge");
  return { content: like(ours, content), conflicts };
}

/** Compares two graphs, whatever their formats, order and blank node labels. */
export function diff(before: T.Source, after: T.Source, options: T.DiffOptions = {}): T.Difference {
  return new Call(options, tables.diff).source("old", before).source("new", after).run("diff");
}

/** Finds every error and warning of a document. It returns them, and does not throw them. */
export function check(input: T.Input, options: T.CheckOptions = {}): T.Findings {
  const call = new Call(options, tables.check).input("input", input);
  const { triples, errors, warnings } = call.run("check");
  return {
    triples,
    errors: errors.map((own) => call.problem(own)),
    warnings: warnings.map((own) => call.problem(own)),
  };
}

/** Says which productions the RDF/XML of a graph uses, and why each abbreviation that it lacks was refused. */
export function explain(
  source: T.Input | Iterable<RDF.BaseQuad>,
  options: T.ExplainOptions = {},
): T.Explanation {
  return JSON.parse(
    new Call(options, tables.explain).source("input", source).run("explain"),
  ) as T.Explanation;
}
