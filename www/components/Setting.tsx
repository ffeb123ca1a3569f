import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useId, useRef } from "preact/hooks";
import { keyValue, rounded, shownValue, typedNumber, withUnit } from "../format";
import { optionsOf } from "../messages";
import { changeAs } from "../state/actions";
import { features, isMidway, listsRareSwitches } from "../state/store";
import { inTurn } from "../state/turns";
import { changeSight } from "../state/views";
import type { Control } from "../types";

/** A slider covers the useful part of a range; the box beside it takes any value. */
export const SLIDERS: Record<string, [number, number, number]> = {
  sigma: [0, 1.5, 0.01],
  tensile: [0, 1, 0.05],
  alpha: [0, 1, 0.05],
  alpha_b: [0, 1, 0.05],
  alpha_psi: [0, 1, 0.05],
  slice: [0, 1, 0.005],
  turn: [-180, 180, 1],
  tilt: [-180, 180, 1],
};

/** Moves of a slider that come closer together than this are undone as one. */
const SLIDE_MS = 1000;

function set(key: string, value: string, gesture?: unknown): Promise<void> {
  return inTurn(key, () => (key === "view" ? changeSight(key, value) : changeAs({ gesture }, [key, value])));
}

function NumberInput({ control, id, isIdle }: { control: Control; id: string; isIdle: boolean }): JSX.Element {
  const { key, label, value, number, group } = control;
  // What is being typed or dragged, until the case has taken it or refused it.
  const draft = useSignal<string | null>(null);
  const slide = useRef({ at: Number.NEGATIVE_INFINITY });
  const commit = async (text: string, gesture?: unknown): Promise<void> => {
    await set(key, text.trim() === "" ? "default" : keyValue(control, typedNumber(text)), gesture);
    if (draft.value === text) draft.value = null;
  };
  const onSlid = ({ currentTarget, timeStamp }: Event): void => {
    slide.current = Object.assign(timeStamp - slide.current.at < SLIDE_MS ? slide.current : {}, { at: timeStamp });
    commit((currentTarget as HTMLInputElement).value, slide.current);
  };
  const [min, max, step] = SLIDERS[key] ?? [];
  const isFormula = Number.isNaN(Number(value)) && number !== null;
  const shown = draft.value ?? shownValue(control, isFormula && value === control.default ? rounded(number) : value);
  return (
    <span class="number">
      {step && (
        <input
          type="range"
          aria-label={`${label}, slider`}
          {...{ min, max, step }}
          value={shown}
          disabled={isIdle}
          onInput={({ currentTarget }) => {
            draft.value = currentTarget.value;
            if (group === "view") set(key, currentTarget.value);
          }}
          onChange={onSlid}
        />
      )}
      <input
        id={id}
        type="text"
        spellcheck={false}
        autocomplete="off"
        value={shown}
        disabled={isIdle}
        onInput={({ currentTarget }) => {
          draft.value = currentTarget.value;
        }}
        onChange={({ currentTarget }) => commit(currentTarget.value)}
      />
    </span>
  );
}

/** A view for other dimensions, and a texture of a field that is not there, are left out of their menus. */
function isOffered({ key, value, forbidden, rare }: Control, option: string): boolean {
  if (option === value) return true;
  if (rare.includes(option)) return listsRareSwitches.value;
  return key === "view"
    ? !(option in forbidden)
    : key !== "texture" || option !== "field" || features.value.has("field");
}

/** One control, made from its key's declaration. A brief one does not explain its greyed-out options. */
export function Setting({ control, isBrief }: { control: Control; isBrief?: boolean }): JSX.Element {
  const { key, label, help, kind, words, value, forbidden } = control;
  const idle = control.isVaried && !isMidway(control) ? "is set for each panel by the comparison" : control.idle;
  const wordsFor = (option: string): string => words[optionsOf(control).indexOf(option)] ?? option;
  const id = useId();
  const reason = idle ?? (kind === "flag" ? forbidden[value === "1" ? "0" : "1"] : undefined);
  // An option of the other solver is greyed out like any other, but needs no line of its own.
  const refused = Object.entries(kind === "choice" && key !== "view" && !isBrief ? forbidden : {}).filter(
    ([option]) => !control.ofOtherSolver.includes(option) && isOffered(control, option),
  );
  return (
    <div class={`setting ${reason ? "idle" : ""}`} title={help}>
      <label for={id}>{withUnit(label, control.unit)}</label>
      {kind === "choice" ? (
        <select
          id={id}
          value={value}
          disabled={idle !== null}
          onChange={({ currentTarget }) => set(key, currentTarget.value)}
        >
          {optionsOf(control)
            .filter((option) => isOffered(control, option))
            .map((option) => (
              <option key={option} value={option} disabled={option in forbidden} title={forbidden[option]}>
                {wordsFor(option)}
              </option>
            ))}
        </select>
      ) : kind === "flag" ? (
        <input
          id={id}
          type="checkbox"
          checked={value === "1"}
          disabled={Boolean(reason)}
          onChange={({ currentTarget }) => set(key, currentTarget.checked ? "1" : "0")}
        />
      ) : (
        <NumberInput control={control} id={id} isIdle={idle !== null} />
      )}
      {reason ? (
        <small>This {reason}.</small>
      ) : (
        refused[0] && <small>{`${refused.map(([option]) => wordsFor(option)).join(", ")}: ${refused[0][1]}.`}</small>
      )}
    </div>
  );
}
