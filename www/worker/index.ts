/** The worker's entry. It takes calls one at a time, as a run cannot do two things at once. */

import { expose } from "comlink";
import { PLAIN } from "../messages";
import { stallOrThrow, watchForTraps } from "./breakdown";
import { startCore } from "./core";
import { tell } from "./keeper";
import { Lab } from "./lab";
import { Late } from "./late";

watchForTraps();
let turn: Promise<unknown> = Promise.resolve();
const started = startCore(self.name === PLAIN ? undefined : tell);

function inTurn(lab: Lab, method: (...args: unknown[]) => unknown) {
  return (...args: unknown[]): Promise<unknown> => {
    const result = turn
      .then(() => started)
      .then(() => method.apply(lab, args))
      .catch(stallOrThrow)
      .finally(() => lab.note());
    // The caller gets the failure; the queue just goes on.
    turn = result
      .catch(() => undefined)
      .then(() => lab.keep().catch(stallOrThrow))
      .catch(console.error);
    return result.then((answer) => (answer instanceof Late ? answer.value.catch(stallOrThrow) : answer));
  };
}

const lab = new Lab();
const methods = Object.getOwnPropertyNames(Lab.prototype).filter((name) => name !== "constructor");
expose(Object.fromEntries(methods.map((name) => [name, inTurn(lab, Reflect.get(lab, name))])));
