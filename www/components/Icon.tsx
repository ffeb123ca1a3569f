import type { JSX } from "preact";

const PATHS = {
  play: "M7 4.5v15l12-7.5z",
  pause: "M8 5v14M16 5v14",
  step: "M6 5v14l9-7zM18 5v14",
  restart: "M4 12a8 8 0 1 0 2.6-5.9L4 8.5M4 4v4.5h4.5",
  undo: "M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3",
  loop: "M17 3l3 3-3 3M20 6H8a4 4 0 0 0-4 4v1M7 21l-3-3 3-3M4 18h12a4 4 0 0 0 4-4v-1",
  gallery: "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z",
  lessons: "M12 6c-2-1.5-5-2-8-1.5V18c3-.5 6 0 8 1.5 2-1.5 5-2 8-1.5V4.5c-3-.5-6 0-8 1.5zm0 0v13",
  atlas: "M4 4v16h16M8 15l4-5 3 3 4-6",
  share: "M10 14a4 4 0 0 0 5.7 0l3-3A4 4 0 0 0 13 5.3l-1 1M14 10a4 4 0 0 0-5.7 0l-3 3a4 4 0 0 0 5.7 5.7l1-1",
  files: "M12 4v11M7.5 10.5 12 15l4.5-4.5M5 19h14",
  theme: "M12 4a8 8 0 1 0 8 8 6 6 0 0 1-8-8z",
  close: "M6 6l12 12M18 6 6 18",
  inject: "M12 11v2M12 7a5 5 0 1 0 .01 0M12 3a9 9 0 1 0 .01 0",
  stir: "M3 9h11a3 3 0 1 0-3-3M3 14h15a3 3 0 1 1-3 3",
  heat: "M12 3c1 4 6 6 6 11a6 6 0 0 1-12 0c0-2 1-3.5 2.5-5 .5 2 1.5 2.5 2 2.5C11.5 9 10.5 6 12 3z",
  dye: "M12 3c3 4.5 6 7.5 6 11.5a6 6 0 0 1-12 0C6 10.5 9 7.5 12 3zM9.5 15a2.5 2.5 0 0 0 2.5 2.5",
  move: "M12 3v18M3 12h18M9 6l3-3 3 3M9 18l3 3 3-3M6 9l-3 3 3 3M18 9l3 3-3 3",
  turn: "M12 3l8 4.5v9L12 21l-8-4.5v-9zM4 7.5l8 4.5 8-4.5M12 12v9",
  cut: "M5 19 19 5M3 17l4 4M17 3l4 4",
  shrink: "M9 4v5H4M15 4v5h5M9 20v-5H4M15 20v-5h5",
  closer: "M12 6v12M6 12h12",
  farther: "M6 12h12",
  whole: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
} as const;

export type IconName = keyof typeof PATHS;

interface Props {
  icon: IconName;
  label: string;
  onClick: () => void;
  /** Shows the label beside the icon where there is room. */
  isLabelled?: boolean;
  isPressed?: boolean;
  isPrimary?: boolean;
  /** Why the button is greyed out. */
  reason?: string | undefined;
}

export function IconButton({ icon, label, onClick, isLabelled, isPressed, isPrimary, reason }: Props): JSX.Element {
  return (
    <button
      type="button"
      class={`icon-button ${isPrimary ? "primary" : ""}`}
      aria-label={label}
      aria-pressed={isPressed}
      title={reason ? `${label}: ${reason}` : label}
      disabled={reason !== undefined}
      onClick={onClick}
    >
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={PATHS[icon]} />
      </svg>
      {isLabelled && <span>{label}</span>}
    </button>
  );
}
