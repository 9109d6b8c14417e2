/** Shows what the report's code draws. That code escapes whatever it is given, so a user's text stays text. */
import type { JSX } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Markup } from "../../report/html/markup.js";
import { pointsBody, runPlots, runSummary } from "../../report/html/result-page.js";
import { type Answer, attempt } from "../work/runs.js";
import { saveClicked } from "../work/saving.js";

/** In milliseconds. Plots are drawn once the sliders rest, and take at most a tenth of the time while a run goes on. */
const [REST, PAUSE_OVER_WORK] = [120, 10];

export function Drawn({ markup, isStale = false }: { markup: Markup; isStale?: boolean }): JSX.Element {
  const own = useRef<HTMLDivElement>(null);
  useEffect(() => own.current?.addEventListener("click", saveClicked), []);
  return <div ref={own} {...staleness(isStale)} dangerouslySetInnerHTML={{ __html: markup.source }} />;
}

/** What is out of date is dimmed, and cannot be saved or read out. */
export function staleness(isStale: boolean): { class?: string; inert?: boolean } {
  return isStale ? { class: "stale", inert: true } : {};
}

export function Summary({ answer }: { answer: Answer }): JSX.Element | undefined {
  const { result, isFinal } = answer;
  const markup = useMemo(() => ("points" in result ? undefined : runSummary(result, isFinal)), [answer]);
  return markup && <Drawn markup={markup} isStale={answer.attempt !== attempt.value} />;
}

export function Plots({ answer }: { answer: Answer }): JSX.Element | undefined {
  const [shown, show] = useState<{ answer: Answer; markup: Markup; due: number }>();
  useEffect(() => {
    const { result, isFinal } = answer;
    const draw = (): void => {
      const start = performance.now();
      const markup = "points" in result ? pointsBody(result) : runPlots(result);
      show({ answer, markup, due: start + PAUSE_OVER_WORK * (performance.now() - start) });
    };
    const isNew = shown?.answer.attempt !== answer.attempt;
    const timer = setTimeout(draw, isFinal ? 0 : isNew ? REST : (shown?.due ?? 0) - performance.now());
    return () => clearTimeout(timer);
  }, [answer]);
  return shown && <Drawn markup={shown.markup} isStale={shown.answer.attempt !== attempt.value} />;
}
