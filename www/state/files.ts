/** Opening a file of particles or a problem file. */

import { faultOf, type ReadFile } from "../messages";
import { asksForPause, beginEntry } from "./address";
import { set } from "./held";
import { beginVisit, inPageWords } from "./opening";
import { replacing } from "./playback";
import { CHOOSE_COLUMNS, lab, notify, scene, table } from "./store";
import { askForCase } from "./turns";

/** A table that is refused comes with a way to say what its columns mean. */
export async function openFile(read: ReadFile): Promise<void> {
  // Whatever keeps the columns from being read keeps the file from opening, and is said then.
  const found = lab.columnsOf(read).catch(() => null);
  try {
    askForCase();
    await replacing(() => lab.openFile(read));
    const columns = await found;
    set(table, columns && { ...columns, file: read.file, isOpen: true });
    beginEntry();
    set(asksForPause, false);
    await beginVisit(() => !scene.value?.needsFile);
  } catch (thrown) {
    const fault = { ...faultOf(thrown), message: `${read.file.name}: ${inPageWords(faultOf(thrown).message)}` };
    const columns = fault.kind === "input" && (await found);
    if (!columns) throw fault;
    set(table, { ...columns, file: read.file, isOpen: false });
    notify({ topic: "fault", tone: "bad", text: fault.message, action: CHOOSE_COLUMNS });
    throw { ...fault, kind: "told" };
  }
}
