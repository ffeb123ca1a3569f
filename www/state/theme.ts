/** Light or dark: as the system has it, until the visitor chooses. */

import { effect, signal } from "@preact/signals";
import { recall, remember } from "./storage";

const system = matchMedia("(prefers-color-scheme: dark)");

function preferred(): "light" | "dark" {
  const stored = recall("psiwave.v1.theme");
  return stored === "light" || stored === "dark" ? stored : system.matches ? "dark" : "light";
}

export const theme = signal(preferred());

system.addEventListener("change", () => {
  theme.value = preferred();
});
effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

export function toggleTheme(): void {
  theme.value = theme.value === "dark" ? "light" : "dark";
  remember("psiwave.v1.theme", theme.value);
}
