import type * as RDF from "@rdfjs/types";

import type { Problem } from "./problems.js";

/** Text, or the bytes of a file in any encoding, compressed or not. */
export type Content = string | Uint8Array;

/** A document. A name stands in messages, and its ending tells the format. */
export type Input<C extends Content = Content> = C | { name: string; content: C };

/** A graph: a document, quads, or several documents that hold it together. */
export type Source = Input | Iterable<RDF.BaseQuad> | Iterable<Input>;

/** Text for text, and bytes for bytes. */
export type Like<C extends Content> = C extends string ? string : Uint8Array;

export interface CommonOptions {
  /** Follow the specification to the letter. */
  strict?: boolean;
  /** Lift the limits on depth, value size and expansion, for input that you trust. */
  noLimits?: boolean;
  /** Takes each warning. Without it, they go to `console.warn`. */
  onWarning?: (warning: Problem) => void;
}

export interface ReadOptions extends CommonOptions {
  /** By default the input's name tells it, or else its content. */
  from?:
    "rdfxml" | "rdfxml-1999" | "turtle" | "ntriples" | "nquads" | "trig" | "jsonld" | "rdfa" | "rdfa-2004";
  /** The base for relative IRIs, where the input states none. */
  base?: string;
  /** Of a dataset, read only the graph with this IRI, or the `"default"` one. */
  graph?: string | RDF.NamedNode | RDF.DefaultGraph;
  /** Copies of JSON-LD contexts, by their IRIs. None is ever fetched. */
  contexts?: Record<string, Input>;
  /** Give every RDF/XML description a bag of its reified statements. */
  bagAll?: boolean;
  /** Go on past what cannot be read or written, and report it. */
  lossy?: boolean;
}

export interface ProfileOptions {
  /** The name of a built-in profile, `"auto"`, or a profile of your own as TOML. */
  profile?: string | { toml: string };
}

export interface WriteOptions extends ProfileOptions {
  /** Write in the shape of these RDF/XML documents. */
  like?: Input | Iterable<Input>;
  /** Names for namespaces. The empty name is the default namespace. */
  prefixes?: Record<string, string | RDF.NamedNode>;
  /** The rules to switch on. */
  enable?: readonly string[];
  /** The rules to switch off. */
  disable?: readonly string[];
  /** Keep to this version of the syntax. */
  syntax?: "1999" | "1.1" | "1.2";
  /** Spaces for each level, up to 16. */
  indent?: number | "tab";
  /** A wider tag gets one attribute a line. */
  width?: number;
  /** How many nodes deep to nest, from 1 to 200. */
  maxDepth?: number;
}

export interface ConvertOptions extends ReadOptions, WriteOptions {
  to?: "rdfxml" | "turtle" | "ntriples" | "statements";
  /** Read the output back, and fail unless it is the same graph. */
  verify?: boolean;
  /** Keep the input's order, as the command does when it streams. */
  stream?: boolean;
}

export type SerializeOptions = Omit<ConvertOptions, "from" | "contexts" | "bagAll">;

/** What `parse` needs of an RDF/JS data factory. */
export type Factory<Q extends RDF.BaseQuad = RDF.Quad> = Pick<
  RDF.DataFactory<Q>,
  "namedNode" | "blankNode" | "literal" | "defaultGraph" | "quad"
>;

export interface ParseOptions<Q extends RDF.BaseQuad = RDF.Quad> extends ReadOptions {
  /** Makes the terms and the quads. */
  factory?: Factory<Q>;
  /** Takes each prefix that the input declares. */
  onPrefix?: (prefix: string, namespace: RDF.NamedNode) => void;
}

export interface FormatOptions extends CommonOptions, WriteOptions {
  structure?: "auto" | "keep" | "rewrite";
  drop?: readonly ("xsd-string" | "unused-prefixes" | "unused-entities")[];
}

export interface UpdateOptions extends ReadOptions {
  /** Statements to add. */
  add?: Source;
  /** Statements to remove, before any are added. */
  remove?: Source;
  /** A literal that is only respelt, such as `01` to `1`, is no change. */
  byValue?: boolean;
}

export interface MergeOptions extends CommonOptions, ProfileOptions {
  markerSize?: number;
  oursLabel?: string;
  theirsLabel?: string;
  /** How to show each conflict, or for whom to settle it. */
  conflicts?: "markers" | "diff3" | "ours" | "theirs";
}

export interface DiffOptions extends ReadOptions {
  /** Further graphs that have labels for the terms. */
  labels?: Source;
}

export type CheckOptions = Omit<ReadOptions, "lossy" | "onWarning"> & ProfileOptions;

export interface ExplainOptions extends ReadOptions, WriteOptions {
  /** Only this node, and the blank nodes under it. */
  subject?: string;
}

export interface Conflict {
  message: string;
  subject?: string;
  predicate?: string;
}

export interface Merged<C extends Content = Content> {
  content: C;
  conflicts: Conflict[];
}

export interface Difference {
  /** The triples that only the new graph has, each as a line of N-Triples. */
  added: string[];
  /** Those that only the old graph has. */
  removed: string[];
  /** The review. It is empty if the graphs are the same. */
  text: string;
  markdown: string;
  /** As the command prints it with `--format json`. */
  json: string;
}

export interface Findings {
  triples: number;
  errors: Problem[];
  warnings: Problem[];
}

/** An abbreviation that was not used. */
export interface Refusal {
  rule: string;
  subject: string;
  within: string | null;
  predicate: string | null;
  reason: string;
}

export interface Explanation {
  /** The profile that `"auto"` has recognised. */
  profile: string | null;
  notes: string[];
  /** How often each production of the grammar is used. */
  productions: Record<string, number>;
  refusals: Refusal[];
  /** For a page with RDFa, the rules behind each triple. */
  triples: { triple: string; line: number; rules: { name: string; step: string }[] }[];
}
