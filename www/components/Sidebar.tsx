import type { ComponentChildren, JSX, RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Check } from "../checkbox";
import { download, stem } from "../export/download";
import { opened } from "../state/opening";
import {
  applies,
  changeMidway,
  changesMidway,
  chosenPanel,
  control,
  isNarrow,
  lab,
  lesson,
  listRareSwitches,
  listsRareSwitches,
  openDialog as open,
  run,
  scene,
  setting,
} from "../state/store";
import { attempt } from "../state/turns";
import { fitRange } from "../state/views";
import type { CaseDescription, Control } from "../types";
import { Actions } from "./Actions";
import { Compare } from "./Compare";
import { Intro } from "./Intro";
import { Lazy } from "./Lazy";
import { CutPlot, HistoryPlot } from "./Plots";
import { Setting } from "./Setting";
import { Sweep } from "./Sweep";
import { Toolbar } from "./Toolbar";

const GROUPS: [Control["group"], string][] = [
  ["problem", "Problem"],
  ["cleaning", "Cleaning"],
  ["dissipation", "Dissipation"],
  ["method", "Method"],
  ["engine", "Engine"],
];
/** These have controls of their own. */
const ELSEWHERE = ["show", "then", "zoom", "center", "cut"];

const loadAnalysis = (): Promise<() => JSX.Element> => import("./Analysis").then(({ Analysis }) => Analysis);

function Fold({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <details class="fold">
      <summary>{title}</summary>
      {children}
    </details>
  );
}

const isPlot = ({ key, group }: Control): boolean => key === "plot" && group === "view";

function controlsOf(of: CaseDescription, group: Control["group"]): Control[] {
  const hidden = [...ELSEWHERE, ...of.featured, ...(of.dimensions === 3 ? [] : ["slice", "turn", "tilt"])];
  return of.controls.filter((own) => own.group === group && !hidden.includes(own.key) && !isPlot(own) && applies(own));
}

function Settings({ controls, isBrief = false }: { controls: Control[]; isBrief?: boolean }): JSX.Element {
  return (
    <>
      {controls.map((own) => (
        <Setting key={own.key} control={own} isBrief={isBrief} />
      ))}
    </>
  );
}

/** The settings that the problem keeps in view, less those that a comparison varies or that are for the other solver. */
export function Featured(): JSX.Element {
  const featured = scene.value?.case.featured.flatMap((key) => control(key) ?? []) ?? [];
  return (
    <Settings isBrief controls={featured.filter((own) => !own.isVaried && !own.needsOtherSolver && applies(own))} />
  );
}

function Note({ note }: CaseDescription): JSX.Element {
  const parts = [
    ["Watch for", note.watch],
    ["Physics", note.physics],
    ["Artefact", note.artefact],
    ["Source", note.source],
  ].filter(([, text]) => text);
  return (
    <dl class="note">
      {parts.map(([title, text]) => (
        <div key={title}>
          <dt>{title}</dt>
          <dd>{text}</dd>
        </div>
      ))}
    </dl>
  );
}

/** A new case, or a line cut, brings the words back to their top. */
export function useFreshScroll(): RefObject<HTMLElement | null> {
  const [element, count, hasCut] = [useRef<HTMLElement>(null), opened.value, setting("cut") !== "auto"];
  const scrollToTop = (): void => {
    for (const own of [element.current, document.scrollingElement]) own?.scrollTo(0, 0);
  };
  useLayoutEffect(scrollToTop, [count]);
  useLayoutEffect(() => {
    if (hasCut) scrollToTop();
  }, [hasCut]);
  return element;
}

export function Cut(): JSX.Element | null {
  return setting("cut") === "auto" ? null : <CutPlot />;
}

/** The plots of the case. A sweep lasts as long as its points' links, and any file that they need. */
export function Findings(): JSX.Element {
  const { sweep, needsFile, case: of } = scene.value ?? {};
  return (
    <>
      {sweep && <Sweep key={JSON.stringify([sweep, needsFile && run.value])} of={sweep} />}
      <HistoryPlot key={`history of ${of?.problem}`} />
      {setting("analysis") === "1" && <Lazy key={of?.problem} load={loadAnalysis} />}
    </>
  );
}

export function Sidebar(): JSX.Element | null {
  const [current, look, element] = [scene.value, scene.value?.looks[0], useFreshScroll()];
  if (!current || !look) return null;
  const [of, panel] = [current.case, chosenPanel.value];
  const counts = [...new Set(current.looks.map((own) => `${own.particles.toLocaleString("en")} ${own.elements}`))];
  const controls = [
    isNarrow.value && <Toolbar key="tools" />,
    <section key="main" aria-label="Main settings">
      <Featured />
      <Actions of={of} />
    </section>,
  ];
  const findings = <Findings key="findings" />;
  return (
    <aside class="sidebar" aria-label="Controls and plots" ref={element}>
      <Cut />
      <Intro />
      {lesson.value ? [findings, ...controls] : [...controls, findings]}
      <div>
        {of.note.watch && (
          <Fold title="What am I seeing?">
            <Note {...of} />
          </Fold>
        )}
        <Fold title="Compare and sweep">
          <Compare key={of.problem} />
        </Fold>
        <Fold title="View">
          <Settings controls={controlsOf(of, "view")} />
          <div class="buttons">
            <button type="button" onClick={() => attempt(fitRange())}>
              Fit the range to this moment
            </button>
          </div>
        </Fold>
        <Fold title="Spectra and PDFs">
          <Settings controls={controlsOf(of, "analysis")} />
        </Fold>
        <Fold title="All settings">
          <Check
            isOn={changesMidway.value}
            onChange={changeMidway}
            label="Change equations mid-run, without restarting"
          />
          {GROUPS.filter(([group]) => controlsOf(of, group).length > 0).map(([group, title]) => (
            <fieldset key={group}>
              <legend>{title}</legend>
              <Settings controls={controlsOf(of, group)} />
              {controlsOf(of, group).some(({ rare }) => rare.length > 0) && (
                <Check
                  isOn={listsRareSwitches.value}
                  onChange={listRareSwitches}
                  label="List every switch that the thesis tries"
                />
              )}
            </fieldset>
          ))}
        </Fold>
        <div class="buttons">
          <button
            type="button"
            onClick={() => attempt(lab.dump("csv", panel).then((bytes) => download(`${stem(panel)}.csv`, bytes)))}
          >
            Download CSV
          </button>
          {!current.needsFile && (
            <button type="button" onClick={open("editor")}>
              Edit this problem
            </button>
          )}
          <button type="button" onClick={open("benchmark")}>
            Benchmark
          </button>
        </div>
      </div>
      <footer class="engine">
        {counts.join(", ")} on {[...new Set(current.looks.map(({ engine }) => engine))].join(" and ")}
      </footer>
    </aside>
  );
}
