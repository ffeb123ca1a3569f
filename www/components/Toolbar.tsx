import type { JSX } from "preact";
import { optionsOf } from "../messages";
import { attempt, change } from "../state/actions";
import { chosenTool, control, scene, type Tool } from "../state/store";
import { idleReason, resetView, tool, zoomBy } from "../state/tools";
import { IconButton } from "./Icon";

const TOOLS: [Tool, string][] = [
  ["inject", "Inject ∇·B"],
  ["stir", "Stir"],
  ["heat", "Heat"],
  ["dye", "Dye"],
  ["move", "Pan"],
  ["turn", "Rotate"],
  ["cut", "Line cut"],
];
const ZOOM_STEP = 1.5;

function showField(name: string): void {
  attempt(change(["show", name], ["range", "default"]));
}

export function Toolbar(): JSX.Element {
  const [show, look] = [control("show"), scene.value?.looks[0]];
  const tools = TOOLS.filter(([name]) => name !== "turn" || scene.value?.case.dimensions === 3);
  return (
    <div class="toolbar">
      <select aria-label="Field" value={show?.value} onChange={(event) => showField(event.currentTarget.value)}>
        {optionsOf(show).map((option, index) => (
          <option key={option} value={option}>
            {scene.value?.quantities[index]}
          </option>
        ))}
      </select>
      {look && !look.isProfile && (
        <>
          <fieldset class="tools" aria-label="What touching the picture does">
            {tools.map(([name, label]) => (
              <IconButton
                key={name}
                icon={name}
                label={label}
                isLabelled={tool.value === name}
                isPressed={tool.value === name}
                reason={idleReason(name)}
                onClick={() => {
                  chosenTool.value = name;
                  // Dye shows in no other field.
                  if (name === "dye" && show?.value !== name) showField(name);
                }}
              />
            ))}
          </fieldset>
          <fieldset class="tools" aria-label="Zoom">
            <IconButton icon="farther" label="Zoom out" onClick={() => zoomBy(look, 1 / ZOOM_STEP)} />
            <IconButton icon="closer" label="Zoom in" onClick={() => zoomBy(look, ZOOM_STEP)} />
            <IconButton icon="whole" label="Reset the view" onClick={resetView} />
          </fieldset>
        </>
      )}
    </div>
  );
}
