/** Light or dark: as the system has it, until the visitor chooses. */

import { effect } from "@preact/signals";
import { held, set } from "./held";
import { recall, remember } from "./storage";

const system = matchMedia("(prefers-color-scheme: dark)");

function preferred(): "light" | "dark" {
  const stored = recall("psiwave.v1.theme");
  return stored === "light" || stored === "dark" ? stored : system.matches ? "dark" : "light";
}

export const theme = held(preferred());

system.addEventListener("change", () => {
  set(theme, preferred());
});
effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

export function toggleTheme(): void {
  set(theme, theme.value === "dark" ? "light" : "dark");
  remember("psiwave.v1.theme", theme.value);
}
