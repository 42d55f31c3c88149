// Each state has a word, a colour and a shape.

import type { JSX } from "preact";
import type { RunStatus, State, Tally } from "./answers";

export const STATE_WORDS: Record<State, string> = {
  running: "running",
  failed: "failed",
  "out-of-sync": "will run",
  maybe: "may run",
  "in-sync": "in sync",
};

export const STATE_OF_RUN: Record<RunStatus, State> = {
  staged: "maybe",
  running: "running",
  completed: "in-sync",
  error: "failed",
  terminated: "failed",
};

/** What is filled, and what is drawn on that. */
const SHAPES: Record<State, [body: string, mark: string]> = {
  running: ["", "M8 2a6 6 0 1 1-6 6"],
  failed: ["M1.5 1.5h13v13h-13z", "m5.2 5.2 5.6 5.6m0-5.6-5.6 5.6"],
  "out-of-sync": ["M2.5 1 15 8 2.5 15z", ""],
  maybe: ["", "M8 1.5 14.5 8 8 14.5 1.5 8z"],
  "in-sync": ["M8 1a7 7 0 1 0 0 14A7 7 0 0 0 8 1", "m4.8 8.2 2.2 2.2 4.2-4.6"],
};

/** The most urgent first. */
export function entriesOf(tally: Tally): [State, number][] {
  return Object.entries(tally) as [State, number][];
}

export function Sign({ state, x, y }: { state: State; x?: number; y?: number }): JSX.Element {
  const [body, mark] = SHAPES[state];
  return (
    <svg class={`sign ${state}`} x={x} y={y} width="16" height="16" aria-hidden="true">
      <path class="body" d={body} />
      <path class="mark" d={mark} />
    </svg>
  );
}
