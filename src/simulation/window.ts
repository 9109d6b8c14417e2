/** The interval of time that is measured. Its ends are Infinity until they are reached. */
export class MeasurementWindow {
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

  /** The maximal runs of consecutive `times` in the window, each as its first index and the index after its last. */
  stretchesOf(times: Float64Array): [begin: number, end: number][] {
    const { from, to } = this;
    const stretches: [number, number][] = [];
    for (let index = 0; index < times.length; index++) {
      const begin = index;
      while (index < times.length && times[index] > from && times[index] <= to) index++;
      if (index > begin) stretches.push([begin, index]);
    }
    return stretches;
  }
}
