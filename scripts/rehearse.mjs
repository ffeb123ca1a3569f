/**
 * Does to the solver what a first visit does, and prints the number of each function that did not run.
 * `xtask/src/rehearsal.rs` gives it a module that notes those that do.
 */

import { readFileSync } from "node:fs";
import * as core from "../www/wasm/psiwave.js";

const marks = core.initSync({ module: readFileSync(process.argv[2]) });
const adapters = [null, { info: { isFallbackAdapter: true } }];
Object.defineProperty(globalThis, "navigator", { value: { gpu: { requestAdapter: async () => adapters.pop() } } });

/** As `www/worker/player.ts` draws one. */
async function frame(panel) {
  await panel.settle();
  await panel.presentRow();
  panel.measure();
  const particles = await panel.particles();
  for (const method of ["paint", "details", "texture"]) particles[method]();
  particles.probe(0, 0);
  particles.free();
  for (const method of ["look", "progress", "needsFile", "draw", "rows", "growth"]) panel[method]();
}

async function visit(query) {
  core.pairsOf(query);
  const link = core.adjust(core.describe(query, 0).case.link, [["n", "16"]]);
  const panel = await core.Panel.open(link, 2 ** 20);
  await frame(panel);
  // As a run does that is resumed after a crash.
  await panel.adopt(link);
  await panel.play(1, 24);
  await frame(panel);
  const touched = core.addEvent(link, 0, panel.event("inject", new Float64Array([0, 0, 1, 0])));
  core.describe(touched, 1);
  await panel.adopt(touched);
  await panel.adopt(panel.ordered(touched));
  for (const time of [panel.progress().time, 0.5, 0]) await panel.seek(time, 100);
  await panel.status();
  await frame(panel);
  panel.free();
}

/** As `www/worker/side-runs.ts` makes a first picture while a GPU gets ready. */
async function glance(query) {
  const panel = await core.Panel.open(core.adjust(query, Object.entries({ n: "96", engine: "cpu" })), 0);
  await frame(panel);
  panel.free();
}

core.historyColumns();
const { opening } = core.listProblems().find(({ isFirst }) => isFirst);
await visit(opening);
await glance(opening);

const unused = Object.keys(marks).filter((name) => name.startsWith("ran ") && !marks[name].value);
console.log(unused.map((name) => name.slice("ran ".length)).join("\n"));
