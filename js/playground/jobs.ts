/** What the page asks of its worker, and what it gets. */

import type { ConvertOptions, Explanation, Problem } from "../dist/web.js";

/** The name of each input in a problem is that of its editor. */
export interface Jobs {
  names: { given: null; result: { profiles: [string, string][]; rules: string[] } };
  convert: {
    given: { input: string; sample: string; options: ConvertOptions };
    result: { output: string; explanation: Explanation; refusalCount: number };
  };
  update: {
    given: { file: string; graph: string };
    result: { updated: string; patch: string; review: string };
  };
}

export type Job = { [Name in keyof Jobs]: { name: Name; given: Jobs[Name]["given"] } }[keyof Jobs];

export interface Outcome<Result> {
  result?: Result;
  error?: Problem;
  warnings: Problem[];
}
