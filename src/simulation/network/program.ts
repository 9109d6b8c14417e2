/** Turns the steps of paths and calls into a list of instructions, each of which names the one that follows it. */
import type { ParallelStep, Route, Step, Steps, ToStep } from "../../scenario/model/model.js";
import type { KernelContext } from "../event/context.js";
import { type TimeDraws, timeDraws } from "../event/time/draws.js";
import type { Variates } from "../random/variates.js";
import type { IntervalCursor } from "../recorders/intervals.js";
import type { Junction } from "./routes.js";

/** The first two instructions end a frame. */
const SUCCEED = 0;
export const FAIL = 1;

/** One class for all kinds, so that the interpreter meets a single shape. */
export class Instruction {
  readonly kind: "end" | "route" | "chance" | "attempts" | "parallel";
  readonly next: number;
  junction: Junction | undefined = undefined;
  /** Whether a customer who finds a blocking station full waits: in a call, or at the source of a closed class. */
  mayWait = false;
  /** The first instruction of the steps inside it, or of each branch. */
  bodies: readonly number[] = [];
  chance: StepChance | undefined = undefined;
  times: Variates | undefined = undefined;
  timeout: Variates | undefined = undefined;
  backoff: TimeDraws | undefined = undefined;
  retries = 0;
  need = 0;
  cancels = false;

  constructor(kind: Instruction["kind"], next: number) {
    this.kind = kind;
    this.next = next;
  }
}

/** Decides whether a step with a `probability` is taken. */
class StepChance {
  private readonly now: IntervalCursor;
  private readonly probability: number;
  private readonly scheduled: readonly number[] | undefined;
  private readonly uniforms: Variates;

  constructor(now: IntervalCursor, { probability = 1, scheduled }: ToStep, uniforms: Variates) {
    this.now = now;
    this.probability = probability;
    this.scheduled = scheduled?.probability;
    this.uniforms = uniforms;
  }

  isTaken(): boolean {
    return this.uniforms.next() < (this.scheduled === undefined ? this.probability : this.scheduled[this.now.interval]);
  }
}

/** Where some steps stand. */
export interface Site {
  /** Names their random streams: `path 0` for the first class with that path, or `calls 2`, and then `.1` for a step. */
  readonly name: string;
  readonly waits: "never" | "first" | "always";
  junctionOf(route: Route, name: string): Junction;
}

export class Program {
  readonly instructions = [new Instruction("end", SUCCEED), new Instruction("end", FAIL)];
  private readonly context: KernelContext;

  constructor(context: KernelContext) {
    this.context = context;
  }

  /** Adds `steps`, which go on to `next`, and gives their first instruction. */
  add(steps: Steps, site: Site, next = SUCCEED): number {
    return steps.reduceRight((after, step, index) => {
      const waits = site.waits === "first" && index > 0 ? "never" : site.waits;
      return this.addStep(step, { ...site, name: `${site.name}.${index}`, waits }, after);
    }, next);
  }

  private addStep(step: Step, site: Site, next: number): number {
    if (step.type === "parallel") return this.addParallel(step, site, next);
    if (step.type === "to") return this.addChance(step, site, next);
    const instruction = new Instruction("route", next);
    instruction.junction = site.junctionOf(step.route, site.name);
    instruction.mayWait = site.waits !== "never";
    return this.push(instruction);
  }

  private addChance(step: ToStep, site: Site, next: number): number {
    const isPlain = !step.times && !step.timeout && !step.retries;
    const body = isPlain ? this.add(step.steps, site, next) : this.addAttempts(step, site, next);
    if (step.probability === undefined && !step.scheduled) return body;
    const instruction = new Instruction("chance", next);
    instruction.bodies = [body];
    instruction.chance = new StepChance(
      this.context.recorders.now,
      step,
      this.context.tickStreams.uniforms(`${site.name} chance`),
    );
    return this.push(instruction);
  }

  private addAttempts(
    { steps, times, timeout, retries = 0, backoff, cancel }: ToStep,
    site: Site,
    next: number,
  ): number {
    const { context } = this;
    const instruction = new Instruction("attempts", next);
    instruction.bodies = [this.add(steps, site)];
    instruction.times = times && context.tickStreams.counts(`${site.name} times`, times);
    instruction.timeout = timeout && context.tickStreams.times(`${site.name} timeout`, timeout);
    instruction.backoff = backoff && timeDraws(context, `${site.name} backoff`, backoff);
    instruction.retries = retries;
    instruction.cancels = cancel === true;
    return this.push(instruction);
  }

  private addParallel({ branches, need, cancel }: ParallelStep, site: Site, next: number): number {
    const instruction = new Instruction("parallel", next);
    instruction.bodies = branches.map((branch, index) => this.add(branch, { ...site, name: `${site.name}.${index}` }));
    instruction.need = need;
    instruction.cancels = cancel === true;
    return this.push(instruction);
  }

  private push(instruction: Instruction): number {
    return this.instructions.push(instruction) - 1;
  }
}
