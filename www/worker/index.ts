/** The worker's entry. It takes calls one at a time, as a run cannot do two things at once. */

import { expose } from "comlink";
import { PLAIN } from "../messages";
import { stallOrThrow, watchForTraps } from "./breakdown";
import { startCore } from "./core";
import { keep, note } from "./current";
import { tell } from "./keeper";
import { lab } from "./lab";
import { Late } from "./late";

watchForTraps();
let turn: Promise<unknown> = Promise.resolve();
const started = startCore(self.name === PLAIN ? undefined : tell);

function inTurn(call: (...args: never) => unknown) {
  return (...args: unknown[]): Promise<unknown> => {
    const result = turn
      .then(() => started)
      .then(() => Reflect.apply(call, undefined, args))
      .catch(stallOrThrow)
      .finally(note);
    // The caller gets the failure; the queue just goes on.
    turn = result
      .catch(() => undefined)
      .then(() => keep().catch(stallOrThrow))
      .catch(console.error);
    return result.then((answer) => (answer instanceof Late ? answer.value.catch(stallOrThrow) : answer));
  };
}

expose(Object.fromEntries(Object.entries(lab).map(([name, call]) => [name, inTurn(call)])));
