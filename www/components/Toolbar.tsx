import type { JSX } from "preact";
import { optionsOf } from "../messages";
import { chooseTool, control, isNarrow, scene, type Tool } from "../state/store";
import { tool, tools, zoomBy } from "../state/tools";
import { inTurn } from "../state/turns";
import { changeSight, resetView } from "../state/views";
import { ThemeButton } from "./Header";
import { IconButton } from "./Icon";
import { Pacing } from "./Transport";

const LABELS: Record<Tool, string> = {
  inject: "Inject ∇·B",
  stir: "Stir",
  heat: "Heat",
  dye: "Dye",
  move: "Pan",
  turn: "Rotate",
  cut: "Line cut",
};
const ZOOM_STEP = 1.5;

function showField(name: string): void {
  inTurn("show", () => changeSight("show", name));
}

export function Toolbar(): JSX.Element {
  const [show, looks = []] = [control("show"), scene.value?.looks];
  const [look] = looks;
  const isOffered = (name: string): boolean =>
    name === show?.value || looks.some(({ quantities }) => quantities.includes(name));
  return (
    <div class="toolbar">
      <p class="eyebrow">Show</p>
      <select aria-label="Field" value={show?.value} onChange={(event) => showField(event.currentTarget.value)}>
        {optionsOf(show).map(
          (option, index) =>
            isOffered(option) && (
              <option key={option} value={option}>
                {scene.value?.quantities[index]}
              </option>
            ),
        )}
      </select>
      {look && !look.isProfile && (
        <>
          <fieldset class="zoom" aria-label="Zoom">
            <IconButton icon="farther" label="Zoom out" onClick={() => zoomBy(1 / ZOOM_STEP)} />
            <IconButton icon="closer" label="Zoom in" onClick={() => zoomBy(ZOOM_STEP)} />
            <button type="button" aria-label="Reset the view" onClick={() => inTurn(resetView, resetView)}>
              Reset
            </button>
          </fieldset>
          <p class="eyebrow">A touch will</p>
          <fieldset class="tools" aria-label="What touching the picture does">
            {tools.value.map((name) => (
              <IconButton
                key={name}
                icon={name}
                label={LABELS[name]}
                isLabelled
                isPressed={tool.value === name}
                onClick={() => {
                  chooseTool(name);
                  // Dye shows in no other field.
                  if (name === "dye" && show?.value !== name) showField(name);
                }}
              />
            ))}
          </fieldset>
        </>
      )}
      {isNarrow.value && (
        <div class="pacing">
          <Pacing />
          <ThemeButton />
        </div>
      )}
    </div>
  );
}
