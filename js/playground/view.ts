/** What both views do: keep a result in step with the inputs, show its problems, and hand it out. */

import type { Problem } from "../dist/web.js";
import { byId, copy, element, part } from "./dom.js";
import type { Editor } from "./editor.js";
import { ask } from "./engine.js";
import { download } from "./files.js";
import type { Jobs } from "./jobs.js";

const PAUSE_MILLISECONDS = 120;
const MOST_WARNINGS = 20;

export interface Parts<Name extends keyof Jobs> {
  job: Name;
  /** The ids of the buttons for the result begin with this. */
  resultId: string;
  editors: Editor[];
  given(): Jobs[Name]["given"];
  /** After an error there is no result, and nothing of the last one may stay. */
  show(result: Jobs[Name]["result"] | undefined): void;
  file(result: Jobs[Name]["result"]): { name: string; text: string };
}

/** Gives the function to call after each change. */
export function connect<Name extends keyof Jobs>(parts: Parts<Name>): () => void {
  const copyButton = byId(`${parts.resultId}-copy`, HTMLButtonElement);
  const downloadButton = byId(`${parts.resultId}-download`, HTMLButtonElement);
  let file = { name: "", text: "" };
  let changes = 0;

  copyButton.addEventListener(
    "click",
    () => void copy(file.text, "Copied.", "The browser does not allow copying here."),
  );
  downloadButton.addEventListener("click", () => {
    download(file.name, file.text);
  });

  function setState(isBusy: boolean, hasResult: boolean): void {
    part(`${parts.job}-view`).ariaBusy = String(isBusy);
    copyButton.disabled = downloadButton.disabled = !hasResult;
  }

  async function refresh(isCurrent: () => boolean): Promise<void> {
    const outcome = isCurrent() ? await ask(parts.job, parts.given(), isCurrent) : undefined;
    if (outcome === undefined) return;
    const { result, error, warnings } = outcome;
    const problems = warnings
      .slice(0, MOST_WARNINGS)
      .map((own): [Problem, "error" | "warning"] => [own, "warning"]);
    if (error) problems.unshift([error, "error"]);
    for (const editor of parts.editors) editor.mark(problems);
    part(`${parts.job}-problems`).replaceChildren(...problems.map(shown));
    parts.show(result);
    if (result) file = parts.file(result);
    setState(false, result !== undefined);
  }

  return () => {
    const own = ++changes;
    setState(true, false);
    setTimeout(() => void refresh(() => own === changes), PAUSE_MILLISECONDS);
  };
}

function shown([{ message, file, line, column, advice }, severity]: [Problem, string]): HTMLElement {
  const place = [
    file && ` in the ${file}`,
    line && `, line ${String(line)}`,
    column && `, column ${String(column)}`,
  ];
  const heading = element(
    "b",
    "",
    severity === "error" ? "Error" : "Warning",
    place.filter(Boolean).join(""),
  );
  return element(
    "div",
    severity,
    heading,
    element("p", "", message),
    ...advice.map((own) => element("p", "quiet", own)),
  );
}
