/** The entry point of the inlined worker script. One worker leads the studies of a page, and others carry out their jobs. */
import type { Progress } from "../result.js";
import { ScenarioError } from "../scenario/error.js";
import type { JobReply } from "../workers/job-worker.js";
import { perform } from "../workers/perform.js";
import { useScript } from "../workers/platform.browser.js";
import { events, find, log, simulate, solve, steps } from "./local-calls.js";
import { type Call, failureOf, type Reply, type Request } from "./messages.js";

/** The rows of a log go to the page all at once. */
const MOST_ROWS = 5e6;

const CALLS = { simulate, solve, find, log, events, steps };
const running = new Map<number, AbortController>();

self.onmessage = async ({ data: request }: MessageEvent<Request>): Promise<void> => {
  if ("script" in request) useScript(request.script);
  else if ("abort" in request) running.get(request.abort)?.abort();
  else if ("job" in request)
    await perform(request.job)
      .then((outcome) => send({ outcome }))
      .catch((error) => send({ error }));
  else await answer(request);
};

function send(reply: Reply | JobReply): void {
  self.postMessage(reply);
}

async function answer({ id, name, scenario, options, wantsProgress, isAborted }: Call): Promise<void> {
  const controller = new AbortController();
  if (isAborted) controller.abort();
  running.set(id, controller);
  let sent: Partial<Progress> = {};
  const onProgress = (progress: Progress): void => {
    const keys = Object.keys({ ...sent, ...progress }) as (keyof Progress)[];
    const changed = keys.filter((key) => progress[key] !== sent[key]).map((key) => [key, progress[key]]);
    sent = progress;
    send({ id, progress: Object.fromEntries(changed) });
  };
  try {
    const own = { ...options, signal: controller.signal, ...(wantsProgress && { onProgress }) };
    const value = await CALLS[name](scenario, own);
    send({ id, value: Symbol.iterator in value ? rowsOf(value) : value });
  } catch (error) {
    send({ id, failure: failureOf(error) });
  } finally {
    running.delete(id);
  }
}

function rowsOf(rows: Iterable<unknown>): unknown[] {
  const all: unknown[] = [];
  for (const row of rows) {
    if (all.push(row) <= MOST_ROWS) continue;
    throw new ScenarioError([
      { key: "count", cause: `a browser gives at most ${MOST_ROWS} rows`, remedy: "Lower it." },
    ]);
  }
  return all;
}
