// The columns of the table of runs, and their order.

import type { Run, Runs } from "../answers";
import { duration, moment } from "../words";

export interface Field {
  title: string;
  kind: "attribute" | "param" | "value";
  text(run: Run): string;
  /** What it sorts by, if not the text. */
  key?(run: Run): string | number | null;
}

export interface Order {
  /** That of a field. */
  name: string;
  isDescending: boolean;
}

const ATTRIBUTES: Omit<Field, "kind">[] = [
  { title: "task", text: (run) => run.task },
  { title: "status", text: (run) => run.status },
  { title: "started", text: (run) => moment(run.started), key: (run) => Date.parse(run.started) },
  {
    title: "took",
    text: ({ seconds }) => (seconds === null ? "" : duration(seconds)),
    key: (run) => run.seconds,
  },
  { title: "notes", text: notes },
];

const COLLATOR = new Intl.Collator("en", { numeric: true });

/** Those for which some run has anything. */
export function fieldsOf({ columns, rows }: Runs): Field[] {
  const attributes = ATTRIBUTES.map((it): Field => ({ ...it, kind: "attribute" }));
  const others = columns.map(({ title, is_value }, place): Field => {
    return { title, kind: is_value ? "value" : "param", text: (run) => run.cells[place] ?? "" };
  });
  return [...attributes, ...others].filter((field) => rows.some((run) => field.text(run)));
}

/** A param may be called `took` too. */
export function nameOf({ kind, title }: Field): string {
  return `${kind} ${title}`;
}

/** Whichever way, numbers come before words, and runs without anything last. */
export function sorted(runs: Run[], field: Field, isDescending: boolean): Run[] {
  const keyed = runs.map((run) => {
    const key = (field.key ?? field.text)(run) ?? "";
    const rank = key === "" ? 2 : Number.isNaN(Number(key)) ? 1 : 0;
    return { run, key, rank };
  });
  keyed.sort((a, b) => {
    const order = a.rank ? COLLATOR.compare(`${a.key}`, `${b.key}`) : Number(a.key) - Number(b.key);
    return a.rank - b.rank || (isDescending ? -order : order);
  });
  return keyed.map(({ run }) => run);
}

export function shortId(run: Run): string {
  return run.id.slice(0, 8);
}

function notes({ is_marked, label, tags }: Run): string {
  return [is_marked && "★", label, ...tags.map((tag) => `#${tag}`)].filter(Boolean).join(" ");
}
