import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Result, SweepResult } from "../../index.js";
import { answer, attempt } from "../work/runs.js";
import { pinned } from "../work/work.js";
import { comparison, pinnedSweep, soleResult } from "./comparison.js";
import { Drawn } from "./drawn.js";

export function Pinned({ result }: { result: Result | SweepResult }): JSX.Element {
  const sole = soleResult(result);
  const latest = answer.value;
  const current = sole && latest && latest.attempt === attempt.value ? soleResult(latest.result) : undefined;
  const markup = useMemo(
    () => (sole ? comparison(sole, current) : pinnedSweep(result as SweepResult)),
    [result, current],
  );
  const { title } = result.scenario;
  const unpin = (): void => {
    pinned.value = undefined;
  };
  return (
    <section class="pinned">
      <div class="row">
        <h2>Pinned{typeof title === "string" && `: ${title}`}</h2>
        <button type="button" onClick={unpin}>
          Unpin
        </button>
      </div>
      <Drawn markup={markup} />
    </section>
  );
}
