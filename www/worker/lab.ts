/** All that the page can ask of the solver. A call that fails leaves the current run as it was. */

import * as changing from "./calls/changing";
import * as opening from "./calls/opening";
import * as playing from "./calls/playing";
import * as reading from "./calls/reading";
import * as runless from "./calls/runless";

export const lab = { ...opening, ...changing, ...playing, ...reading, ...runless };
export type Lab = typeof lab;
