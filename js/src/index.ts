/** What `node.ts` and `web.ts` both offer. */

export * from "./functions.js";
export {
  FormatError,
  LimitError,
  OptionError,
  ParseError,
  type Problem,
  RdfError,
  WriteError,
} from "./problems.js";
export type * from "./types.js";
