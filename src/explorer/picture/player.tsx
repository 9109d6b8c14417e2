/** Plays, pauses and steps through the moments of a path. */
import { signal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";

interface PlayerState {
  readonly index: number;
  readonly count: number;
  readonly goTo: (index: number) => void;
}

/** In milliseconds: the mean time from one moment to the next at the usual speed, and the least and the most. */
const PACE = { mean: 550, least: 60, most: 2000 };
const SPEEDS = [1, 3, 10];

/** These stay as they are from one path to the next. */
const isPlaying = signal(!matchMedia("(prefers-reduced-motion: reduce)").matches);
const speed = signal(1);

/** While it plays, the pauses are in proportion to those of the path, within limits. */
export function usePlayer(moments: readonly unknown[], timeOf: (index: number) => number): PlayerState {
  const [position, setPosition] = useState({ moments, index: 0 });
  const last = moments.length - 1;
  const index = position.moments === moments ? position.index : 0;
  const goTo = (next: number): void => setPosition({ moments, index: Math.max(0, Math.min(last, next)) });
  useEffect(() => {
    if (!isPlaying.value || index >= last) return;
    const share = ((timeOf(index + 1) - timeOf(index)) * last) / (timeOf(last) - timeOf(0));
    const pause = Math.max(PACE.least, Math.min(PACE.most, PACE.mean * share));
    const timer = setTimeout(() => goTo(index + 1), pause / speed.value);
    return () => clearTimeout(timer);
  }, [moments, index, isPlaying.value, speed.value]);
  return { index, count: moments.length, goTo };
}

/** `told` says what happens at this moment. It is read out only while the path is stepped by hand. */
export function Player({ player, told }: { player: PlayerState; told: string }): JSX.Element {
  const { index, count, goTo } = player;
  const isAtEnd = index === count - 1;
  const playing = isPlaying.value && !isAtEnd;
  const stepTo = (next: number): void => {
    isPlaying.value = false;
    goTo(next);
  };
  const toggle = (): void => {
    isPlaying.value = !playing;
    if (isAtEnd) goTo(0);
  };
  const setSpeed = ({ currentTarget }: { currentTarget: HTMLSelectElement }): void => {
    speed.value = Number(currentTarget.value);
  };
  return (
    <>
      <div class="player row">
        <button type="button" class="play" onClick={toggle}>
          {playing ? "Pause" : "Play"}
        </button>
        <button type="button" onClick={() => stepTo(index - 1)}>
          Back
        </button>
        <button type="button" onClick={() => stepTo(index + 1)}>
          Step
        </button>
        <input
          type="range"
          aria-label="Place on the path"
          max={count - 1}
          value={index}
          onInput={({ currentTarget }) => stepTo(currentTarget.valueAsNumber)}
        />
        <select aria-label="Speed" value={speed.value} onChange={setSpeed}>
          {SPEEDS.map((factor) => (
            <option key={factor} value={factor}>
              {factor}×
            </option>
          ))}
        </select>
      </div>
      <p class="note told" aria-live={playing ? "off" : "polite"}>
        {told}
      </p>
    </>
  );
}
