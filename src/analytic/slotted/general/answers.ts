/** Every measure that the general solver gives, from the steady state. */
import { distribution } from "../../../distributions/index.js";
import { lazy, lazyBy } from "../../../numerics/lazy.js";
import { addScaled } from "../../../numerics/matrix.js";
import { total } from "../../../numerics/pmf/index.js";
import { Unsolved, type WorkLimit } from "../../../numerics/work-limit.js";
import type { CyclePhase, Quantity, Scalar } from "../../../scenario/measures/measure.js";
import type { SlottedModel } from "../../../scenario/model/model.js";
import { specAt } from "../../../scenario/model/varying.js";
import { finestAffordable, type ToleranceBudgets } from "../../shared/accuracy.js";
import { pmfLaw } from "../../shared/laws.js";
import { ratio, rounded, weightedSum, ZERO } from "../../shared/values.js";
import type { Law, Value } from "../../solver.js";
import { countsByPhase } from "../arrivals/source.js";
import { admissionOf, markingOf } from "./admission.js";
import { censusOf, lawOf } from "./census.js";
import { leadersOf, leadingRate } from "./priority.js";
import { measured, type Steady, steadyState } from "./steady.js";
import { delaysOf, type Flow, waitsOf } from "./tagged.js";

/** Some of the customers. `ownClass` is absent where a class is like all the rest, being drawn by shares. */
interface Selection {
  readonly ownClass?: number;
  readonly phase?: CyclePhase;
}

/** Under fifo: each round of the longest service frees every server once, and the first round began a slot earlier. */
function longestWait({ queue: { capacity = Infinity }, server }: SlottedModel, longestService: number): number {
  if (server.availability || server.activation) return Infinity;
  return Math.ceil(capacity / server.count) * longestService - 1;
}

/** The answers themselves. Whether they hold under the model's discipline is the caller's concern. */
export class Answers {
  private readonly steady: () => Steady;
  /** Under priority: the answers for so many of the highest classes together. */
  readonly leaders = lazyBy(
    (count: number): Answers =>
      leadingRate(this.model, count) >= leadingRate(this.model, Infinity)
        ? this
        : new Answers(this.model, this.budgets, this.limit, () =>
            leadersOf(this.model, this.steady(), count, this.limit),
          ),
  );
  private readonly census = lazy(() => censusOf(this.steady(), this.limit));
  private readonly marking = lazyBy((ownClass: number | undefined) =>
    markingOf(this.steady(), this.model.arrivals, ownClass, this.limit),
  );
  private readonly flows = lazyBy(
    (selection: Selection) => this.follow(selection),
    ({ ownClass, phase }) => `${ownClass} ${phase}`,
  );

  constructor(
    private readonly model: SlottedModel,
    private readonly budgets: ToleranceBudgets,
    private readonly limit: WorkLimit,
    steady = (): Steady => finestAffordable(budgets, limit, (depth, share) => steadyState(model, depth, share)),
  ) {
    this.steady = lazy(steady);
  }

  contents(name: "system" | "queue" | "serving", phase?: CyclePhase): Law {
    const steady = this.steady();
    const served = steady.service.servers * steady.service.largest;
    const most = { system: steady.room + served, queue: steady.room, serving: served }[name];
    const shares = phase ? this.census().byPhase[phase] : this.census()[name];
    return lawOf(steady, shares, phase && phase !== "empty" ? 1 : 0, phase === "empty" ? 0 : most);
  }

  time({ name, phase, class: index }: Quantity): Law {
    const steady = this.steady();
    const { masses, dropped } = this.flows({ ownClass: this.ownClass(index), phase })[
      name === "wait" ? "wait" : "delay"
    ];
    const mass = total(masses);
    if (mass === 0) throw new Unsolved("no such customer is accepted in the long run");
    const unseen = dropped + (steady.misplaced + steady.beyond) * steady.source.moves.length;
    const service = distribution(specAt(this.model.server.time, { n: 1 }));
    return pmfLaw(
      masses.map((flow) => flow / mass),
      {
        min: name === "wait" ? 0 : service.min,
        max: longestWait(this.model, service.max) + (name === "wait" ? 0 : service.max),
        relativeError: 2 * steady.relativeError,
        absoluteError: unseen / mass,
      },
    );
  }

  /** By Little's law, which holds in every order. */
  meanTime(name: "wait" | "delay"): Value {
    return ratio(this.contents(name === "wait" ? "queue" : "system").mean(), this.throughput());
  }

