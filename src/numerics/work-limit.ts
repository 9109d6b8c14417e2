/** A computation that gives no value rather than a doubtful one. The message tells the user why. */
export class Unsolved extends Error {
  override readonly name = "Unsolved";
}

/** A computation that might succeed if it were allowed more operations. */
export class OverWorkLimit extends Unsolved {}

/** An operation is a multiply-add in a plain loop over typed arrays, or whatever else takes a nanosecond. */
export const OPERATION_LIMIT = 3e10;
/** Doubles that one computation may hold at once: 1.6 GB. */
export const DOUBLE_LIMIT = 2e8;
/** The operations in making a short typed array and collecting it again. */
export const ARRAY_COST = 300;
/** The doubles' worth of memory that a typed array takes beside its entries. */
export const ARRAY_SIZE = 30;

/** Is told of all work and memory before they are used, under any limit. It may throw to abandon the computation. */
export interface WorkWatcher {
  operations(count: number, spent: boolean): void;
  doubles(count: number): void;
}

let watcher: WorkWatcher | undefined;

/** A watcher changes no limit, so a computation that it lets finish has the result that it would have without it. */
export function watchingWork<T>(by: WorkWatcher, compute: () => T): T {
  watcher = by;
  try {
    return compute();
  } finally {
    watcher = undefined;
  }
}

/** Limits numerical work by counting operations, not seconds, so that what is solved does not depend on the machine. */
export class WorkLimit {
  private left: number;

  /** A limit with a `parent` is a share of it: all work is charged to both. */
  constructor(
    operations: number = OPERATION_LIMIT,
    private readonly parent?: WorkLimit,
  ) {
    this.left = operations;
  }

  get remaining(): number {
    return this.parent ? Math.min(this.left, this.parent.remaining) : this.left;
  }

  /** Runs `compute` as if no more than `operations` were left. */
  narrowedTo<T>(operations: number, compute: () => T): T {
    const reserve = Math.max(0, this.left - operations);
    this.left = Math.min(this.left, operations);
    try {
      return compute();
    } finally {
      this.left += reserve;
    }
  }

  /** Refuses work that cannot be finished, before it starts. It charges nothing: call `spend` as the work is done. */
  foresee(operations: number, what: string): void {
    if (!(operations <= this.remaining)) throw new OverWorkLimit(`${what} would exceed the solver's work limit`);
    watcher?.operations(operations, false);
  }

  /** Call before long work, or after a short piece. What is refused costs nothing, so a cheaper route can be tried. */
  spend(operations: number, what: string): void {
    this.foresee(operations, what);
    if (this.parent) this.parent.spend(operations, what);
    else watcher?.operations(operations, true);
    this.left -= operations;
  }

  /** Call before allocating, with all the doubles that the computation will then hold. */
  hold(doubles: number, what: string): void {
    if (!(doubles <= DOUBLE_LIMIT))
      throw new Unsolved(`${what} needs more than the 1.6 GB of memory that a solver may use`);
    watcher?.doubles(doubles);
  }
}
