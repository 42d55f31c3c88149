// How long a task's last successes took.

import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import uPlot from "uplot";
import type { Task } from "../answers";
import { Chart, type Plot } from "../chart";
import { Section } from "../section";
import { count, duration, moment } from "../words";

export function Durations({ durations }: Pick<Task, "durations">): JSX.Element {
  const plot = useMemo(() => plotOf(durations), [durations]);
  const seconds = durations.map(([, it]) => it);
  const range = `${duration(Math.min(...seconds))} to ${duration(Math.max(...seconds))}`;
  return (
    <Section title="Past durations" remark={`${count(seconds.length, "run")}, ${range}`}>
      <Chart title={`Durations from ${range}`} height={120} plot={plot} />
    </Section>
  );
}

function plotOf(durations: Task["durations"]): Plot {
  const started = (place: number | null) => durations[place ?? durations.length - 1];
  return {
    data: [durations.map((_, place) => place), durations.map(([, seconds]) => seconds)],
    x: { label: "started", value: (_, place) => moment(started(place)?.[0] ?? "") },
    series: [
      {
        label: "took",
        stroke: "--curve-0",
        width: 0,
        points: { show: false },
        paths: uPlot.paths.bars?.({ size: [0.7, 24] }),
        value: (_chart, _seconds, _series, place) => duration(started(place)?.[1] ?? 0),
      },
    ],
    xAxis: { show: false },
    yAxis: { values: (_, ticks) => ticks.map(duration) },
    scales: {
      x: { range: [-0.6, durations.length - 0.4] },
      y: { range: (_chart, _least, most) => [0, most * 1.1] },
    },
  };
}
