// A chart for each name of a value, with a curve for each run that printed it again and again.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import uPlot from "uplot";
import type { Answers, Run, Series } from "../answers";
import { Chart, type Plot } from "../chart";
import { Section } from "../section";
import { useAnswer } from "../server";
import { type Field, shortId } from "./fields";

/** As many as the style sheet has colours. */
export const MOST_CURVES = 6;
/** So that curves differ by more than their colours. */
const DASHES = [[], [8, 4], [2, 3]];

export function Curves({ runs, fields }: { runs: Run[]; fields: Field[] }): JSX.Element {
  const { answer } = useAnswer("series", { runs: runs.map((run) => run.id).join(",") });
  const plots = useMemo(() => plotsOf(answer ?? [], labels(runs, fields)), [answer]);
  return (
    <>
      {plots.map(([name, plot]) => (
        <Section key={name} title={name} remark="by step">
          <Chart title={`Curves of ${name}`} height={200} plot={plot} />
        </Section>
      ))}
    </>
  );
}

/** By the runs' ids. Each has the first params in which the runs differ. */
function labels(runs: Run[], fields: Field[]): Map<string, string> {
  const differs = (field: Field) => new Set(runs.map(field.text).filter(Boolean)).size > 1;
  const params = fields.filter((field) => field.kind === "param" && differs(field)).slice(0, 2);
  const label = (run: Run) => {
    const settings = params.filter((it) => it.text(run)).map((it) => `${it.title}=${it.text(run)}`);
    return [shortId(run), ...settings].join(" ");
  };
  return new Map(runs.map((run) => [run.id, label(run)]));
}

function plotsOf(answer: Answers["series"], labels: Map<string, string>): [string, Plot][] {
  const curves = answer.flatMap(({ run, series }, place) =>
    series.filter((it) => it.points.length > 1).map((it) => ({ ...it, run, place })),
  );
  return [...new Set(curves.map((curve) => curve.name))].map((name) => {
    const own = curves.filter((curve) => curve.name === name);
    const series = own.map(({ run, place, points }): Plot["series"][number] => ({
      label: labels.get(run) ?? run,
      stroke: `--curve-${place}`,
      dash: DASHES[place % DASHES.length],
      points: { show: false },
      value: (_chart, value, _series, at) => short(at === null ? points.at(-1)?.[1] : value),
    }));
    const data = uPlot.join(own.map(byStep));
    const x: uPlot.Series = { label: "step", value: (_, step) => step ?? "last" };
    return [name, { data, x, series, yAxis: { values: (_, ticks) => ticks.map(short) } }];
  });
}

/** A step that comes twice has its later value. */
function byStep({ points }: Series): uPlot.AlignedData {
  const ordered = [...new Map(points)].sort(([a], [b]) => a - b);
  return [ordered.map(([step]) => step), ordered.map(([, value]) => value)];
}

function short(value?: number | null): string {
  if (typeof value !== "number") return "–";
  const rounded = Number(value.toPrecision(4));
  return `${rounded}`.length > 8 ? rounded.toExponential() : `${rounded}`;
}
