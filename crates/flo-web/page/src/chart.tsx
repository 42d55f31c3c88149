// A chart from uPlot, which fits its width and follows the colour scheme.

import type { JSX } from "preact";
import { useEffect, useRef } from "preact/hooks";
import uPlot from "uplot";

export interface Plot {
  data: uPlot.AlignedData;
  /** A `stroke` is the name of a variable in the style sheet. */
  series: (uPlot.Series & { stroke: string })[];
  x: uPlot.Series;
  xAxis?: uPlot.Axis;
  yAxis?: uPlot.Axis;
  scales?: uPlot.Scales;
}

const SCHEME = matchMedia("(prefers-color-scheme: dark)");

interface Props {
  title: string;
  height: number;
  /** It is drawn anew only if this is another object. */
  plot: Plot;
}

export function Chart({ title, height, plot }: Props): JSX.Element {
  const holder = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const element = holder.current;
    if (!element) return;
    const chart = new uPlot(options(plot, element.clientWidth, height), plot.data, element);
    const resizing = new ResizeObserver(() =>
      chart.setSize({ width: element.clientWidth, height }),
    );
    const repaint = () => chart.redraw();
    resizing.observe(element);
    SCHEME.addEventListener("change", repaint);
    return () => {
      SCHEME.removeEventListener("change", repaint);
      resizing.disconnect();
      chart.destroy();
    };
  }, [plot, height]);
  return <div class="chart" ref={holder} role="img" aria-label={title} />;
}

function options(plot: Plot, width: number, height: number): uPlot.Options {
  const colour = (name: string) => () => getComputedStyle(document.body).getPropertyValue(name);
  const axis: uPlot.Axis = {
    stroke: colour("--faint"),
    font: "11px system-ui, sans-serif",
    grid: { stroke: colour("--line"), width: 1 },
    ticks: { show: false },
  };
  const series = plot.series.map((it) => {
    const stroke = colour(it.stroke);
    return { width: 2, ...it, stroke, fill: it.paths && stroke };
  });
  return {
    width,
    height,
    series: [plot.x, ...series],
    scales: { ...plot.scales, x: { time: false, ...plot.scales?.x } },
    axes: [
      { ...axis, size: 26, ...plot.xAxis },
      { ...axis, size: 62, ...plot.yAxis },
    ],
    cursor: { y: false },
    legend: { markers: { width: 0, fill: (_, place) => series[place - 1]?.stroke() ?? "none" } },
  };
}
