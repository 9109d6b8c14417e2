import type { DistributionSpec } from "../../distributions/spec.js";
import { gather, mapAll } from "../error.js";
import { eventRate } from "../model/arrival-rate.js";
import type { ArrivalStream, EventArrivals, EventProcess } from "../model/model.js";
import { COUNT, checkRange, NON_NEGATIVE, POSITIVE } from "../range.js";
import { CLASS_ARRIVALS, EVENT_ARRIVALS, EXCLUDING, type TRACE } from "../schema/arrivals.js";
import { isMapping } from "../text/plain.js";
import { classNames, hasOwnArrivals } from "./classes.js";
import { checkedAt, NOT_ALWAYS_ZERO, POSITIVE_INTEGER, readDistribution, readTiming } from "./distribution.js";
import { type Alternatives, type Entry, type Fields, selectedBy } from "./entry.js";
import { checkLength, readRates, recurrentStates } from "./matrix.js";
import { changing, readSeries, usual, withScheduled } from "./schedule/changing.js";
import { checkSomeoneArrives } from "./slotted-arrivals.js";
import { readTrace } from "./trace.js";

type Process = keyof typeof CLASS_ARRIVALS;
type Schemas = Alternatives;

/** The keys of each process, for all arrivals and for those of one class. A network adds `path`, and a default for `idle`. */
type Forms = Readonly<Record<"all" | "ofClass", Schemas>>;

const FORMS: Forms = { all: EVENT_ARRIVALS, ofClass: CLASS_ARRIVALS };

/** `schemas` has the keys that the section may hold: those of all arrivals, or those of one class. */
const PROCESSES: Readonly<Record<Process, (entry: Entry, schemas: Schemas) => EventProcess>> = {
  renewal: readRenewal,
  poisson: readPoisson,
  modulated: readModulated,
  finite: readFinite,
  periodic: readPeriodic,
};

export function readEventArrivals(entry: Entry, serviceTimes?: readonly Entry[], forms = FORMS): EventArrivals {
  if (hasOwnArrivals(entry.child("classes"))) return readIndependentClasses(entry, forms.ofClass);
  const process = chooseProcess(entry);
  if (process === "trace")
    return readTrace(entry, selectedBy("process", forms.all), serviceTimes, forms.all.trace as typeof TRACE);
  const arrivals = PROCESSES[process](entry, forms.all);
  checkFiniteGaps(entry, arrivals);
  // A rate below 0 has its own message, from the check of formulas. Under a schedule, a backlog may be all there is.
  if (eventRate(arrivals) === 0 && !entry.reading.grid)
    checkSomeoneArrives(process === "poisson" ? entry.child("rate") : entry, 0);
  return arrivals;
}

export function readGroup(arrivals: Entry): DistributionSpec | undefined {
  return arrivals.child("batch").optional((size) => readDistribution(size, POSITIVE_INTEGER));
}

function hasPaths(schemas: Schemas): boolean {
  return "path" in schemas.finite.shape;
}

function chooseProcess(entry: Entry): Process | "trace" {
  return entry
    .child("process")
    .orElse("renewal")
    .choice(Object.keys(EVENT_ARRIVALS) as (Process | "trace")[]);
}

function readIndependentClasses(entry: Entry, schemas: Schemas): EventArrivals {
  const { streams } = gather({
    others: () =>
      mapAll(entry.keys(), (key) => {
        if (key === "classes" || (key === "path" && hasPaths(schemas))) return;
        const remedy = "Move it into the classes, or give each class a share, as in { high: 0.2, low: 0.8 }.";
        entry.child(key).forbid("cannot be used, since each class has its own arrivals", remedy);
      }),
    streams: () => mapAll(classNames(entry), (name) => readStream(entry.child("classes").child(name), schemas)),
  });
  const arrivals = { process: "per-class", streams } as const;
  if (streams.every((stream) => eventRate(stream.arrivals) === 0)) checkSomeoneArrives(entry, 0);
  return arrivals;
}

