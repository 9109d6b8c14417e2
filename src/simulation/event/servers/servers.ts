/** The services in progress at a station, each known by its first customer. They tell the station when one ends. */
export interface Servers {
  /** The work that all of them together complete per tick. */
  readonly workRate: number;
  /** The number of servers under repair, if they can fail. */
  readonly down?: number;
  start(customer: number, work: number): void;
  /** Stops a service before its end. */
  interrupt(customer: number): void;
  /** The work that is left of a service. */
  remaining(customer: number): number;
  /** The time that a service still needs; where the speed of all servers varies, the time at the base speed. */
  timeLeft(customer: number): number;
  /** Where servers fail: whether the customer is on one that is down. */
  isDownFor?(customer: number): boolean;
}
