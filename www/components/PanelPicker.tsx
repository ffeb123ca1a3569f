import type { JSX } from "preact";
import { chosenPanel, pickPanel, scene } from "../state/store";

/** In a comparison, chooses the panel that is analysed and saved. */
export function PanelPicker(): JSX.Element | null {
  const titles = scene.value?.panels.map(([title]) => title) ?? [];
  if (titles.length === 0) return null;
  return (
    <label class="setting">
      Panel
      <select value={chosenPanel.value} onChange={({ currentTarget }) => pickPanel(Number(currentTarget.value))}>
        {titles.map((title, index) => (
          <option key={index} value={index}>
            {index + 1}. {title}
          </option>
        ))}
      </select>
    </label>
  );
}
