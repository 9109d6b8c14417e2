import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { attempt, status, written } from "../work/runs.js";
import { edit, question, work } from "../work/work.js";
import { valuesOfCurve } from "./curve.js";
import {
  parametersIn,
  positionOf,
  quantityOf,
  type Scale,
  scaleOf,
  valueAt,
  type WrittenParameter,
  withValue,
} from "./written.js";

export function Sliders(): JSX.Element {
  const { text } = work.value;
  const parameters = useMemo(() => parametersIn(text), [text]);
  if (parameters.length === 0)
    return <p class="note">A value that is named under parameters, such as rate: 0.5, gets a slider here.</p>;
  return (
    <div class="sliders">
      {parameters.map((parameter) => (
        <Slider key={parameter.name} parameter={parameter} />
      ))}
    </div>
  );
}

function Slider({ parameter }: { parameter: WrittenParameter }): JSX.Element {
  const { name, value, remark } = parameter;
  const quantity = quantityOf(value);
  const scale = useScale(parameter);
  const asked = question.value;
  const isSwept = asked.type === "sweep" && asked.name === name;
  const setBy = isSwept ? "swept" : whatSets(name);
  const set = (next: string): void => edit(withValue(work.value.text, name, next));
  const sweep = async (): Promise<void> => {
    const values = !isSwept && scale && quantity && (await valuesOfCurve(name, scale, quantity.unit, attempt.value));
    question.value = values ? { type: "sweep", name, values } : { type: "run" };
  };
  return (
    <div class="slider">
      <label for={`value of ${name}`}>{name}</label>
      {scale && quantity && !setBy ? (
        <input
          type="range"
          aria-label={name}
          aria-valuetext={value}
          min={scale.min}
          max={scale.max}
          step={scale.step}
          value={positionOf(quantity.number, scale)}
          onInput={({ currentTarget }) => set(valueAt(currentTarget.valueAsNumber, scale, quantity.unit))}
        />
      ) : (
        setBy && <span class="note">{setBy}</span>
      )}
      <input
        key={value}
        id={`value of ${name}`}
        class={scale || setBy ? "field" : "field long"}
        type="text"
        spellcheck={false}
        autocomplete="off"
        defaultValue={value}
        disabled={setBy !== undefined}
        onChange={({ currentTarget }) => set(currentTarget.value.trim())}
      />
      {scale && (
        <button type="button" aria-label={`Sweep ${name}`} aria-pressed={isSwept} onClick={sweep}>
          Sweep
        </button>
      )}
      {remark && <p class="note">{remark}</p>}
    </div>
  );
}

/** The range stays as it is while the slider moves, and changes only for a value or a unit that is typed. */
function useScale(parameter: WrittenParameter): Scale | undefined {
  const known = useRef<{ unit: string; scale: Scale | undefined }>(undefined);
  const quantity = quantityOf(parameter.value);
  if (!quantity) return undefined;
  const scale = known.current?.unit === quantity.unit ? known.current.scale : undefined;
  const position = scale && positionOf(quantity.number, scale);
  if (scale && position !== undefined && position >= scale.min && position <= scale.max) return scale;
  const fresh = scaleOf(work.peek().text, parameter);
  // While the text is wrong, the reader's answers say nothing about this parameter.
  if (status.peek().type !== "wrong") known.current = { unit: quantity.unit, scale: fresh };
  return fresh;
}

/** Why the value that is written for a parameter has no effect. */
function whatSets(name: string): string | undefined {
  const { scenario = written.value, isSearch } = attempt.value ?? {};
  if (Object.hasOwn(Object(scenario.sweep), name)) return "set by sweep";
  return isSearch && Object.hasOwn(Object(Object(scenario.find).vary), name) ? "set by the search" : undefined;
}
