import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";
import { soleResult } from "../results/comparison.js";
import { answer, attempt, written } from "../work/runs.js";
import { edit, opened, question, work } from "../work/work.js";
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

/** In milliseconds: how long the reader may be asked about the ranges of one text. It is slow on a large scenario. */
const TIME_TO_ASK = 400;

/** The names that have a value in each interval, as one text so that it changes only when they do. */
const scheduled = computed(() => {
  const sole = answer.value && soleResult(answer.value.result);
  return Object.keys(sole?.intervals?.[0]?.parameters ?? {}).join(" ");
});

export function Sliders(): JSX.Element {
  const { text } = work.value;
  const parameters = useMemo(() => parametersIn(text), [text]);
  const budget = useMemo(() => ({ left: TIME_TO_ASK }), [text]);
  if (parameters.length === 0)
    return <p class="note">A value that is named under parameters, such as rate: 0.5, gets a slider here.</p>;
  return (
    <div class="sliders">
      {parameters.map((parameter) => (
        <Slider key={parameter.name} parameter={parameter} budget={budget} />
      ))}
    </div>
  );
}

function Slider({ parameter, budget }: { parameter: WrittenParameter; budget: { left: number } }): JSX.Element {
  const { name, value, remark } = parameter;
  const quantity = quantityOf(value);
  const scale = useScale(parameter, budget);
  const field = useRef<HTMLInputElement>(null);
  // The field is not a controlled one, since a change elsewhere on the page would wipe out what is being typed.
  useLayoutEffect(() => {
    if (field.current) field.current.value = value;
  }, [value]);
  const asked = question.value;
  const isSwept = asked.type === "sweep" && asked.name === name;
  const setBy = isSwept ? "swept" : whatSets(name);
  const set = (next: string): void => edit(withValue(work.value.text, name, next));
  const sweep = async (): Promise<void> => {
    const scenario = opened.value;
    const values = !isSwept && scale && quantity && (await valuesOfCurve(name, scale, quantity.unit, attempt.value));
    if (opened.value === scenario) question.value = values ? { type: "sweep", name, values } : { type: "run" };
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
        ref={field}
        id={`value of ${name}`}
        class={scale || setBy ? "field" : "field long"}
        type="text"
        spellcheck={false}
        autocomplete="off"
        disabled={setBy !== undefined}
        onChange={({ currentTarget }) => set(currentTarget.value.trim())}
      />
      {scale && !/variant|schedule/.test(setBy ?? "") && (
        <button type="button" aria-label={`Sweep ${name}`} aria-pressed={isSwept} onClick={sweep}>
          Sweep
        </button>
      )}
      {remark && <p class="note">{remark}</p>}
    </div>
  );
}

/** The range stays as it is while the slider moves, and changes only for a value or a unit that is typed. */
function useScale(parameter: WrittenParameter, budget: { left: number }): Scale | undefined {
  const known = useRef<{ unit: string; scale: Scale | undefined }>(undefined);
  const quantity = quantityOf(parameter.value);
  if (!quantity) return undefined;
  const scale = known.current?.unit === quantity.unit ? known.current.scale : undefined;
  const position = scale && positionOf(quantity.number, scale);
  if (scale && position !== undefined && position >= scale.min && position <= scale.max) return scale;
  // While the text is wrong or not yet checked, the reader's answers say nothing about this parameter.
  const isGood = attempt.value !== undefined;
  const start = performance.now();
  const fresh = scaleOf(isGood && budget.left > 0 ? work.peek().text : undefined, parameter);
  budget.left -= performance.now() - start;
  if (isGood) known.current = { unit: quantity.unit, scale: fresh };
  return fresh;
}

/** Why the value that is written for a parameter has no effect. */
function whatSets(name: string): string | undefined {
  const { scenario = written.value, isSearch } = attempt.value ?? {};
  const has = (keys: unknown): boolean => Object.hasOwn(Object(keys), name);
  const variants = Object.values(Object(scenario.variants));
  if (has(scenario.sweep)) return "set by sweep";
  if (isSearch && has(Object(scenario.find).vary)) return "set by the search";
  if (variants.length > 0 && variants.every(has)) return "set by each variant";
  return scenario.schedule && scheduled.value.split(" ").includes(name) ? "set by the schedule" : undefined;
}
