/** The bounds on what a scenario may hold. */
export const LIMITS = {
  /** The rows of `steps`. */
  stepRows: 100_000,
  /** Characters, with aliases expanded. */
  size: 8 * 2 ** 20,
  /**
   * Tokens of YAML (words, signs and spaces) outside long lists of numbers and long JSON; the parser keeps them all in
   * memory.
   */
  lexemes: 1e6,
  nesting: 64,
  /** The nesting of keys and lists inside steps, each of which may take three levels. */
  deepestNesting: 256,
  expression: 4000,
  /** Operations applied in a row to a variable or measure. A deeper formula could not be sent to a worker. */
  operations: 500,
  /** The number of servers, sources, customers in a batch, branches of a tree, or slots in a frame. */
  count: 1e6,
  /** The points of a sweep, variants included. */
  points: 1e5,
  /** Each replication keeps its tallies, some 25 kB, until all are pooled. */
  replications: 1e4,
  /** Customers present at once. */
  customers: 5e7,
  /** The class of each row of a trace is held in 16 bits. */
  classes: 65535,
  stations: 1e4,
  /** Of all stations together. */
  replicas: 1e6,
  /** The depth to which the steps of a path or of calls are nested. */
  steps: 64,
  /** The intervals of a schedule. */
  intervals: 1e5,
  traceRows: 5e7,
  /** The rows of the file of an empirical distribution. */
  sampleRows: 1e7,
  /** The bytes to which a workbook may unpack. A gzip file may pass this, if it stays within `gzipRatio`. */
  unpackedBytes: 1e8,
  /** The size of a gzip file's contents over its own. Logs shrink to some tenth or fiftieth. */
  gzipRatio: 200,
  /** The largest time, rate or count. Doubles hold every integer only up to about 9e15. */
  magnitude: 1e15,
  /** The least mean or rate other than 0: its inverse and fourth power must stay far within a double's range. */
  smallest: 1e-30,
} as const;
