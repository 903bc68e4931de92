/** Colours for Turtle. CodeMirror's own mode takes a name with a capital for a comment, and has no long strings. */

import { StreamLanguage } from "@codemirror/language";

const TOKENS: [RegExp, string][] = [
  [/^#.*/, "comment"],
  [/^<[^\s<>]*>/, "atom"],
  [/^("([^"\\]|\\.)*"|'([^'\\]|\\.)*'|[+-]?\d[\d.eE]*\b)/, "string"],
  [/^[\p{L}\d_.-]*:(\\.|\.(?=\S)|[\p{L}\d_:%-])*/u, "typeName"],
  [/^@?[a-z][\w-]*/i, "meta"],
];

export const TURTLE = StreamLanguage.define<{ openQuotes?: string }>({
  startState: () => ({}),
  token(stream, state) {
    if (state.openQuotes === undefined) {
      if (!stream.match(/^("""|''')/)) {
        const found = TOKENS.find(([pattern]) => stream.match(pattern));
        if (found === undefined) stream.next();
        return found?.[1] ?? null;
      }
      state.openQuotes = stream.current();
    } else if (stream.match(state.openQuotes)) {
      state.openQuotes = undefined;
    } else {
      stream.match(/^\\?.[^"'\\]*/s);
    }
    return "string";
  },
});