function readStream(entry: Entry, schemas: Schemas): ArrivalStream {
  if (!isMapping(entry.value)) {
    entry.fail(
      "needs arrivals of its own, as other classes have",
      "Write, for example, { process: poisson, rate: 2 }.",
    );
  }
  const process = chooseProcess(entry);
  if (process === "trace") {
    return entry.fail(
      "one class cannot have a trace of its own",
      "Put all classes in one trace: list their names under arrivals.classes, and name their column under arrivals.class.",
      ["process"],
    );
  }
  const stream = gather({ arrivals: () => PROCESSES[process](entry, schemas), group: () => readGroup(entry) });
  checkFiniteGaps(entry, stream.arrivals);
  if (process !== "poisson") checkSomeoneArrives(entry, eventRate(stream.arrivals));
  return stream;
}

function fieldsOf<Name extends Process>(
  entry: Entry,
  schemas: Schemas,
  name: Name,
): Fields<(typeof CLASS_ARRIVALS)[Name]> {
  return entry.fields(schemas[name] as (typeof CLASS_ARRIVALS)[Name], selectedBy("process", schemas));
}

function readRenewal(entry: Entry, schemas: Schemas): EventProcess {
  const field = fieldsOf(entry, schemas, "renewal").interarrival.as("time");
  const interarrival = readTiming(field, ["customer"]);
  if (interarrival.dist !== "varying") checkedAt(field, interarrival, {}, NOT_ALWAYS_ZERO);
  return { process: "renewal", interarrival };
}

function readPoisson(entry: Entry, schemas: Schemas): EventProcess {
  const field = fieldsOf(entry, schemas, "poisson").rate.as("rate");
  const rates = readSeries(field, () => {
    const rate = field.formula(["system"]);
    // A class or an interval may be switched off with a rate of 0.
    if (typeof rate !== "number" || rate === 0) return rate;
    return field.locateFaults(() => checkRange(rate, rate < 0 && field.reading.grid ? NON_NEGATIVE : POSITIVE));
  });
  return { process: "poisson", ...withScheduled({ rate: changing(rates, usual(field)) }) };
}

function readModulated(entry: Entry, schemas: Schemas): EventProcess {
  const fields = fieldsOf(entry, schemas, "modulated");
  const { switching, rates } = gather({
    switching: () => readRates(fields.switching),
    rates: () => fields.rates.as("rate").numbers(NON_NEGATIVE),
  });
  checkLength(fields.rates, rates, switching.length, "states");
  recurrentStates(fields.switching, switching);
  return { process: "modulated", switching, rates };
}

function readFinite(entry: Entry, schemas: Schemas): EventProcess {
  const fields = fieldsOf(entry, schemas, "finite");
  const population = gather({
    sources: () => fields.sources.number(COUNT),
    idle: () => readDistribution(fields.idle.as("time"), ...(hasPaths(schemas) ? [] : [NOT_ALWAYS_ZERO])),
    excluding: () => fields.excluding.choice(EXCLUDING),
  });
  if (population.excluding !== "system" && (population.idle.dist !== "exponential" || population.idle.shift)) {
    fields.excluding.fail(
      `${population.excluding} is defined for exponential idle times only`,
      "Make idle exponential, without a shift, or set excluding: system.",
    );
  }
  return { process: "finite", ...population };
}

function readPeriodic(entry: Entry, schemas: Schemas): EventProcess {
  const { sources, period } = fieldsOf(entry, schemas, "periodic");
  return {
    process: "periodic",
    ...gather({ sources: () => sources.number(COUNT), period: () => period.as("time").number(POSITIVE) }),
  };
}

function checkFiniteGaps(entry: Entry, arrivals: EventArrivals): void {
  const key = arrivals.process === "renewal" ? "interarrival" : arrivals.process === "finite" ? "idle" : undefined;
  if (key === undefined || eventRate(arrivals) > 0) return;
  const cause = "has an infinite mean, so the arrival rate is 0 and there is no steady state";
  entry.fail(cause, "Give it a shape above 1, or a max.", [key]);
}
