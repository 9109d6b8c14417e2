/** In milliseconds. */
const LEAST_PAUSE = 150;
const PAUSE_OVER_WORK = 5;

/** Does `work` when it is called, unless that would take more than about a sixth of the time. */
export function throttled(work: () => void): () => void {
  let due = 0;
  return () => {
    const start = performance.now();
    if (start < due) return;
    work();
    const end = performance.now();
    due = end + Math.max(LEAST_PAUSE, PAUSE_OVER_WORK * (end - start));
  };
}
