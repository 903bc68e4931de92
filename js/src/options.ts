/** The options that each function takes, and the form of each. */

import type * as Types from "./types.js";

/** `own` is for one that the function itself looks at. */
export type Form =
  "switch" | "value" | "list" | "source" | "graph" | "profile" | "prefixes" | "contexts" | "own";

/** The compiler sees to it that a table has exactly the keys of its type. */
export type Table<Options> = Record<keyof Options, Form>;

const tolerance = { strict: "switch", noLimits: "switch" } as const;
const common = { ...tolerance, onWarning: "own" } as const;
const ofDocuments = { from: "value", contexts: "contexts", bagAll: "switch" } as const;
const ofGraphs = { base: "value", graph: "graph" } as const;

const reading: Table<Types.ReadOptions> = { ...common, ...ofDocuments, ...ofGraphs, lossy: "switch" };

const writing: Table<Types.WriteOptions> = {
  profile: "profile",
  like: "source",
  prefixes: "prefixes",
  enable: "list",
  disable: "list",
  syntax: "value",
  indent: "value",
  width: "value",
  maxDepth: "value",
};

export const serialize: Table<Types.SerializeOptions> = {
  ...common,
  ...ofGraphs,
  ...writing,
  lossy: "switch",
  to: "value",
  verify: "switch",
  stream: "switch",
};

export const convert: Table<Types.ConvertOptions> = { ...serialize, ...ofDocuments };

export const parse: Table<Types.ParseOptions> = { ...reading, factory: "own", onPrefix: "own" };

export const format: Table<Types.FormatOptions> = { ...common, ...writing, structure: "value", drop: "list" };

export const update: Table<Types.UpdateOptions> = {
  ...reading,
  add: "source",
  remove: "source",
  byValue: "switch",
};

export const merge: Table<Types.MergeOptions> = {
  ...common,
  profile: "profile",
  markerSize: "value",
  oursLabel: "value",
  theirsLabel: "value",
  conflicts: "value",
};

export const diff: Table<Types.DiffOptions> = { ...reading, labels: "source" };

export const check: Table<Types.CheckOptions> = {
  ...tolerance,
  ...ofDocuments,
  ...ofGraphs,
  profile: "profile",
};

export const explain: Table<Types.ExplainOptions> = { ...reading, ...writing, subject: "value" };
