/** Paths and calls, by the rules of docs/models/networks.md taken literally. Each function reports its outcome to `done`. */
import type { ParallelStep, Route, Step, Steps, ToStep } from "../../../../src/scenario/model/model.js";
import type { Customer, Outcome } from "./customer.js";
import type { Draws } from "./draws.js";
import { remove } from "./station.js";
import type { Event } from "./time.js";

export type Done = (outcome: Outcome) => void;

/** A customer, or one of its attempts, branches or calls. */
export interface Task {
  readonly number: number;
  classIndex: number;
  /** The attempt, the branches or the calls that it is waiting for. */
  parts: Task[];
  /** Its timeout, or the end of its backoff. */
  timer?: Event;
  visit?: Customer;
  isCancelled?: boolean;
}

export interface Site {
  /** Names the random streams of a step. */
  readonly name: string;
  /** The station whose calls these are, or -1 in a path. */
  readonly from: number;
  /** Whether it waits at a full `block` station: never, in the first step only, or always. */
  readonly waits: "never" | "first" | "always";
}

export interface World {
  readonly draws: Draws;
  schedule(task: Task, kind: Event["kind"], duration: number, happen: () => void): void;
  /** The task goes on once the present event is otherwise complete, unless it is cancelled before. */
  later(task: Task, happen: () => void): void;
  follow(task: Task, route: Route, site: Site, done: Done): void;
  cancel(tasks: Task[]): void;
}

export function newPart(task: Task): Task {
  task.parts.push({ number: task.number, classIndex: task.classIndex, parts: [] });
  return task.parts.at(-1);
}

export function takeSteps(world: World, task: Task, steps: Steps, site: Site, done: Done, index = 0): void {
  const waits = site.waits === "first" && index > 0 ? "never" : site.waits;
  const goOn = ifSuccessful(() => takeSteps(world, task, steps, site, done, index + 1), done);
  if (index === steps.length) done("success");
  else takeStep(world, task, steps[index], { ...site, name: `${site.name}.${index}`, waits }, goOn);
}

function ifSuccessful(goOn: () => void, failed: Done): Done {
  return (outcome) => (outcome === "success" ? goOn() : failed(outcome));
}

function takeStep(world: World, task: Task, step: Step, site: Site, done: Done): void {
  const { draws } = world;
  const repeat = (times: number): void => {
    const again = ifSuccessful(() => repeat(times - 1), done);
    if (times === 0) done("success");
    else attempt(world, task, step as ToStep, site, again);
  };
  if (step.type === "route") world.follow(task, step.route, site, done);
  else if (step.type === "parallel") takeBranches(world, task, step, site, done);
  else if (draws.uniform(`${site.name} chance`) >= (step.probability ?? 1)) done("success");
  else repeat(step.times ? draws.count(`${site.name} times`, step.times) : 1);
}

function attempt(world: World, task: Task, step: ToStep, site: Site, done: Done, number = 1): void {
  const { draws } = world;
  const part = newPart(task);
  const ended: Done = (outcome) => {
    task.parts = [];
    task.timer = undefined;
    if (outcome === "success") task.classIndex = part.classIndex;
    if (outcome === "success" || number > (step.retries ?? 0)) return done(outcome);
    const backoff = step.backoff ? draws.time(`${site.name} backoff`, step.backoff, number) : 0;
    world.schedule(task, "retrial", backoff, () => attempt(world, task, step, site, done, number + 1));
  };
  if (step.timeout) {
    world.schedule(task, "reneging", draws.time(`${site.name} timeout`, step.timeout), () => {
      if (step.cancel) world.cancel([part]);
      ended("timeouts");
    });
  }
  takeSteps(world, part, step.steps, site, (outcome) => task.parts.includes(part) && ended(outcome));
}

/** All branches start before any of them counts as ended. */
function takeBranches(world: World, task: Task, step: ParallelStep, site: Site, done: Done): void {
  let successes = 0;
  let allStarted = false;
  for (const [index, branch] of step.branches.entries()) {
    const part = newPart(task);
    const ended: Done = (outcome) => {
      if (!allStarted) return world.later(part, () => ended(outcome));
      if (!task.parts.includes(part)) return;
      remove(task.parts, part);
      if (outcome === "success") successes++;
      if (successes < step.need && successes + task.parts.length >= step.need) return;
      const rest = task.parts.splice(0);
      if (step.cancel && rest.length > 0) world.cancel(rest);
      done(outcome);
    };
    takeSteps(world, part, branch, { ...site, name: `${site.name}.${index}` }, ended);
  }
  allStarted = true;
}
