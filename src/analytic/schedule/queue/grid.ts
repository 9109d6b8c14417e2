/** Laws over the states (`excess`, `queue`) of `rates.ts`, held without their negligible edges. */

export interface Grid {
  /** `excess` is below this. */
  readonly rows: number;
  /** The least `queue`. */
  readonly first: number;
  readonly width: number;
  /** Row after row. */
  readonly masses: Float64Array;
}

/** With certainty, so many customers are present, and as many of them in service as `count` allows. */
export function certainly(present: number, count: number): Grid {
  return { rows: 1, first: present - count, width: 1, masses: Float64Array.of(1) };
}

/** Visits the states that have mass. */
export function eachState(grid: Grid, visit: (mass: number, excess: number, queue: number) => void): void {
  const { rows, first, width, masses } = grid;
  for (let excess = 0; excess < rows; excess++)
    for (let column = 0; column < width; column++) {
      const mass = masses[excess * width + column];
      if (mass > 0) visit(mass, excess, first + column);
    }
}

/** The law of `queue`, from `first` on. */
export function columnSums(grid: Grid): Float64Array {
  const sums = new Float64Array(grid.width);
  eachState(grid, (mass, _, queue) => {
    sums[queue - grid.first] += mass;
  });
  return sums;
}

/** The excess once `count` has risen by `rise`, which may be negative. The number present stays as it is. */
export function excessAfter(rise: number, excess: number, queue: number): number {
  return Math.max(0, excess + Math.min(0, queue) - rise);
}

export function queueAfter(rise: number, excess: number, queue: number): number {
  return excess + queue - rise - excessAfter(rise, excess, queue);
}

/** The law once `count` has risen by `rise`. */
export function recounted(grid: Grid, rise: number, hold: (doubles: number) => void): Grid {
  if (rise === 0) return grid;
  let [rows, first, last] = [1, Infinity, -Infinity];
  eachState(grid, (_, excess, queue) => {
    rows = Math.max(rows, excessAfter(rise, excess, queue) + 1);
    first = Math.min(first, queueAfter(rise, excess, queue));
    last = Math.max(last, queueAfter(rise, excess, queue));
  });
  const width = last - first + 1;
  hold(rows * width);
  const masses = new Float64Array(rows * width);
  eachState(grid, (mass, excess, queue) => {
    masses[excessAfter(rise, excess, queue) * width + queueAfter(rise, excess, queue) - first] += mass;
  });
  return { rows, first, width, masses };
}

/** The part of a law that lies in these rows and columns. */
export function reframed(grid: Grid, rows: number, first: number, width: number): Grid {
  const masses = new Float64Array(rows * width);
  eachState(grid, (mass, excess, queue) => {
    if (excess < rows && queue >= first && queue < first + width) masses[excess * width + queue - first] = mass;
  });
  return { rows, first, width, masses };
}

/** The sum of the differences between two laws, as far as they exceed the share `relative` of each mass. */
export function distance(a: Float64Array, b: Float64Array, relative: number): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += Math.max(0, Math.abs(a[i] - b[i]) - relative * a[i]);
  return sum;
}

/** Empties a column or a row, of `length` masses `spacing` apart, and returns their sum. Above `most` it returns -1 instead. */
export function emptied(masses: Float64Array, first: number, length: number, spacing: number, most: number): number {
  let sum = 0;
  for (let n = 0; n < length && sum <= most; n++) sum += masses[first + n * spacing];
  if (sum > most) return -1;
  for (let n = 0; n < length; n++) masses[first + n * spacing] = 0;
  return sum;
}
