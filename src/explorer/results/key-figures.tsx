/** The measures that matter most, large, each with its simulated interval drawn around its exact value. */
import type { JSX } from "preact";
import type { MeasureResult, Result } from "../../index.js";
import { analyticText } from "../../report/digits.js";
import { exactText, isStillSolving, marked, plusMinus } from "../../report/figures.js";
import { namedMeasures } from "../../report/named.js";
import { isUnreliable } from "../../report/verdicts.js";
import { unitOf } from "./comparison.js";

const MOST = 4;
const USUAL = ["delay.mean", "wait.mean", "delay.p99", "utilisation", "system.mean"];
/** The bar reaches this share of the value to either side. */
const REACH = 0.05;

export function KeyFigures({ result, isFinal }: { result: Result; isFinal: boolean }): JSX.Element {
  const all = new Set([...namedMeasures(result).slice(0, MOST - 1), ...USUAL, ...Object.keys(result.measures)]);
  const names = [...all].filter((name) => Object.hasOwn(result.measures, name)).slice(0, MOST);
  return (
    <>
      <ul class="key-figures">
        {names.map((name) => (
          <KeyFigure
            key={name}
            name={name}
            unit={unitOf(result, name)}
            measure={result.measures[name]}
            isFinal={isFinal}
          />
        ))}
      </ul>
      <p class="note">
        Each bar spans ±{100 * REACH}%. It shows the <span class="exact">exact value</span> as a line, and the{" "}
        <span class="simulated">simulation's confidence interval</span> as a band.
        {names.some((name) => isUnreliable(result.measures[name])) && " A * marks an estimate that is not reliable."}
      </p>
    </>
  );
}

function KeyFigure(props: { name: string; unit: string; measure: MeasureResult; isFinal: boolean }): JSX.Element {
  const { name, unit, measure, isFinal } = props;
  const { simulation, analytic } = measure;
  const exact = exactText(measure);
  const centre = exact && analytic ? analytic.value : (simulation?.estimate ?? 0);
  const place = (value: number): number =>
    Math.max(0, Math.min(100, 50 + (50 * (value - centre)) / (REACH * Math.abs(centre)) || 50));
  const isSolving = !isFinal && isStillSolving(measure);
  const solved = (
    <span class="exact">
      <b>{exact || (analytic && analyticText(analytic))}</b>{" "}
      <small>
        {exact ? "exact" : (analytic?.kind.replace("-", " ") ?? (isSolving ? "still solving" : "no exact value"))}
      </small>
    </span>
  );
  const state = simulation ? (isFinal ? "simulated" : "so far") : isFinal ? "no estimate" : "no estimate yet";
  // Beside an exact value, the ± says enough.
  const simulated = (
    <span class="simulated">
      <b>{simulation && marked(plusMinus(simulation), simulation).text}</b>{" "}
      {!(exact && isFinal && simulation && simulation.low < simulation.high) && <small>{state}</small>}
    </span>
  );
  return (
    <li data-measure={name}>
      <p class="name">
        {name.split(/(?=[([])|(?<=\]\.|,)/).flatMap((part, index) => [part, <wbr key={index} />])}{" "}
        <span class="note">{unit}</span>
      </p>
      <p class="first">{exact ? solved : simulated}</p>
      <p>{exact ? simulated : solved}</p>
      <div class="bar" aria-hidden="true">
        {simulation && (
          <i class="band" style={{ left: `${place(simulation.low)}%`, right: `${100 - place(simulation.high)}%` }} />
        )}
        {exact && analytic && <i class="line" />}
      </div>
    </li>
  );
}
