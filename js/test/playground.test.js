import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, beforeEach, test } from "node:test";

import { convert } from "rdf-unparse";

import { EX, HEAD, launch, project, serve } from "./support.js";

let server, browser, page, surprises;

before(async () => {
  [server, browser] = await Promise.all([serve(project("js/playground/dist")), launch()]);
});

after(async () => {
  await browser.close();
  server.close();
});

beforeEach(async () => {
  page = await browser.newPage();
  surprises = [];
  page.on("pageerror", (error) => surprises.push(error));
  page.on("console", (message) => message.type() === "error" && surprises.push(message.text()));
  page.on("request", (request) => request.url().startsWith(server.address) || surprises.push(request.url()));
  await page.goto(server.address);
  await settled();
});

afterEach(async () => {
  await page.close();
  assert.deepEqual(surprises, []);
});

const settled = (view = "convert") => page.waitForSelector(`#${view}-view[aria-busy="false"]`);
const type = (label, text) => page.getByRole("textbox", { name: label, exact: true }).fill(text);

async function downloaded(view = "convert") {
  await settled(view);
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "Download" }).click(),
  ]);
  return readFileSync(await download.path(), "utf8");
}

async function drop(id, name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(text, (own) => own.charCodeAt(0))], name));
      return transfer;
    },
    [name, bytes.toString("latin1")],
  );
  await page.dispatchEvent(`#${id} .cm-content`, "drop", { dataTransfer });
}

test("each example converts, and the first is explained", async () => {
  assert.equal(await downloaded(), convert(readFileSync(project("examples/mill.ttl"))));
  assert.match(await page.innerText("#productions"), /parseTypeCollectionPropertyElt 1/);
  assert.match(await page.innerText("#refusals"), /property-attribute/);
  for (const title of (await page.locator("#example option").allInnerTexts()).slice(1)) {
    await page.selectOption("#example", title);
    assert.match(await downloaded(), /<\/rdf:RDF>/);
    assert.equal(await page.innerText("#convert-problems"), "", title);
  }
});

test("an error is marked at its place, and no old result stays", async () => {
  await type("Input", `<${EX}s> <${EX}p>\n  "🌬", ex:o .`);
  await page.waitForSelector("#convert-problems .error");
  assert.match(await page.innerText("#convert-problems"), /line 2, column 8/);
  assert.equal((await page.locator("#input .cm-lintRange-error").allInnerTexts()).join(""), "ex:o");
  assert.equal((await page.innerText("#output .cm-content")).trim(), "");
  assert.ok(await page.isDisabled("#output-download"));
  assert.ok(await page.isHidden("#explanation"));
});

test("a rule can be switched off, and the result is stale until then", async () => {
  await page.click("#rules-panel summary");
  const state = await page.getByLabel("typed-node").evaluate((select) => {
    select.value = "disable";
    select.dispatchEvent(new Event("input", { bubbles: true }));
    return [
      document.querySelector("#convert-view").ariaBusy,
      document.querySelector("#output-copy").disabled,
    ];
  });
  assert.deepEqual(state, ["true", true]);
  assert.match(await downloaded(), /<rdf:Description rdf:ID="north"/);
});

test("a link holds the input and its options, and text stays text", async () => {
  const turtle = `<${EX}s> a <${EX}Mill> ; <${EX}p> "<img src=x> & 100% +", "<img src=y>" .`;
  await type("Input", turtle);
  await page.selectOption("#profile", "compact");
  await page.click("#rules-panel summary");
  await page.getByLabel("typed-node").selectOption("off");
  await page.click("#share");
  const link = page.url();
  await page.goto("about:blank");
  await page.goto(link);
  assert.equal(await downloaded(), convert(turtle, { profile: "compact", disable: ["typed-node"] }));
  assert.equal(await page.locator("main img:not(.cm-widgetBuffer)").count(), 0);
});

test("a sample takes the place of the profile", async () => {
  await page.click("#sample-panel summary");
  const sample = `${HEAD}\n\t<Mill rdf:about="${EX}a">\n\t\t<name>A</name>\n\t</Mill>\n</rdf:RDF>`;
  await type("Sample", sample);
  await page.waitForSelector("#profile:disabled");
  assert.match(await downloaded(), /\n\t</);
});

test("a graph of a dataset can be chosen", async () => {
  await type("Input", `<${EX}g> { <${EX}s> <${EX}p> "named" }`);
  await page.waitForSelector("#convert-problems .error");
  await page.click("#more-panel summary");
  await page.fill("#named-graph", `${EX}g`);
  assert.match(await downloaded(), /named/);
});

test("a large file gets a message", async () => {
  await drop("input", "large.nt", Buffer.alloc(2_000_001, "#"));
  assert.match(await page.innerText("#notice:not(:empty)"), /large\.nt is too large/);
});

test("an update keeps the file, and shows the lines and the review", async () => {
  const file = (built) =>
    `<?xml version="1.0" encoding="UTF-8"?>\r\n${HEAD}\r\n <!-- Mühle -->\r\n <Mill rdf:about="${EX}n">\r\n  <built>${built}</built>\r\n </Mill>\r\n</rdf:RDF>\r\n`;
  await page.getByLabel("Convert").press("ArrowRight");
  await drop("file", "mills.rdf", Buffer.from(file(1738)));
  await page.getByText("Mühle").first().waitFor();
  await type("The new graph", `<${EX}n> a <${EX}Mill> ; <${EX}built> "1739" .`);
  await page.locator("#review").getByText("1739").waitFor();
  assert.equal(await downloaded("update"), file(1739));
  assert.match(await page.innerText("#patch"), /- +<built>1738<\/built>\s+\+ +<built>1739/);
});

test("it fits a phone", async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  await page.click("#rules-panel summary");
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});
