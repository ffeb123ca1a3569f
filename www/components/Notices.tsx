import type { JSX } from "preact";
import { dismiss, notices } from "../state/store";
import { IconButton } from "./Icon";

export function Notices(): JSX.Element {
  return (
    <div class="notices">
      {notices.value.map(({ topic, tone, text, action }) => (
        <div key={topic} class={`notice ${tone}`} role={tone === "bad" ? "alert" : "status"}>
          {text.includes("\n") ? (
            // biome-ignore lint/a11y/noNoninteractiveTabindex: a long list scrolls, by the keyboard too
            <ul tabIndex={0}>
              {text.split("\n").map((line) => (
                <li key={line}>{line}</li>
              ))}
            </ul>
          ) : (
            <p>{text}</p>
          )}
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
