import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { faultOf } from "../messages";
import { openFile } from "../state/files";
import { showDialog, table } from "../state/store";
import type { TableColumn } from "../types";

/** As the command line's `--columns` takes it. */
function listOf(columns: TableColumn[]): string {
  return columns.map(({ meaning, unit }) => `${meaning}[${unit.replace(/[,=[\]]/g, " ")}]`).join(",");
}

/** Lets the user say what each of a table's columns means, and in what unit. */
export function Columns(): JSX.Element | null {
  const [columns, refusal] = [useSignal(table.peek()?.columns ?? []), useSignal("")];
  const current = table.value;
  if (!current) return null;
  const edit = (place: number, change: Partial<TableColumn>): void => {
    columns.value = columns.value.map((own, index) => (index === place ? { ...own, ...change } : own));
  };
  const open = async (): Promise<void> => {
    try {
      await openFile({ file: current.file, columns: listOf(columns.value) });
      showDialog(null);
    } catch (thrown) {
      refusal.value = faultOf(thrown).message;
    }
  };
  return (
    <>
      <p>
        Say what each column of {current.file.name} holds. A unit may be cgs, SI or astronomers', such as km/s, G or
        Msun. Leave it empty for code units.
      </p>
      <table class="meanings">
        <thead>
          <tr>
            <th>Column</th>
            <th>First value</th>
            <th>Meaning</th>
            <th>Unit</th>
          </tr>
        </thead>
        <tbody>
          {columns.value.map(({ heading, sample, meaning, unit }, place) => {
            const name = heading || `Column ${place + 1}`;
            return (
              <tr key={place}>
                <th scope="row">{name}</th>
                <td>{sample}</td>
                <td>
                  <select
                    aria-label={`Meaning of ${name}`}
                    value={meaning}
                    onChange={({ currentTarget }) => edit(place, { meaning: currentTarget.value })}
                  >
                    <option value="none">not used</option>
                    {current.meanings.map((option) => (
                      <option key={option}>{option}</option>
                    ))}
                  </select>
                </td>
                <td>
                  <input
                    type="text"
                    aria-label={`Unit of ${name}`}
                    spellcheck={false}
                    value={unit}
                    disabled={meaning === "none"}
                    onInput={({ currentTarget }) => edit(place, { unit: currentTarget.value })}
                  />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {refusal.value && <p role="alert">{refusal.value}</p>}
      <div class="buttons">
        <button type="button" class="primary" onClick={open}>
          Open it
        </button>
      </div>
    </>
  );
}
