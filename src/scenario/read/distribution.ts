import * as z from "zod";
import { distribution } from "../../distributions/index.js";
import type { DistributionSpec } from "../../distributions/spec.js";
import { addUp } from "../add-up.js";
import { Fault, mapAll } from "../error.js";
import type { Dimension, Kind } from "../expression/dimensions.js";
import { evaluate, type Formula, variablesOf } from "../expression/formula.js";
import { UNITS } from "../expression/units.js";
import { GROUP_TEST_POLICIES } from "../families/group-test.js";
import type { DistributionFamily } from "../families/index.js";
import type { DistributionTemplate, Timing } from "../model/model.js";
import { specOf, type Variables } from "../model/template.js";
import { atVariables } from "../model/varying.js";
import { DISTRIBUTIONS } from "../schema/distribution.js";
import { isMapping } from "../text/plain.js";
import { toDigits } from "../to-digits.js";
import type { Entry } from "./entry.js";
import { FILE_KEYS, readMeasured } from "./sample.js";

/** A condition that a key places on its distribution. It throws a `Fault` if the condition does not hold. */
export type DistributionCheck = (spec: DistributionSpec) => void;

const FAMILY_NAMES = Object.keys(DISTRIBUTIONS) as DistributionFamily[];
const SYNONYMS = { deterministic: "constant", fixed: "constant", exp: "exponential", gaussian: "normal" };
const COUNTING = ["bernoulli", "binomial", "poisson", "geometric", "negative-binomial", "integers"];
const NUMBER_LISTS = ["values", "probabilities", "means", "weights", "sizes", "initial"];
/** The other keys take what the distribution as a whole does: a time or a count. */
const KINDS: Readonly<Record<string, Kind>> = {
  rate: "rate",
  rates: "rate",
  cv: "ratio",
  shape: "ratio",
  mu: "ratio",
  sigma: "ratio",
  initial: "ratio",
  prevalence: "ratio",
  p: "count",
  probabilities: "count",
  phases: "count",
  sizes: "count",
  trials: "any",
  weights: "any",
};

export const INTEGER_VALUED: DistributionCheck = (spec) => {
  if (distribution(spec).integerValued) return;
  throw new Fault(
    spec.dist === "constant" ? `must be a whole number, but is ${spec.value}` : "must take whole numbers only",
    "Round with ceil(...), or use a distribution such as poisson, geometric, integers or pmf. Times may be real with model: event.",
  );
};

export const POSITIVE_INTEGER: DistributionCheck = (spec) => {
  INTEGER_VALUED(spec);
  if (distribution(spec).min >= 1) return;
  throw new Fault(
    "can be 0, but must be at least 1",
    "Add shift: 1 to a distribution that starts at 0; its mean includes the shift.",
  );
};

export const NOT_ALWAYS_ZERO: DistributionCheck = (spec) => {
  if (distribution(spec).mean > 0) return;
  throw new Fault("is always 0, so time would stand still", "Give it a mean above 0.");
};

export function readDistribution(entry: Entry, ...checks: DistributionCheck[]): DistributionSpec {
  return checkedAt(entry, readTiming(entry, []), {}, ...checks);
}

/**
 * A distribution that may use `variables`. If it does, the caller must call `checkedAt` for the values that can occur.
 */
export function readTiming(entry: Entry, variables: readonly string[]): Timing {
  const used = new Set<string>();
  const template = readTemplate(entry, variables, used);
  if (used.size === 0) return entry.locateFaults(() => specOf(template, {}));
  return { dist: "varying", variables: [...used], template, key: entry.path.join(".") };
}

/** The distribution that `timing` has at these values of its variables, once it has passed `checks`. */
export function checkedAt(
  entry: Entry,
  timing: Timing,
  variables: Variables,
  ...checks: DistributionCheck[]
): DistributionSpec {
  try {
    const spec = timing.dist === "varying" ? specOf(timing.template, variables) : timing;
    for (const check of checks) check(spec);
    return spec;
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return entry.fail(error.message + atVariables(timing, variables), error.remedy, error.field);
  }
}

function readTemplate(entry: Entry, variables: readonly string[], used: Set<string>): DistributionTemplate {
  const formula = (field: Entry): Formula => {
    const read = field.formula(variables);
    for (const name of variablesOf(read)) used.add(name);
    return read;
  };
  const part = (field: Entry): DistributionTemplate => readTemplate(field, variables, used);
  const readKey = (key: string, field: Entry): DistributionTemplate[string] => {
    if (key === "policy") return field.choice(GROUP_TEST_POLICIES);
    if (key === "testTime") return part(field);
    if (key === "of") return field.list(part);
    const numbers = Object.hasOwn(KINDS, key) ? field.as(KINDS[key]) : field;
    if (key === "rates") return numbers.list((row) => row.list(formula));
    return NUMBER_LISTS.includes(key) ? numbers.list(formula) : formula(numbers);
  };
  if (!isMapping(entry.value)) {
    refuseBareFamily(entry);
    return { dist: "constant", value: formula(entry) };
  }
  const dist = readFamily(entry, variables, used);
  const { shape } = DISTRIBUTIONS[dist];
  const given = Object.entries(entry.fields(DISTRIBUTIONS[dist])).filter(
    ([key, field]) =>
      key !== "dist" && !FILE_KEYS.includes(key) && (field.present || !(shape[key] instanceof z.ZodOptional)),
  );
  const template: DistributionTemplate = {
    dist,
    ...Object.fromEntries(mapAll(given, ([key, field]) => [key, readKey(key, field)])),
    ...(dist === "empirical" && readMeasured(entry)),
  };
  if (dist === "normal") warnOfCut(entry, template);
  if (COUNTING.includes(dist)) warnOfWholeUnits(entry, dist);
  warnOfRescaling(entry, template.weights);
  return template;
}

