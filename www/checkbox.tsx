import type { JSX } from "preact";

/** A checkbox that sets `of`, and shows it unless it is told what to show. */
export function Check({
  of,
  label,
  isOn,
}: {
  of: { value: boolean | null };
  label: string;
  isOn?: boolean;
}): JSX.Element {
  return (
    <label class="check">
      <input
        type="checkbox"
        checked={isOn ?? of.value ?? false}
        onChange={({ currentTarget }) => {
          of.value = currentTarget.checked;
        }}
      />
      {label}
    </label>
  );
}
