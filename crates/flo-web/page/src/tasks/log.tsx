// The end of a task's log, which follows the task unless the reader has scrolled up.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Section } from "../section";
import { useAnswer } from "../server";

export function Log({ task, beat }: { task: string; beat: number }): JSX.Element | null {
  const log = useAnswer("log", { task }, beat).answer;
  const [box, isFollowing] = [useRef<HTMLPreElement>(null), useRef(true)];
  useLayoutEffect(() => {
    if (isFollowing.current) box.current?.scrollTo(0, box.current.scrollHeight);
  });
  if (!log?.text) return null;
  return (
    <Section title="Log" remark={log.is_cut && "only its end; flo log prints all"}>
      <pre
        class="code log"
        ref={box}
        onScroll={({ currentTarget: { scrollTop, clientHeight, scrollHeight } }) => {
          isFollowing.current = scrollHeight - scrollTop - clientHeight < 8;
        }}
      >
        {log.text}
      </pre>
    </Section>
  );
}
