/** From what the native parser gives to RDF/JS quads. */

import type * as RDF from "@rdfjs/types";

import type { Entry, Indices } from "./native.js";
import type { Factory } from "./types.js";

const RDF_NAMESPACE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const XSD_STRING = "http://www.w3.org/2001/XMLSchema#string";

/** A term that is no more than its type and its value. */
class Plain<Type extends string, Value extends string = string> {
  constructor(
    readonly termType: Type,
    readonly value: Value,
  ) {}

  equals(other?: RDF.Term | null): boolean {
    return other?.termType === this.termType && other.value === this.value;
  }
}

class Literal implements RDF.Literal {
  readonly termType = "Literal";

  constructor(
    readonly value: string,
    readonly datatype: RDF.NamedNode,
    readonly language = "",
    readonly direction: "ltr" | "rtl" | "" = "",
  ) {}

  equals(other?: RDF.Term | null): boolean {
    return (
      other?.termType === "Literal" &&
      other.value === this.value &&
      other.language === this.language &&
      (other.direction ?? "") === this.direction &&
      this.datatype.equals(other.datatype)
    );
  }
}

class Quad implements RDF.Quad {
  readonly termType = "Quad";
  readonly value = "";

  constructor(
    readonly subject: RDF.Quad_Subject,
    readonly predicate: RDF.Quad_Predicate,
    readonly object: RDF.Quad_Object,
    readonly graph: RDF.Quad_Graph,
  ) {}

  equals(other?: RDF.Term | null): boolean {
    return (
      other?.termType === "Quad" &&
      this.subject.equals(other.subject) &&
      this.predicate.equals(other.predicate) &&
      this.object.equals(other.object) &&
      this.graph.equals(other.graph)
    );
  }
}

const DEFAULT_GRAPH = new Plain("DefaultGraph", "");
let blankNodeCount = 0;

export const ownFactory: Factory = {
  namedNode: (value) => new Plain("NamedNode", value),
  blankNode: (label) => new Plain("BlankNode", label ?? `unparse${String(blankNodeCount++)}`),
  defaultGraph: () => DEFAULT_GRAPH,
  quad: (subject, predicate, object, graph) => new Quad(subject, predicate, object, graph ?? DEFAULT_GRAPH),
  literal(value, kind = new Plain("NamedNode", XSD_STRING)) {
    if (typeof kind === "object" && "termType" in kind) return new Literal(value, kind);
    const { language, direction } = typeof kind === "string" ? { language: kind, direction: null } : kind;
    const datatype = new Plain("NamedNode", RDF_NAMESPACE + (direction ? "dirLangString" : "langString"));
    return new Literal(value, datatype, language, direction ?? "");
  },
};

/** Each blank node is a fresh one of the factory, so those of two documents never meet. */
export function quadsOf<Q extends RDF.BaseQuad>(
  entries: Entry[],
  triples: Indices[],
  factory: Factory<Q>,
): Q[] {
  const terms: RDF.Term[] = [];
  const graph = factory.defaultGraph();
  const quad = ([subject, predicate, object]: Indices): Q =>
    factory.quad(
      terms[subject] as Q["subject"],
      terms[predicate] as Q["predicate"],
      terms[object] as Q["object"],
      graph,
    );
  const term = (entry: Entry): RDF.Term => {
    switch (entry.kind) {
      case "iri":
        return factory.namedNode(entry.value);
      case "blank":
        return factory.blankNode();
      case "typed":
        return factory.literal(entry.value, terms[entry.datatype] as RDF.NamedNode);
      case "tagged": {
        // RDF/JS has tags in lower case.
        const [language, direction] = [entry.language.toLowerCase(), entry.direction];
        return factory.literal(entry.value, direction ? { language, direction } : language);
      }
      case "triple":
        return quad(entry.terms);
    }
  };
  for (const entry of entries) terms.push(term(entry));
  return triples.map(quad);
}
