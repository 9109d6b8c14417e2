/** The waiting customers of a station, in the order of its discipline. It reads their data from `Customers`. */
export interface Line {
  /** Whether it must also be given those who start at once, since it draws a number or calls the user for each. */
  readonly seesEverybody?: true;
  add(customer: number): void;
  /** Removes the customer to be served next. Called only while somebody waits. */
  take(): number;
  /** Removes a customer who reneges. */
  remove(customer: number): void;
  /** Adds a customer who has been displaced from a server. */
  putBack(customer: number): void;
  /** Who waits, for `steps`. */
  contents(): number[];
}
