/** The user's work: the text of a scenario, the files that it names, and earlier texts that were edited. */
import { batch, computed, effect, type ReadonlySignal, signal } from "@preact/signals";
import type { Result, SweepResult } from "../../index.js";
import { listed } from "../../scenario/text/wording.js";
import { linkedText } from "./link.js";
import { type Ids, idsOf, keep, keepLarge, kept, keptLarge } from "./storage.js";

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
export const ownFiles = signal<Readonly<Record<string, Blob>>>({});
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
  work.value = isDraft(left) ? draftIn(left) : first;
  const largeIds = await resumeLarge(key, Object(left));
  followLink();
  addEventListener("hashchange", followLink);
  let canKeep = true;
  let lastKept = isDraft(left) ? left.text : undefined;
  effect(() => {
    const stored = kept(key);
    // Another tab has written since, and may be closed by now.
    if (isDraft(stored) && stored.text !== lastKept) shelve(draftIn(stored), work.value);
    lastKept = work.value.text;
    const own = { ...work.value, ...largeIds.value };
    keep(key, own, "sessionStorage");
    const wasKept = keep(key, own);
    if (canKeep && !wasKept) notice.value = "This browser does not keep your work over a reload, so save the scenario.";
    canKeep = wasKept;
  });
}

/** They are kept with the text, so that it is never run on the files of another tab. */
interface LargeIds {
  readonly fileIds?: Ids;
  readonly pinnedIds?: Ids;
}

/** Takes back the files and the pinned result that belong to the text, and keeps them from now on. */
async function resumeLarge(key: string, { fileIds = {}, pinnedIds = {} }: LargeIds): Promise<ReadonlySignal<LargeIds>> {
  ownFiles.value = await keptLarge<Blob>(`${key} files`, fileIds);
  pinned.value = (await keptLarge<Result | SweepResult>(`${key} pinned`, pinnedIds)).result;
  const lost = Object.keys(fileIds).filter((name) => !Object.hasOwn(ownFiles.value, name));
  const cause = "perhaps because another tab has changed what the browser keeps";
  if (lost.length > 0) notice.value = `Drop ${listed(lost)} on the page again. Your copy is gone, ${cause}.`;
  else if (pinnedIds.result && !pinned.value) notice.value = `The pinned result is gone, ${cause}.`;

  const pins = computed((): Record<string, object> => (pinned.value ? { result: pinned.value } : {}));
  keepChanges(`${key} files`, ownFiles);
  keepChanges(`${key} pinned`, pins);
  return computed(() => ({ fileIds: idsOf(ownFiles.value), pinnedIds: idsOf(pins.value) }));
}

/** Merely opening a tab must not replace what another has kept. */
function keepChanges(key: string, values: ReadonlySignal<Readonly<Record<string, object>>>): void {
  const first = values.peek();
  effect(() => void (values.value !== first && keepLarge(key, values.value)));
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

function draftIn({ name, text, isEdited }: Draft): Draft {
  return { name, text, isEdited };
}

function checksum(text: string): number {
  return [...text].reduce((sum, character) => (Math.imul(sum, 31) + character.charCodeAt(0)) >>> 0, 0);
}
