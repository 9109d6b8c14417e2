/** The stretch of time that is measured. Its ends are Infinity until they are reached. */
export class Window {
  from = Infinity;
  to = Infinity;
  isOpen = false;

  open(now: number): void {
    this.from = now;
    this.isOpen = true;
  }

  close(now: number): void {
    this.to = now;
    this.isOpen = false;
  }

  /** Whether something that began at `time` is measured. */
  covers(time: number): boolean {
    return time > this.from && time <= this.to;
  }

  /** The first index from `first` on whose time is not covered. */
  coversUntil(times: Float64Array, first: number): number {
    const { from, to } = this;
    let index = first;
    while (index < times.length && times[index] > from && times[index] <= to) index++;
    return index;
  }
}
