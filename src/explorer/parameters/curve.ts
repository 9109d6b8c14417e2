/** Chooses the values at which a parameter is swept. */
import { type SweepResult, solve } from "../../index.js";
import { roundStep } from "../../round-step.js";
import { type Attempt, swept } from "../work/runs.js";
import { type Scale, valueAt } from "./written.js";

const MOST_POINTS = 25;
/** In seconds. */
const TIME_TO_LOOK = 0.5;

/** Round values over the slider's range or, if much of that is unstable, over the rest of it. */
export async function valuesOfCurve(
  name: string,
  scale: Scale,
  unit: string,
  attempt: Attempt | undefined,
): Promise<unknown[]> {
  const written = (positions: number[]): unknown[] =>
    positions.map((position) => valueAt(position, scale, unit)).map((value) => (unit === "" ? Number(value) : value));
  const coarse = positionsOver(scale);
  if (!attempt) return written(coarse);
  const scenario = swept(attempt.scenario, name, written(coarse));
  const looked = await solve(scenario, { files: attempt.files, maxTime: TIME_TO_LOOK }).catch(() => undefined);
  const { points = [], cutShort }: Partial<SweepResult> = looked ?? {};
  // The swept key changes fastest, within each variant.
  const stable = coarse.map((_, own) => points.some((point, index) => index % coarse.length === own && point.stable));
  if (cutShort || !stable.includes(true)) return written(coarse);
  const [min = scale.min, max = scale.max] = [coarse[stable.indexOf(true) - 1], coarse[stable.lastIndexOf(true) + 1]];
  return written(positionsOver({ ...scale, min, max }));
}

function positionsOver({ min, max, step }: Scale): number[] {
  const stride = Math.max(step, roundStep((max - min) / MOST_POINTS));
  const first = Math.ceil(min / stride - 1e-9);
  return Array.from({ length: Math.floor(max / stride + 1e-9) - first + 1 }, (_, index) => (first + index) * stride);
}
