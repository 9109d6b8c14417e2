/** The user's work: the text of a scenario, the files that it names, and earlier texts that were edited. */
import { batch, effect, signal } from "@preact/signals";
import type { Result, SweepResult } from "../../index.js";
import { linkedText } from "./link.js";
import { keep, keepLarge, kept, keptLarge } from "./storage.js";

export interface Draft {
  /** Without an extension. Saved files are named after it. */
  readonly name: string;
  readonly text: string;
  readonly isEdited?: boolean;
}

export type Files = Readonly<Record<string, string | Blob>>;

/** What is asked of the scenario: to run it as it is written, to sweep a parameter, or to carry out its `find`. */
export type Question = { type: "run" } | { type: "find" } | { type: "sweep"; name: string; values: unknown[] };

const MOST_DRAFTS = 50;
const DRAFTS = "slotq drafts";

export const work = signal<Draft>({ name: "scenario", text: "" });
/** Counts the scenarios that were opened, so that a view can start afresh with each. */
export const opened = signal(0);
export const question = signal<Question>({ type: "run" });
export const drafts = signal<readonly Draft[]>([]);
/** Those that the user dropped on the page. They take the place of any of the same name that came with it. */
export const ownFiles = signal<Files>({});
export const pinned = signal<Result | SweepResult | undefined>(undefined);
/** Something that the user should know, apart from the results. */
export const notice = signal("");

export function edit(text: string): void {
  if (text !== work.value.text) work.value = { ...work.value, text, isEdited: true };
}

/** A text that was edited is not lost, but moves to the drafts. */
export function open(next: Draft): void {
  batch(() => {
    shelve(work.value, next);
    work.value = next;
    question.value = { type: "run" };
    opened.value++;
  });
}

function shelve(previous: Draft, next: Draft): void {
  const all = previous.isEdited ? [previous, ...keptDrafts()] : keptDrafts();
  const isNew = ({ text }: Draft, index: number): boolean => all.findIndex((own) => own.text === text) === index;
  drafts.value = all.filter((draft, index) => isNew(draft, index) && draft.text !== next.text).slice(0, MOST_DRAFTS);
  keep(DRAFTS, drafts.peek());
}

/** Opens the scenario of a link, or else the work that was left in this page, or else `first`. */
export async function resumeWork(first: Draft): Promise<void> {
  // A browser may give all pages on the disk one store, and `slotq explore` may write another scenario to the same path.
  const key = `slotq ${location.pathname} ${checksum(first.text)}`;
  // All tabs share the lasting store, so each also keeps its own text for a reload.
  const left = kept(key, "sessionStorage") ?? kept(key);
  drafts.value = keptDrafts();
  work.value = isDraft(left) ? left : first;
  ownFiles.value = (await keptLarge<Files>(`${key} files`)) ?? {};
  pinned.value = await keptLarge(`${key} pinned`);
  followLink();
  addEventListener("hashchange", followLink);
  let canKeep = true;
  let lastKept = isDraft(left) ? left.text : undefined;
  effect(() => {
    const stored = kept(key);
    // Another tab has written since, and may be closed by now.
    if (isDraft(stored) && stored.text !== lastKept) shelve(stored, work.value);
    lastKept = work.value.text;
    keep(key, work.value, "sessionStorage");
    const wasKept = keep(key, work.value);
    if (canKeep && !wasKept) notice.value = "This browser does not keep your work over a reload, so save the scenario.";
    canKeep = wasKept;
  });
  effect(() => void keepLarge(`${key} files`, ownFiles.value));
  effect(() => void keepLarge(`${key} pinned`, pinned.value));
}

function followLink(): void {
  try {
    const text = linkedText();
    if (text === undefined) return;
    if (text !== work.value.text) open({ name: "scenario", text, isEdited: true });
    // Otherwise a reload would bring back the link's text in place of the edits.
    history.replaceState(null, "", location.href.replace(/#.*/s, ""));
  } catch {
    notice.value = "The scenario in this link is damaged, perhaps because the link was cut short.";
  }
}

/** They are read afresh, since another tab may have added some. */
function keptDrafts(): readonly Draft[] {
  const stored = kept(DRAFTS);
  return Array.isArray(stored) ? stored.filter(isDraft) : drafts.peek();
}

function isDraft(value: unknown): value is Draft {
  const { name, text } = Object(value);
  return typeof name === "string" && typeof text === "string";
}

function checksum(text: string): number {
  return [...text].reduce((sum, character) => (Math.imul(sum, 31) + character.charCodeAt(0)) >>> 0, 0);
}
