import type { Job, JobOutcome } from "../jobs.js";

/** A thread that carries out one job at a time. */
export interface JobWorker {
  run(job: Job): Promise<JobOutcome>;
  /** Ends it, in the middle of a job if need be. */
  destroy(): Promise<unknown>;
}

/** What the inlined worker script answers to `{ job }`. */
export type JobReply = { readonly outcome: JobOutcome } | { readonly error: unknown };

/** What a Web Worker and one of Node's have in common. */
interface Port {
  postMessage(message: { job: Job }): void;
  terminate(): unknown;
}

/** A thread that runs the inlined worker script. `start` gives it, and hands its replies and failures to `receive`. */
export function scriptWorker(start: (receive: (reply: JobReply) => void) => Promise<Port>): JobWorker {
  let settle: ((reply: JobReply) => void) | undefined;
  let failure: JobReply | undefined;
  const started = start((reply) => {
    if ("error" in reply) failure = reply;
    settle?.(reply);
  });
  return {
    async run(job) {
      const port = await started;
      const reply = await new Promise<JobReply>((resolve) => {
        settle = resolve;
        if (failure) resolve(failure);
        else port.postMessage({ job });
      });
      if ("error" in reply) throw reply.error;
      return reply.outcome;
    },
    async destroy() {
      failure = { error: new Error("the thread was ended") };
      settle?.(failure);
      // A failure to start has been reported by the job.
      return started.then((port) => port.terminate()).catch(() => {});
    },
  };
}
