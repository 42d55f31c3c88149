import type { JSX } from "preact";
import type { Line } from "./answers";

const TAGS = { same: "div", removed: "del", added: "ins" } as const;

export function Diff({ lines }: { lines: Line[] }): JSX.Element {
  const hasChanges = lines.some((line) => line.change !== "same");
  return (
    <div class={hasChanges ? "code diff" : "code"}>
      {lines.map(({ change, parts }, place) => {
        const Tag = TAGS[change];
        return (
          <Tag key={place}>
            {parts.map(([differs, text], part) =>
              differs ? <mark key={part}>{text}</mark> : text,
            )}
          </Tag>
        );
      })}
    </div>
  );
}
