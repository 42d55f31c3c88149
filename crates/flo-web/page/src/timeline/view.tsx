// The current or last run: a row for each task, and the chain that set its length.

import type { JSX } from "preact";
import type { Bar } from "../answers";
import { linkTo } from "../place";
import { secondsSince, useAnswer, useBeat } from "../server";
import { Sign, STATE_OF_RUN } from "../states";
import { Aside, count, duration, moment, Sentence } from "../words";
import { load, MOST_ROWS, notable, type Span, ticks } from "./arrange";

const SLICES = 200;

export function TimelineView({ selected }: { selected?: string }): JSX.Element {
  const { answer, time, error } = useAnswer("timeline");
  const isRunning = Boolean(answer?.bars.some((bar) => bar.status === "running"));
  useBeat(isRunning);
  if (!answer?.started) {
    const nothing = answer && "There is no run to show yet. The next `flo run` shows up here.";
    return (
      <p class="empty">
        <Sentence text={error ?? nothing ?? ""} />
      </p>
    );
  }

  const growth = (bar: Bar) => (bar.status === "running" ? secondsSince(time) : 0);
  const spans = answer.bars.map((bar) => ({ ...bar, length: (bar.seconds ?? 0) + growth(bar) }));
  const total = spans.reduce((end, span) => Math.max(end, span.start + span.length), 0.001);
  const tasks = new Set(spans.map((span) => span.task)).size;
  const repeats = tasks < spans.length && `${count(spans.length, "run")} of `;
  const isTimed = spans.every((span) => span.seconds !== null);
  const percent = (seconds: number) => `${(100 * seconds) / total}%`;
  return (
    <div class="timeline scroller">
      <h2>
        {isRunning ? "Current run" : "Last run"}{" "}
        <small>
          {repeats}
          {count(tasks, "task")}
          {isTimed && ` in ${duration(total)}`}, from {moment(answer.started)}
        </small>
      </h2>
      {isTimed && <ChainNote chain={spans.filter((span) => span.is_in_chain)} total={total} />}
      <div class="gantt">
        <div class="ticks" aria-hidden="true">
          {ticks(total).map((tick) => (
            <span key={tick} style={{ left: percent(tick) }}>
              {duration(tick)}
            </span>
          ))}
        </div>
        {spans.length > MOST_ROWS && <Load levels={load(spans, total, SLICES)} />}
        {notable(spans).map((span) => (
          <Row
            key={`${span.start} ${span.task}`}
            span={span}
            percent={percent}
            selected={selected}
            hasParams={Boolean(repeats)}
          />
        ))}
      </div>
      {spans.length > MOST_ROWS && (
        <Aside
          text={`These ${MOST_ROWS} are the unfinished tasks, the chain and the slowest others.`}
        />
      )}
    </div>
  );
}

function ChainNote({ chain, total }: { chain: Span[]; total: number }): JSX.Element {
  const length = chain.reduce((sum, span) => sum + span.length, 0);
  const advice =
    length > 0.8 * total
      ? "That is what set the length of the run."
      : "More tasks at a time (`-j`) may shorten the run, at best to that.";
  return (
    <p class="note">
      <span class="bar chain" /> The longest chain has {count(chain.length, "step")} and takes{" "}
      {duration(length)}. <Sentence text={advice} />
    </p>
  );
}

function Load({ levels }: { levels: number[] }): JSX.Element {
  const most = Math.max(1, Math.ceil(Math.max(...levels) - 0.001));
  const outline = levels.map((level, slice) => `V${most - level}H${slice + 1}`).join("");
  return (
    <div class="row load">
      <span>Tasks at a time</span>
      <span class="time">up to {most}</span>
      <svg viewBox={`0 0 ${levels.length} ${most}`} preserveAspectRatio="none" aria-hidden="true">
        <path d={`M0 ${most}${outline}V${most}z`} />
      </svg>
    </div>
  );
}

interface RowProps {
  span: Span;
  percent(seconds: number): string;
  selected?: string;
  hasParams: boolean;
}

function Row({ span, percent, selected, hasParams }: RowProps): JSX.Element {
  const { task, name, status, start, length, is_in_chain } = span;
  const state = STATE_OF_RUN[status];
  const detail = (hasParams && span.params.join(" ")) || (name === task ? "" : task);
  const title = `${task} ${span.params.join(" ")}: ${status}${is_in_chain ? ", in the longest chain" : ""}`;
  return (
    <a class="row" href={linkTo({ task })} title={title} aria-current={task === selected}>
      <span class="name">
        <Sign state={state} /> {name} <small>{detail}</small>
      </span>
      <span class="time">{span.seconds === null ? "killed" : duration(length)}</span>
      <span class="track">
        <span
          class={`bar ${state}${is_in_chain ? " chain" : ""}`}
          style={{ left: percent(start), width: percent(length) }}
        />
      </span>
    </a>
  );
}
