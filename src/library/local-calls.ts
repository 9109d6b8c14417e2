/** Carries out the library's functions from the calling thread. In a browser that is a worker: see `calls.browser.ts`. */
import type { FindResult, Result, SweepResult } from "../result.js";
import type { Design } from "../scenario/design/design.js";
import type { PathEvent } from "../simulation/path-events.js";
import type { ReplicateOptions } from "../simulation/simulator.js";
import type { StepTable } from "../simulation/step-table.js";
import type { Visit } from "../simulation/visit-log.js";
import { runFind } from "../study/find/index.js";
import { type StudyOptions, simulateStudy, solveStudy } from "../study/index.js";
import { runSweep } from "../study/sweep/index.js";
import type { Study } from "../study/sweep/point.js";
import { withTimeLimit } from "../study/unfinished/stopping.js";
import { openDesign } from "../traces/open-design.js";
import { withRunner } from "../workers/choose.js";
import { loadDiscipline } from "../workers/discipline.js";
import { moduleUrl, warn } from "../workers/platform.js";
import type { LogOptions, Options } from "./options.js";

export function simulate(scenario: object, options: Options): Promise<Result | SweepResult> {
  return study(simulateStudy, scenario, options);
}

export function solve(scenario: object, options: Options): Promise<Result | SweepResult> {
  return study(solveStudy, scenario, options);
}

export async function find(scenario: object, options: Options): Promise<FindResult> {
  const start = performance.now();
  const design = await read(scenario, options, true);
  return inPool(options, start, (shared) => runFind(design, shared));
}

export async function log(scenario: object, options: LogOptions): Promise<IterableIterator<Visit>> {
  const { logStudy } = await import("../study/log.js");
  const { visits, warnings } = logStudy(await read(scenario, options), options, await ownQueue(options));
  const { onNotice = warn } = options;
  const known = warnings.length;
  for (const warning of warnings) onNotice(warning);
  return (function* (): Generator<Visit, void> {
    yield* visits;
    for (const warning of warnings.slice(known)) onNotice(warning);
  })();
}

export async function events(scenario: object, options: LogOptions): Promise<IterableIterator<PathEvent>> {
  const { eventsStudy } = await import("../study/log.js");
  return eventsStudy(await read(scenario, options), options, await ownQueue(options));
}

export async function steps(scenario: object, options: LogOptions): Promise<StepTable> {
  const { stepsStudy } = await import("../study/log.js");
  return stepsStudy(await read(scenario, options), options, await ownQueue(options));
}

async function study(carryOut: Study, scenario: object, options: Options): Promise<Result | SweepResult> {
  const start = performance.now();
  const design = await read(scenario, options);
  if (!design.isSingle) return inPool(options, start, (shared) => runSweep(design, carryOut, shared));
  const model = design.firstModel();
  return inPool(options, start, (shared) => carryOut(model, shared));
}

function read(scenario: object, { files, discipline, disciplineUsesWork }: Options, finding = false): Promise<Design> {
  return openDesign(scenario, ".", { files, customDiscipline: discipline !== undefined, disciplineUsesWork, finding });
}

async function ownQueue({ discipline }: LogOptions): Promise<ReplicateOptions> {
  return { customQueue: discipline === undefined ? undefined : await loadDiscipline(moduleUrl(discipline)) };
}

/** `start` is the time from which `maxTime` counts. */
function inPool<T>(options: Options, start: number, work: (options: StudyOptions) => Promise<T>): Promise<T> {
  const { workers, signal, onProgress, liveEstimates, discipline, redis, onNotice = warn } = options;
  const url = discipline === undefined ? undefined : moduleUrl(discipline);
  const choice = { workers, redis: redis?.toString(), discipline: url, onNotice };
  return withTimeLimit(options.maxTime, start, signal, (signal) =>
    withRunner({ ...choice, signal }, (runner, signal) =>
      work({ runner, signal, onProgress, liveEstimates, discipline: url }),
    ),
  );
}