function readFamily(entry: Entry, variables: readonly string[], used: Set<string>): DistributionFamily {
  const field = entry.child("dist");
  if (!field.present) {
    const glued = entry.keys().some((key) => key.startsWith("dist:"));
    field.fail(
      "is missing",
      glued ? "Put a space after the colon." : `Name the distribution: ${FAMILY_NAMES.join(", ")}.`,
    );
  }
  if (/^(beta)?.?pert$|^three.?point$/i.test(field.text()))
    field.fail(
      `"${field.text()}" is not one of the values of this key`,
      "For a three-point estimate, write triangular, with min, mode and max. Its mean is (min + mode + max) / 3, where that of PERT counts the mode four times.",
    );
  const dist = field.choice(FAMILY_NAMES, SYNONYMS);
  if (dist !== "by-size" && dist !== "group-test") return dist;
  if (!variables.includes("n"))
    field.fail(`${dist} needs the size of a batch`, "Use it in server.time, with server.batch.");
  used.add("n");
  return dist;
}

/** Catches `count: poisson` and `count: Poisson(0.7)`. */
function refuseBareFamily(entry: Entry): void {
  const word = typeof entry.value === "string" ? /^([a-z-]+) *(\(|$)/i.exec(entry.value)?.[1] : undefined;
  if (word === undefined || entry.reading.scope.parameterNames.has(word)) return;
  const dist = FAMILY_NAMES.find((name) => name === word.toLowerCase());
  if (!dist) return;
  const [, key] = Object.keys(DISTRIBUTIONS[dist].shape);
  entry.fail(
    "a distribution is written as a mapping, with its name under dist",
    `Write { dist: ${dist}, ${key}: ... }.`,
  );
}

/**
 * Whole units are likely to be meant with plain numbers, and with at least one of the scenario's own unit. Poisson gaps
 * are most often a mistake for a Poisson process.
 */
function warnOfWholeUnits(entry: Entry, dist: DistributionFamily): void {
  if (!entry.reading.continuous || !entry.takesTime) return;
  const isPoissonGap = dist === "poisson" && entry.path.at(-1) === "interarrival";
  const isOtherTime = ({ power, source }: Dimension): boolean => {
    const [, count, unit] = /^(.*?)(\p{L}+)$/u.exec(source?.text ?? "") ?? [];
    return power === 1 && !(Number(count) >= 1 && UNITS.get(unit) === entry.reading.scope.nanoseconds);
  };
  const hasUnit = (field: Entry): boolean => field.present && field.dimensions().some(isOtherTime);
  if (!isPoissonGap && !["mean", "max"].some((key) => hasUnit(entry.child(key)))) return;
  const remedy = isPoissonGap
    ? "For a Poisson process, write process: poisson, with its rate."
    : "For times of any length, use a distribution such as exponential, gamma or uniform.";
  entry.warn(`the ${dist} distribution gives whole multiples of the scenario's unit of time. ${remedy}`);
}

function warnOfRescaling(entry: Entry, weights: unknown): void {
  if (!Array.isArray(weights) || weights.some((weight) => typeof weight !== "number")) return;
  const sum = addUp(weights);
  if (Math.abs(sum - 1) > 1e-9) entry.warn(`the weights sum to ${toDigits(sum, 10)}, and were rescaled to 1.`);
}

/** Keys that use variables are taken where those are 1. */
function warnOfCut(entry: Entry, { mean, sd }: DistributionTemplate): void {
  const [mu, sigma] = [mean, sd].map((formula) => evaluate(formula as Formula, () => 1));
  if (!(mu >= 0 && sigma > 0)) return;
  const actual = distribution({ dist: "normal", mu, sigma }).mean;
  if (actual <= 1.01 * mu) return;
  const [before, after] = [mu, actual].map((value) => toDigits(value, 4));
  const where = typeof mean === "number" && typeof sd === "number" ? "" : " where its variables are 1";
  entry.warn(
    `values below 0 are drawn again, which raises the mean from ${before} to ${after}${where}. ` +
      "A gamma or lognormal distribution keeps the mean and sd that it is given.",
  );
}
