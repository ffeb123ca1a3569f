import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { type Dialog, dialog } from "../state/store";
import { Editor } from "./Editor";
import { Files } from "./Files";
import { Gallery } from "./Gallery";
import { IconButton } from "./Icon";
import { Lazy } from "./Lazy";
import { Share } from "./Share";

const loadLessons = (): Promise<() => JSX.Element> => import("../lessons/Lesson").then(({ LessonList }) => LessonList);

const loadBenchmark = (): Promise<() => JSX.Element> => import("./Benchmark").then(({ Benchmark }) => Benchmark);

const DIALOGS: Record<Dialog, [string, () => JSX.Element]> = {
  gallery: ["Gallery", Gallery],
  lessons: ["Lessons", () => <Lazy load={loadLessons} />],
  benchmark: ["Benchmark", () => <Lazy load={loadBenchmark} />],
  share: ["Share", Share],
  export: ["Files", Files],
  editor: ["Edit this problem", Editor],
};

export function Dialogs(): JSX.Element {
  const element = useRef<HTMLDialogElement>(null);
  const name = dialog.value;
  useLayoutEffect(() => (name ? element.current?.showModal() : element.current?.close()), [name]);
  const close = (): void => {
    dialog.value = null;
  };
  const [title, Content] = name ? DIALOGS[name] : [];
  return (
    <dialog
      ref={element}
      class={name ?? ""}
      aria-label={title}
      onClose={({ currentTarget }) => currentTarget.open || close()}
    >
      {Content && (
        <>
          <div class="dialog-head">
            <h2>{title}</h2>
            <IconButton icon="close" label="Close" onClick={close} />
          </div>
          <Content />
        </>
      )}
    </dialog>
  );
}
