/** One sample path of the current scenario or, in a sweep or a search, of one of its points. */
import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import {
  events,
  type PathEvent,
  type Point,
  type Result,
  type StepTable,
  type SweepResult,
  steps,
} from "../../index.js";
import { pointLabel, variedKeysOf } from "../../report/html/curves.js";
import { tooLargeToDraw } from "../../report/html/network/diagram-plot.js";
import { hasRealTime } from "../../report/setting.js";
import { soleResult } from "../results/comparison.js";
import { staleness } from "../results/drawn.js";
import { type Attempt, answer, attempt, status } from "../work/runs.js";
import { Slots } from "./slots.js";
import { Stations } from "./stations.js";

const [VISITS, SLOTS] = [600, 300];
/** In milliseconds. A path is made only once the sliders rest. */
const REST = 150;

type Path = { readonly events: PathEvent[] } | { readonly table: StepTable } | { readonly excuse: string };

export function Picture(): JSX.Element {
  const [shown, show] = useState<{
    attempt: Attempt;
    scenario: Result["scenario"];
    result?: Result;
    label?: string;
    path: Path;
  }>();
  const [own, width] = useWidth();
  const current = attempt.value;
  const whole = answer.value?.attempt === current ? answer.value?.result : undefined;
  const [result, label] = whole ? pointToDraw(whole) : [];
  // The growth of an unstable queue is worth seeing too.
  const scenario = result?.scenario ?? (status.value.type === "unstable" ? current?.scenario : undefined);
  useEffect(() => {
    if (!current || !scenario) return;
    const timer = setTimeout(async () => {
      const path = await pathOf(scenario, result, current).catch(({ problems, message }) => ({
        excuse: `There is no picture: ${problems?.[0].cause ?? message}.`,
      }));
      if (attempt.peek() === current) show({ attempt: current, scenario, result, label, path });
    }, REST);
    return () => clearTimeout(timer);
  }, [current, scenario === undefined, label, current?.isSearch && whole]);
  const isCurrent = shown?.attempt === current && shown?.label === label;
  const isFinal = isCurrent && answer.value?.isFinal === true;
  const { path } = shown ?? {};
  return (
    <section ref={own} class="picture">
      {shown && <h2>One sample path{shown.label && <span class="note"> ({shown.label})</span>}</h2>}
      <div {...staleness(!isCurrent)}>
        {path && "excuse" in path && <p class="note">{path.excuse}</p>}
        {path && "table" in path && <Slots table={path.table} width={width} />}
        {shown && path && "events" in path && (
          <Stations
            events={path.events}
            scenario={shown.scenario}
            result={(isFinal && result) || shown.result}
            width={width}
          />
        )}
      </div>
    </section>
  );
}

/** In a sweep it is the middle one of the stable points, since little happens at the first. The label gives its setting. */
function pointToDraw(whole: Result | SweepResult): [Result?, string?] {
  if (!("points" in whole)) return [whole];
  const best = soleResult(whole) as Point | undefined;
  const stable = whole.points.filter(({ stable, error }) => stable && !error);
  const point = best ?? stable[Math.floor(stable.length / 2)];
  return [point, point && (best?.intervals ? "the best setting" : pointLabel(point, variedKeysOf(whole)))];
}

async function pathOf(scenario: Result["scenario"], result: Result | undefined, { files }: Attempt): Promise<Path> {
  const { find: _, ...single } = scenario;
  if (!hasRealTime(single) || single.chain) {
    const table = await steps(single, { files, count: SLOTS });
    return table.rows.length > 0 ? { table } : { excuse: "Nothing happens on this path." };
  }
  const excuse =
    single.stations && (result?.network ? tooLargeToDraw(result.network) : "An unstable network is not drawn.");
  if (typeof excuse === "string") return { excuse };
  const all = [...(await events(single, { files, count: VISITS }))];
  return all.length > 0 ? { events: all } : { excuse: "Nobody arrives on this path." };
}

function useWidth(): [{ current: HTMLElement | null }, number] {
  const own = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(640);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => setWidth(Math.round(contentRect.width)));
    if (own.current) observer.observe(own.current);
    return () => observer.disconnect();
  }, []);
  return [own, width];
}