  /** Under priority: by Little's law for the classes down to this one, less those above it. */
  classMeanTime(name: "wait" | "delay", index: number): Value {
    const [higher, own] = [index, index + 1].map((count) => leadingRate(this.model, count));
    if (own === higher) throw new Unsolved("no such customer arrives");
    const present = (count: number): Value =>
      this.leaders(count)
        .contents(name === "wait" ? "queue" : "system")
        .mean();
    return weightedSum([
      [1 / (own - higher), present(index + 1)],
      [-1 / (own - higher), higher > 0 ? present(index) : ZERO],
    ]);
  }

  batchSize(): Law {
    return lawOf(this.steady(), this.census().completions, 0, this.steady().service.largest);
  }

  accumulated(): Law {
    const steady = this.steady();
    return lawOf(steady, steady.dormant?.accumulated ?? this.firstArrivals(), 1, steady.room);
  }

  /** The mean slots of one cycle that have this phase, or of the whole cycle. */
  meanPeriod(phase?: CyclePhase): Value {
    const cycles = total(this.firstArrivals());
    if (cycles === 0) throw new Unsolved("the system never empties in the long run");
    const { dormant, service } = this.steady();
    if (phase === "accumulating" && !dormant && service.largest === 1 && service.eagerness[0] === 0) return ZERO;
    const share = phase ? measured(this.steady(), total(this.census().byPhase[phase])) : rounded(1);
    return ratio(share, measured(this.steady(), cycles));
  }

  loss({ class: index }: Scalar): Value {
    if (this.model.queue.capacity === undefined) return ZERO;
    const { accepted, rejected } = this.admission(this.ownClass(index));
    if (accepted + rejected === 0) throw new Unsolved("no such customer arrives");
    return ratio(this.perSlot(rejected), this.perSlot(accepted + rejected));
  }

  throughput(): Value {
    return this.model.queue.capacity === undefined
      ? rounded(this.steady().rate)
      : this.perSlot(this.admission().accepted);
  }

  utilisation(): Value {
    return measured(this.steady(), this.census().occupied / this.model.server.count);
  }

  answeredWithin(slots: number): Value {
    const { masses, dropped } = this.flows({}).wait;
    const { value, error } = this.perSlot(total(masses.subarray(0, Math.max(0, Math.floor(slots) + 1))));
    return ratio({ value, error: error + dropped }, rounded(this.steady().rate));
  }

  asleep(): Value {
    const steady = this.steady();
    const { dormant, modes } = steady;
    if (!dormant || !modes) return measured(steady, this.census().system[0]);
    const off = dormant.visits.flatMap((byMode) => [...byMode].filter(([mode]) => modes.list[mode].kind === "off"));
    return measured(steady, total(off.map(([, shares]) => total(shares))));
  }

  batchRate(): Value {
    return measured(this.steady(), total(this.census().completions), this.model.server.count);
  }

  private perSlot(customers: number): Value {
    return measured(this.steady(), customers, this.steady().source.moves.length);
  }

  private admission(ownClass?: number): ReturnType<typeof admissionOf> {
    return admissionOf(this.steady(), this.census(), this.marking(ownClass));
  }

  private ownClass(index: number | undefined): number | undefined {
    const shares = this.model.classes?.shares;
    if (index !== undefined && shares?.[index] === 0) throw new Unsolved("no such customer arrives");
    return shares ? undefined : index;
  }

  /** By the number accepted: the slots that bring customers to an empty system, per slot. There is one in each cycle. */
  private firstArrivals(): Float64Array {
    const { source, room } = this.steady();
    const counts = new Float64Array(source.moves.length);
    for (const [phase, law] of countsByPhase(source).entries()) addScaled(counts, law, this.census().empty[phase]);
    counts[0] = 0;
    return room < counts.length ? counts.slice(0, room + 1).fill(total(counts.subarray(room)), room) : counts;
  }

  private follow({ ownClass, phase }: Selection): { wait: Flow; delay: Flow } {
    const steady = this.steady();
    const marking = this.marking(ownClass);
    return finestAffordable(
      this.budgets.filter(([depth]) => depth >= steady.depth),
      this.limit,
      (depth, share) => {
        const wait = waitsOf(steady, marking, phase, depth, share);
        return { wait, delay: delaysOf(steady, wait, depth, share) };
      },
    );
  }
}
