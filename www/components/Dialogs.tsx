import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Dialog, dialog, openDialog } from "../state/store";
import { Gallery } from "./Gallery";
import { IconButton } from "./Icon";
import { Lazy, type Loader } from "./Lazy";
import { Share } from "./Share";

/** Each dialog's title and its content, which is fetched when it is first opened unless it is small. */
const DIALOGS: Record<Dialog, [string, Loader | JSX.Element]> = {
  gallery: ["Gallery", <Gallery key="gallery" />],
  share: ["Share", <Share key="share" />],
  lessons: ["Lessons", async () => (await import("../lessons/LessonList")).LessonList],
  atlas: ["The thesis, figure by figure", async () => (await import("../atlas/Atlas")).Atlas],
  benchmark: ["Benchmark", async () => (await import("./Benchmark")).Benchmark],
  export: ["Files", async () => (await import("./Files")).Files],
  columns: ["Columns", async () => (await import("./Columns")).Columns],
  editor: ["Edit this problem", async () => (await import("./Editor")).EditThisProblem],
  template: ["New problem", async () => (await import("./Editor")).NewProblem],
  writing: ["Your own lesson", async () => (await import("./LessonEditor")).WriteALesson],
  rewriting: ["Edit this lesson", async () => (await import("./LessonEditor")).EditThisLesson],
  drafts: ["Your drafts", async () => (await import("./Drafts")).Drafts],
};

export function Dialogs(): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  const name = dialog.value;
  useLayoutEffect(() => {
    if (!name) element.current?.close();
    else if (!element.current?.open) element.current?.showModal();
    // One dialog has led to another, and the button that had the focus is gone.
    else element.current.querySelector("button")?.focus();
  }, [name]);
  const close = openDialog(null);
  const [title, content] = name ? DIALOGS[name] : [];
  return (
    <dialog
      ref={element}
      class={name === "rewriting" ? "writing" : (name ?? "")}
      aria-label={title}
      onClose={({ currentTarget }) => currentTarget.open || close()}
    >
      {content && (
        <>
          <div class="dialog-head">
            <h2>{title}</h2>
            <IconButton icon="close" label="Close" onClick={close} />
          </div>
          {typeof content === "function" ? <Lazy key={name} load={content} /> : content}
        </>
      )}
    </dialog>
  );
}
