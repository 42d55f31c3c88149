// Which bars the timeline shows where.

import type { Bar } from "../answers";

/** A bar with a known length. */
export type Span = Bar & { length: number };

export const MOST_ROWS = 30;
const SECOND_STEPS = [15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400];

/** Those that did not complete, then the chain, then the slowest. They keep their order. */
export function notable(spans: Span[]): Span[] {
  const rank = (span: Span) => (span.status !== "completed" ? 2 : Number(span.is_in_chain));
  const ranked = spans.toSorted((a, b) => rank(b) - rank(a) || b.length - a.length);
  return ranked.slice(0, MOST_ROWS).sort((a, b) => a.start - b.start);
}

/** For each of `slices` equal parts of the time, how many tasks ran in it on average. */
export function load(spans: Span[], total: number, slices: number): number[] {
  const levels = new Array<number>(slices).fill(0);
  for (const { start, length } of spans) {
    const [from, to] = [(start / total) * slices, ((start + length) / total) * slices];
    for (let slice = Math.floor(from); slice < Math.min(to, slices); slice++) {
      levels[slice] = (levels[slice] ?? 0) + Math.min(to, slice + 1) - Math.max(from, slice);
    }
  }
  return levels;
}

/** At most six round times, from zero. */
export function ticks(total: number): number[] {
  const least = total / 6;
  const decimal = (unit: number) => {
    const power = unit * 10 ** Math.floor(Math.log10(least / unit));
    return power * ([1, 2, 5].find((it) => it * power >= least) ?? 10);
  };
  const gap =
    least <= 10 ? decimal(1) : (SECOND_STEPS.find((it) => it >= least) ?? decimal(86_400));
  return Array.from({ length: Math.ceil((total * 0.88) / gap) }, (_, place) => place * gap);
}
