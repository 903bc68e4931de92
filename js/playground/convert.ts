/** The view that converts, and says why the result looks as it does. */

import type { ConvertOptions, Refusal } from "../dist/web.js";
import { byId, copy, element, notify, part } from "./dom.js";
import { Editor, Viewer } from "./editor.js";
import { EXAMPLES } from "./examples.js";
import type { Jobs } from "./jobs.js";
import { connect } from "./view.js";

/** Longer links get cut in mail and chat. */
const LONGEST_FRAGMENT = 8000;

const example = byId("example", HTMLSelectElement);
const from = byId("from", HTMLSelectElement);
const profile = byId("profile", HTMLSelectElement);
const more = {
  base: byId("base", HTMLInputElement),
  graph: byId("named-graph", HTMLInputElement),
  syntax: byId("syntax", HTMLSelectElement),
  lossy: byId("lossy", HTMLSelectElement),
};
/** Each under the name of its option. */
const controls = Object.entries({ profile, from, ...more });
const descriptions = new Map([["auto", "The profile that fits the graph"]]);
const switches = new Map<string, HTMLSelectElement>();

const input = new Editor("input", "Input", changed);
const sample = new Editor("sample", "Sample", changed);
const output = Viewer.ofXml("output", "RDF/XML");

const refresh = connect({
  job: "convert",
  resultId: "output",
  editors: [input, sample],
  given: () => ({ input: input.text, sample: sample.text, options: options() }),
  show,
  file: (result) => ({ name: "graph.rdf", text: result.output }),
});

function rulesSetTo(value: string): string[] {
  return [...switches].filter(([, select]) => select.value === value).map(([rule]) => rule);
}

function chosen(): [string, string][] {
  return controls.flatMap(([option, { value }]) => (value ? [[option, value]] : []));
}

function options(): ConvertOptions {
  const rules = { enable: rulesSetTo("enable"), disable: rulesSetTo("disable") };
  return { ...Object.fromEntries(chosen()), ...rules, lossy: more.lossy.value !== "" };
}

function changed(): void {
  const switched = switches.size - rulesSetTo("").length;
  profile.disabled = sample.text.trim() !== "";
  part("profile-description").textContent = profile.disabled ? "" : (descriptions.get(profile.value) ?? "");
  part("rules-count").textContent = switched ? `(${String(switched)} switched)` : "";
  part("more-count").textContent = Object.values(more).some(({ value }) => value) ? "(in use)" : "";
  part("sample-use").textContent = profile.disabled ? "(in use)" : "";
  example.value = "";
  refresh();
}

function show(result: Jobs["convert"]["result"] | undefined): void {
  output.text = result?.output ?? "";
  part("explanation").hidden = result === undefined;
  if (result === undefined) return;
  const { explanation, refusalCount } = result;
  const fired = Object.entries(explanation.productions).filter(([, uses]) => uses > 0);
  part("productions").replaceChildren(
    ...fired.map(([name, uses]) =>
      element("li", "", element("code", "", name), " ", element("b", "", String(uses))),
    ),
  );
  part("refusals").replaceChildren(...explanation.refusals.map(shown));
  const listed = explanation.refusals.length;
  part("refusals-note").textContent = [
    refusalCount ? "A guard that says no gives its reason." : "No guard said no.",
    listed < refusalCount ? `These are the first ${String(listed)} of ${String(refusalCount)}.` : "",
    explanation.profile ? `The profile is ${explanation.profile}.` : "",
    ...explanation.notes,
  ].join(" ");
}

function shown({ rule, reason, subject, predicate }: Refusal): HTMLElement {
  return element(
    "li",
    "",
    element("b", "", rule),
    ` · ${reason}`,
    element("code", "", `${subject} ${predicate ?? ""}`),
  );
}

/** An example and a link both set everything. */
function restore(state: URLSearchParams): void {
  for (const [option, control] of controls) {
    control.value = state.get(option) ?? "";
    if (control instanceof HTMLSelectElement) control.selectedIndex = Math.max(control.selectedIndex, 0);
  }
  for (const [rule, select] of switches) {
    select.value = ["enable", "disable"].find((key) => state.getAll(key).includes(rule)) ?? "";
  }
  sample.text = state.get("sample") ?? "";
  input.text = state.get("input") ?? "";
  changed();
}

function share(): void {
  const state = new URLSearchParams([...chosen(), ["input", input.text]]);
  if (sample.text) state.append("sample", sample.text);
  for (const key of ["enable", "disable"]) for (const rule of rulesSetTo(key)) state.append(key, rule);
  if (state.toString().length > LONGEST_FRAGMENT) {
    notify("This is too long for a link. Share it as a file.");
    return;
  }
  history.replaceState(null, "", `#${state.toString()}`);
  void copy(
    location.href,
    "The link is copied. It holds the input and its options.",
    "The link is in the address bar.",
  );
}

function followLink(): boolean {
  const state = new URLSearchParams(location.hash.slice(1));
  if (state.has("input")) restore(state);
  return state.has("input");
}

function showExample(title: string): void {
  restore(new URLSearchParams(EXAMPLES[title]));
  example.value = title;
}

export function startConverting({ profiles, rules }: Jobs["names"]["result"]): void {
  for (const [name, description] of profiles) descriptions.set(name, description);
  profile.append(...[...profiles.map(([name]) => name), "auto"].map((name) => new Option(name)));
  example.append(...Object.keys(EXAMPLES).map((title) => new Option(title)));
  for (const rule of rules) {
    const select = Object.assign(document.createElement("select"), { name: rule });
    select.append(new Option("as the profile", ""), new Option("on", "enable"), new Option("off", "disable"));
    switches.set(rule, select);
    part("rules").append(element("label", "", element("code", "", rule), select));
  }

  for (const control of [from, profile, part("rules"), part("more")])
    control.addEventListener("input", changed);
  example.addEventListener("change", () => {
    if (example.value) showExample(example.value);
  });
  part("share").addEventListener("click", share);
  addEventListener("hashchange", followLink);
  if (!followLink() && input.text === "") showExample("A windmill");
  else changed();
}
