import type { JSX } from "preact";
import { pickProblem } from "../state/gallery";
import { poster } from "../state/poster";
import { groups, isNarrow, openDialog as open, problems, scene } from "../state/store";
import { toggleTheme } from "../state/theme";
import { attempt } from "../state/turns";
import { IconButton } from "./Icon";

export function ThemeButton(): JSX.Element {
  return <IconButton icon="theme" label="Light or dark" isLabelled={!isNarrow.value} onClick={toggleTheme} />;
}

export function Header(): JSX.Element {
  const current = scene.value?.case;
  const isListed = problems.value.some(({ name }) => name === current?.problem);
  const noCase = current ? undefined : "no case is loaded";
  return (
    <header class="masthead">
      <h1>
        <img src="./icon.svg" alt="" width={28} height={28} />
        <span>psiwave</span>
      </h1>
      <select
        aria-label="Problem"
        value={current?.problem ?? ""}
        onChange={(event) => attempt(pickProblem(event.currentTarget.value))}
      >
        {!isListed && (
          <option value={current?.problem ?? ""}>{(current ?? poster.value)?.title ?? "Choose a problem"}</option>
        )}
        {groups.value.map(([group, members]) => (
          <optgroup key={group} label={group}>
            {members.map(({ name, title }) => (
              <option key={name} value={name}>
                {title}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      <nav aria-label="Sections">
        <IconButton icon="gallery" label="Gallery" isLabelled onClick={open("gallery")} />
        <IconButton icon="lessons" label="Lessons" isLabelled onClick={open("lessons")} />
        <IconButton icon="atlas" label="Atlas" isLabelled onClick={open("atlas")} />
        <IconButton icon="share" label="Share" isLabelled onClick={open("share")} reason={noCase} />
        <IconButton icon="files" label="Files" isLabelled onClick={open("export")} />
        {!isNarrow.value && <ThemeButton />}
      </nav>
    </header>
  );
}
