// Numbers, times and flo's own sentences as people read them.

import type { JSX } from "preact";

export function number(value: number): string {
  return value.toLocaleString("en");
}

export function count(amount: number, noun: string): string {
  return `${number(amount)} ${noun}${amount === 1 ? "" : "s"}`;
}

export function duration(seconds: number): string {
  if (seconds === 0) return "0 s";
  if (seconds < 0.9995) return `${Number((seconds * 1000).toPrecision(seconds < 0.1 ? 2 : 3))} ms`;
  if (seconds < 59.5) return `${Number(seconds.toPrecision(2))} s`;
  const whole = Math.round(seconds);
  if (whole < 3600) return inTwoUnits(whole, 60, "min", "s");
  const minutes = Math.round(whole / 60);
  if (minutes < 24 * 60) return inTwoUnits(minutes, 60, "h", "min");
  return inTwoUnits(Math.round(minutes / 60), 24, "d", "h");
}

function inTwoUnits(amount: number, ratio: number, big: string, small: string): string {
  const rest = amount % ratio;
  return `${Math.floor(amount / ratio)} ${big}${rest ? ` ${rest} ${small}` : ""}`;
}

export function size(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(bytes || 1) / 10));
  const amount = bytes / 1024 ** power;
  const unit = ["B", "KiB", "MiB", "GiB", "TiB"][power];
  return `${amount.toFixed(power && amount < 10 ? 1 : 0)} ${unit}`;
}

/** In local time, as `2026-03-01 14:05:09`. */
export function moment(time: string): string {
  const date = new Date(time);
  const local = new Date(date.getTime() - date.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 19).replace("T", " ");
}

/** A sentence of flo's, in which `backticks` mark code. */
export function Sentence({ text }: { text: string }): JSX.Element {
  const parts = text.split(/`([^`]+)`/);
  return <>{parts.map((part, place) => (place % 2 ? <code key={place}>{part}</code> : part))}</>;
}

export function Aside({ text }: { text: string }): JSX.Element {
  return (
    <p class="aside">
      <Sentence text={text} />
    </p>
  );
}
