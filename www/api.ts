/** `window.psiwave`, and the same calls by `postMessage` for a page that embeds this one. */

import { faultOf } from "./messages";
import { loadOrExplain } from "./state/opening";
import { pause, runTo } from "./state/playback";
import { lab, scene } from "./state/store";
import { playOn } from "./state/transport";
import type { Status } from "./types";

export interface Api {
  ready: Promise<void>;
  load(query: string): Promise<void>;
  runTo(time: number): Promise<Status>;
  status(panel?: number): Promise<Status>;
  dump(format: string, panel?: number): Promise<Uint8Array>;
  play(): Promise<void>;
  pause(): Promise<void>;
}

declare global {
  interface Window {
    psiwave: Api;
  }
}

function checked<T>(value: unknown, isValid: boolean, expected: string): T {
  if (!isValid) throw new Error(`expected ${expected}`);
  return value as T;
}

/** Scripts count panels from 1, as files and lessons do. */
function indexOf(panel: unknown): number | undefined {
  return panel === undefined ? undefined : checked<number>(panel, Number.isInteger(panel), "a panel's number") - 1;
}

export function createApi(ready: Promise<void>): Api {
  // Calls take turns, so a script need not await one before making the next.
  let turn: Promise<unknown> = ready;
  const call =
    <A extends unknown[], R>(work: (...args: A) => Promise<R>) =>
    (...args: A): Promise<R> => {
      const result = turn
        .then(() => work(...args))
        .catch((thrown) => Promise.reject(new Error(faultOf(thrown).message)));
      turn = result.catch(() => undefined);
      return result;
    };
  return Object.freeze({
    ready,
    load: call((query: unknown) =>
      loadOrExplain(checked<string>(query, typeof query === "string", "a link's query string")),
    ),
    runTo: call(async (time: unknown) => {
      const target = checked<number>(time, Number.isFinite(time) && Number(time) >= 0, "a time of 0 or more");
      if (!(await runTo(target / (scene.value?.case.timeFactor ?? 1))))
        throw new Error("the run was interrupted from the page");
      return lab.status();
    }),
    status: call(async (panel?: unknown) => lab.status(indexOf(panel))),
    dump: call(async (format: unknown = "csv", panel?: unknown) => {
      const name = checked<string>(format, typeof format === "string", "a format such as csv");
      if (name !== "png") return lab.dump(name, indexOf(panel));
      const { figurePng } = await import("./export/figure");
      return new Uint8Array(await (await figurePng()).arrayBuffer());
    }),
    play: call(playOn),
    pause: call(pause),
  });
}

/** Answers `{ psiwave: "runTo", id, args }` from the embedding page with `{ psiwave: "reply", id, result }`. */
export function answerMessages(api: Api): void {
  window.addEventListener("message", async ({ data, source, origin }: MessageEvent<unknown>) => {
    if (source !== window.parent || typeof data !== "object" || data === null || !("psiwave" in data)) return;
    const { psiwave: name, id, args } = data as { psiwave: unknown; id?: unknown; args?: unknown };
    if (name === "reply") return;
    const reply = (outcome: object): void =>
      window.parent.postMessage({ psiwave: "reply", id, ...outcome }, origin === "null" ? "*" : origin);
    try {
      if (typeof name !== "string" || !Object.hasOwn(api, name))
        throw new Error(`the calls are ${Object.keys(api).join(", ")}`);
      const member: unknown = Reflect.get(api, name);
      reply({ result: await (typeof member === "function" ? member(...(Array.isArray(args) ? args : [])) : member) });
    } catch (thrown) {
      reply({ error: faultOf(thrown).message });
    }
  });
  api.ready.then(() => window.parent !== window && window.parent.postMessage({ psiwave: "loaded" }, "*"));
}
