import { scene } from "../state/store";

/** A file name's stem for the current case. */
export function stem(): string {
  return scene.value?.case.problem ?? "psiwave";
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
