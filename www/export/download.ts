import { scene } from "../state/store";

/** A title as a file's name. */
export function slugOf(title: string): string {
  const words = title
    .toLowerCase()
    .replace(/\.\w{1,4}$/, "")
    .match(/[\p{L}\p{N}]+/gu);
  return words?.join("-").slice(0, 60) ?? "psiwave";
}

/** A file name's stem for the current case, or for one panel of a comparison. */
export function stem(panel?: number): string {
  const { problem = "psiwave", title = "" } = scene.value?.case ?? {};
  const name = problem === "custom" ? slugOf(title) : problem;
  return panel === undefined || !scene.value?.panels.length ? name : `${name}-panel-${panel + 1}`;
}

export function download(name: string, content: Blob | Uint8Array | string): void {
  const anchor = document.createElement("a");
  anchor.href = URL.createObjectURL(
    content instanceof Blob ? content : new Blob([content as BlobPart], { type: "application/octet-stream" }),
  );
  anchor.download = name;
  anchor.click();
  setTimeout(() => URL.revokeObjectURL(anchor.href), 60_000);
}
