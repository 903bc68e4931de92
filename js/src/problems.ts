/** An error or a warning: where, what, and what to do. */
export interface Problem {
  readonly message: string;
  /** The input's name, or its role in angle brackets. */
  readonly file?: string;
  /** From 1. */
  readonly line?: number;
  /** From 1, in characters. */
  readonly column?: number;
  /** The triple that it is about. */
  readonly triple?: string;
  readonly advice: readonly string[];
}

/** Any error of this package, but for the `TypeError` of a call that the types would not allow. */
export class RdfError extends Error implements Problem {
  override name = "RdfError";
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  readonly triple?: string;
  readonly advice: readonly string[];

  constructor(problem: Problem, options?: ErrorOptions) {
    super(problem.message, options);
    this.file = problem.file;
    this.line = problem.line;
    this.column = problem.column;
    this.triple = problem.triple;
    this.advice = problem.advice;
  }
}

/** An input is not valid RDF. */
export class ParseError extends RdfError {
  override name = "ParseError";
}

/** The output cannot hold the graph. */
export class WriteError extends RdfError {
  override name = "WriteError";
}

/** A document cannot be changed without harm. */
export class FormatError extends RdfError {
  override name = "FormatError";
}

/** An option is wrong, or a profile or sample that it gives. */
export class OptionError extends RdfError {
  override name = "OptionError";
}

/** The input needs more stack or memory than the engine has. */
export class LimitError extends RdfError {
  override name = "LimitError";
}

/** What becomes of a warning that no `onWarning` takes. */
export function logWarning({ file, line, message }: Problem): void {
  const place = [file, line].filter((part) => part !== undefined).join(":");
  console.warn("rdf-unparse: %s", place ? `${place}: ${message}` : message);
}
