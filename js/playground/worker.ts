import { createPatch } from "diff";

import { Call } from "../dist/call.js";
import { convert, diff, explain, type Problem, RdfError, update } from "../dist/web.js";
import type { Job, Jobs, Outcome } from "./jobs.js";

const MOST_REFUSALS = 100;
const PATCH_MILLISECONDS = 3000;

type Warn = (warning: Problem) => void;

const ignore: Warn = () => undefined;

function converted(
  { input, sample, options }: Jobs["convert"]["given"],
  onWarning: Warn,
): Jobs["convert"]["result"] {
  const source = { name: "input", content: input };
  const shape = sample.trim() ? { profile: undefined, like: { name: "sample", content: sample } } : {};
  const output = convert(source, { ...options, ...shape, onWarning });
  const explanation = explain(source, { ...options, ...shape, onWarning: ignore });
  const refusalCount = explanation.refusals.length;
  explanation.refusals.splice(MOST_REFUSALS);
  return { output, explanation: { ...explanation, triples: [] }, refusalCount };
}

function updated({ file, graph }: Jobs["update"]["given"], onWarning: Warn): Jobs["update"]["result"] {
  const old = { name: "file", content: file };
  const updated = update(old, { name: "graph", content: graph }, { onWarning });
  const patch = createPatch("file", file, updated, "", "", { context: 2, timeout: PATCH_MILLISECONDS });
  const hunks = patch?.slice(patch.indexOf("\n@@") + 1) ?? "Too many lines change to show them here.";
  return {
    updated,
    patch: updated === file ? "No line changes." : hunks,
    review: diff(old, updated, { onWarning: ignore }).text || "The graphs are the same.",
  };
}

function resultOf(job: Job, warn: Warn): unknown {
  switch (job.name) {
    case "names":
      return new Call({}, {}).run("names");
    case "convert":
      return converted(job.given, warn);
    case "update":
      return updated(job.given, warn);
  }
}

/** An error would lose its own fields on the way to the page. */
function plain(error: unknown): Problem {
  if (!(error instanceof RdfError)) return { message: String(error), advice: [] };
  const { message, file, line, column, advice } = error;
  return { message, file, line, column, advice };
}

addEventListener("message", ({ data }: MessageEvent<Job>) => {
  const outcome: Outcome<unknown> = { warnings: [] };
  try {
    outcome.result = resultOf(data, (warning) => outcome.warnings.push(warning));
  } catch (error) {
    outcome.error = plain(error);
  }
  postMessage(outcome);
});

// A message that came while the module was loading would be lost, so the page waits for this one.
postMessage("ready");
