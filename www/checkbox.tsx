import type { JSX } from "preact";

interface Props {
  label: string;
  isOn: boolean;
  onChange(isOn: boolean): void;
}

export function Check({ label, isOn, onChange }: Props): JSX.Element {
  return (
    <label class="check">
      <input type="checkbox" checked={isOn} onChange={({ currentTarget }) => onChange(currentTarget.checked)} />
      {label}
    </label>
  );
}
