import type { JSX } from "preact";
import { dismiss, notices } from "../state/store";
import { IconButton } from "./Icon";

export function Notices(): JSX.Element {
  return (
    <div class="notices">
      {notices.value.map(({ topic, tone, text, action }) => (
        <div key={topic} class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
          <p>{text}</p>
          {action && (
            <button type="button" onClick={action.run}>
              {action.label}
            </button>
          )}
          <IconButton icon="close" label="Dismiss" onClick={() => dismiss(topic)} />
        </div>
      ))}
    </div>
  );
}
