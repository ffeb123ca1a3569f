import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { keyValue, rounded, typedList, withUnit } from "../format";
import { isCosmetic, optionsOf, rangeOf } from "../messages";
import { change } from "../state/actions";
import { applies, scene, setting } from "../state/store";
import { attempt } from "../state/turns";
import type { Control } from "../types";
import { SLIDERS } from "./Setting";

const SIGMAS = ["0.05", "0.1", "0.2", "0.3", "0.5", "0.8", "1.2"];

function isVariable(own: Control): boolean {
  return (
    !isCosmetic(own) &&
    own.kind !== "text" &&
    !["t_end", "threads"].includes(own.key) &&
    own.idle === null &&
    applies(own)
  );
}

/** A few values around the present one. */
function suggestion(control: Control): string {
  const [{ kind, forbidden, number }, { min, max }, options] = [control, rangeOf(control), optionsOf(control)];
  if (kind === "flag") return "0, 1";
  if (kind === "choice")
    return options
      .filter((option) => !(option in forbidden))
      .slice(0, 3)
      .join(", ");
  const useful = Math.min(max, SLIDERS[control.key]?.[1] ?? max);
  const values = number
    ? (2 * number > useful ? [0.25, 0.5, 1] : [0.5, 1, 2]).map((factor) => number * factor)
    : kind === "tolerance"
      ? [1e-2, 1e-3]
      : [0, 0.1, 0.2];
  const allowed = values.map((value) => Math.min(max, Math.max(min, kind === "integer" ? Math.round(value) : value)));
  return [...new Set(allowed.map((value) => rounded(value * control.unit.factor, 3)))].join(", ");
}

export function Compare(): JSX.Element {
  const of = scene.value?.case;
  const [key, typed] = [useSignal("cleaning"), useSignal<string | null>(null)];
  const variables = of?.controls.filter(isVariable) ?? [];
  const chosen = variables.find((own) => own.key === key.value) ?? variables[0];
  const values = typed.value ?? (chosen ? suggestion(chosen) : "");
  const inLink = typedList(values, chosen?.kind === "integer").map((value) =>
    chosen ? keyValue(chosen, value) : value,
  );
  const compare = (text: string): void => attempt(change(["compare", text]));
  const sweep = (name: string, list: string[]): void => attempt(change(["sweep", [name, ...list].join(":")]));
  return (
    <>
      <div class="buttons">
        {Object.entries(of?.comparisons ?? {}).map(([title, text]) => (
          <button key={title} type="button" aria-pressed={setting("compare") === text} onClick={() => compare(text)}>
            {title}
          </button>
        ))}
        {variables.some((own) => own.key === "sigma") && (
          <button type="button" onClick={() => sweep("sigma", SIGMAS)}>
            Sweep σ
          </button>
        )}
        {setting("compare") && (
          <button type="button" onClick={() => compare("default")}>
            Back to one picture
          </button>
        )}
      </div>
      <label class="setting">
        Vary
        <select
          value={chosen?.key}
          onChange={({ currentTarget }) => {
            [key.value, typed.value] = [currentTarget.value, null];
          }}
        >
          {variables.map((own) => (
            <option key={own.key} value={own.key}>
              {withUnit(own.label, own.unit)}
            </option>
          ))}
        </select>
      </label>
      <label class="setting">
        Values
        <input
          type="text"
          value={values}
          onInput={({ currentTarget }) => {
            typed.value = currentTarget.value;
          }}
        />
      </label>
      <div class="buttons">
        <button type="button" onClick={() => compare(inLink.map((value) => `${chosen?.key}:${value}`).join(","))}>
          Side by side
        </button>
        <button
          type="button"
          disabled={chosen?.kind === "choice"}
          title="Plots the outcome against a number"
          onClick={() => sweep(chosen?.key ?? "", inLink)}
        >
          Sweep
        </button>
      </div>
    </>
  );
}
