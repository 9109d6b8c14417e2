import { Unsolved } from "./work-limit.js";

/** Computes at the first call and remembers the result, or the refusal: failed work is not paid for twice. */
export function lazy<T>(compute: () => T): () => T {
  let outcome: { value: T } | { refusal: Error } | undefined;
  return () => {
    try {
      outcome ??= { value: compute() };
    } catch (error) {
      if (!(error instanceof Unsolved || error instanceof RangeError)) throw error;
      outcome = { refusal: error };
    }
    if ("refusal" in outcome) throw outcome.refusal;
    return outcome.value;
  };
}

/** `lazy` for each argument. Arguments with the same `keyOf` share a result. */
export function lazyBy<A, T>(
  compute: (argument: A) => T,
  keyOf: (argument: A) => unknown = (a) => a,
): (argument: A) => T {
  const known = new Map<unknown, () => T>();
  return (argument) => {
    const key = keyOf(argument);
    const result = known.get(key) ?? lazy(() => compute(argument));
    known.set(key, result);
    return result();
  };
}

/** The result of `compute`. If that is out of reach, nothing is returned and the cause is added to `failures`. */
export function attempt<T>(compute: () => T, failures: Unsolved[] = []): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof Unsolved) failures.push(error);
    // This is how JavaScript refuses an array or a map that is too large.
    else if (error instanceof RangeError)
      failures.push(new Unsolved(`the exact method ran out of memory: ${error.message}`));
    else throw error;
    return undefined;
  }
}

/** `first`, `next(first)`, `next(next(first))`, ... by number, each made once. */
export function sequence<T>(first: T, next: (previous: T) => T): (index: number) => T {
  const known = [first];
  return (index) => {
    while (known.length <= index) known.push(next(known[known.length - 1]));
    return known[index];
  };
}
