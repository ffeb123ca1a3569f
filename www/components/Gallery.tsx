import type { JSX } from "preact";
import { pickProblem } from "../state/actions";
import { dialog, problems, scene } from "../state/store";

export function Gallery(): JSX.Element {
  const pick = (name: string): void => {
    dialog.value = null;
    pickProblem(name);
  };
  return (
    <ul class="cards">
      {problems.value.map(({ name, title, summary }) => (
        <li key={name}>
          <button type="button" aria-current={name === scene.value?.case.problem} onClick={() => pick(name)}>
            <img src={`./thumbnails/${name}.webp`} alt="" width={240} height={240} />
            <strong>{title}</strong>
            <span>{summary}</span>
          </button>
        </li>
      ))}
    </ul>
  );
}
