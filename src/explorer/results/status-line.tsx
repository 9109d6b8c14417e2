/** What the page is doing, the buttons that change that, and why there is no current result if there is none. */
import type { JSX } from "preact";
import type { Problem, Progress } from "../../index.js";
import { resultHeadline } from "../../report/table.js";
import { counted } from "../../report/text.js";
import { lineOf } from "../editor/assistance.js";
import { goToLine } from "../editor/editor.js";
import { answer, attempt, needsSearch, run, type Status, status, stop, written } from "../work/runs.js";
import { pinned, question, work } from "../work/work.js";

const STAGES: Readonly<Record<Progress["stage"], string>> = {
  solving: "Solving",
  pilot: "Simulating a pilot run",
  simulating: "Simulating",
  confirming: "Confirming with a longer run",
  splitting: "Splitting for the rare event",
  points: "Running the points",
};

export function StatusLine(): JSX.Element {
  const now = status.value;
  const current = answer.value?.attempt === attempt.value ? answer.value : undefined;
  const isRunning = now.type === "running";
  const canSearch = Boolean(written.value.find) && question.value.type !== "find" && !attempt.value?.isSearch;
  const ask = (type: "run" | "find") => (): void => {
    question.value = { type };
  };
  const pin = (): void => {
    pinned.value = current?.result;
  };
  const progress = isRunning ? now.progress : undefined;
  // Without a value, the bar shows only that work is going on.
  const done = progress?.activity ? undefined : (progress?.done ?? 0);
  return (
    <div class="status row" data-status={now.type}>
      <p role="status">{wordsFor(now)}</p>
      {isRunning && <progress aria-label="Progress" value={done} max={progress?.total || 1} />}
      {/* Each button stays when its use changes, so that it keeps the focus. */}
      <button type="button" aria-disabled={!attempt.value} onClick={isRunning ? stop : run}>
        {isRunning ? "Stop" : "Run again"}
      </button>
      {(canSearch || (question.value.type !== "run" && !needsSearch(written.value))) && (
        <button type="button" class={canSearch ? "primary" : undefined} onClick={ask(canSearch ? "find" : "run")}>
          {canSearch ? "Run the search" : `Leave the ${question.value.type === "find" ? "search" : "sweep"}`}
        </button>
      )}
      <button type="button" disabled={!current} onClick={pin}>
        Pin<span class="wide"> to compare</span>
      </button>
    </div>
  );
}

function wordsFor(now: Status): string {
  if (now.type === "running")
    return `${attempt.value?.isSearch ? "Searching" : STAGES[now.progress?.stage ?? "solving"]} …`;
  if (now.type === "stopped" || now.type === "held") return "Stopped.";
  if (now.type !== "done")
    return answer.value ? "What is dimmed belongs to an earlier setting." : "There is no result.";
  const { result } = answer.value ?? {};
  const headline = result && !("points" in result) ? resultHeadline(result) : undefined;
  // The warnings come after the figures that they qualify, often out of sight.
  const count = result?.warnings.length ?? 0;
  return `${headline ? `Verdict: ${headline.word}.` : "Done."}${count > 0 ? ` See ${counted(count, "warning")} below.` : ""}`;
}

export function Trouble(): JSX.Element | undefined {
  const now = status.value;
  if (now.type === "wrong")
    return (
      <Box tone="red" heading={`The scenario has ${now.problems.length === 1 ? "a problem" : "problems"}`}>
        {now.problems.map((problem) => (
          <ProblemLine key={JSON.stringify(problem)} problem={problem} />
        ))}
      </Box>
    );
  if (now.type === "unstable")
    return (
      <Box tone="yellow" heading="Unstable: the queue grows without end">
        {[now.message, ...now.warnings].map((line) => (
          <p key={line}>{line}</p>
        ))}
      </Box>
    );
  if (now.type === "held")
    return (
      <Box tone="yellow" heading="The page ended during the last run">
        <p>It may have run out of memory. Your text is kept. Make the system smaller, or run it again.</p>
      </Box>
    );
  if (now.type !== "failed") return undefined;
  const isMemory = /memory|allocation|array (buffer|length)/i.test(now.message);
  return (
    <Box tone="red" heading={isMemory ? "The run needs more memory than the browser gives" : "The run failed"}>
      <p>{now.message}</p>
      <p>Your text is kept. {isMemory ? "Make the system smaller, or use the command." : "You can run it again."}</p>
    </Box>
  );
}

function Box(props: { tone: string; heading: string; children: JSX.Element | JSX.Element[] }): JSX.Element {
  return (
    <div class={`banner ${props.tone} trouble`} role="alert">
      <p>{props.heading}</p>
      {props.children}
    </div>
  );
}

function ProblemLine({ problem }: { problem: Problem }): JSX.Element {
  const { file, key, cause, remedy } = problem;
  const line = lineOf(problem, work.value.text);
  const place = file && (problem.line === undefined ? file : `${file}, line ${problem.line}`);
  return (
    <p>
      {line !== undefined && (
        <button type="button" onClick={() => goToLine(line)}>
          Line {line}
        </button>
      )}{" "}
      {[place, key, cause].filter(Boolean).join(": ")}
      {remedy && <span class="remedy">{remedy}</span>}
    </p>
  );
}
