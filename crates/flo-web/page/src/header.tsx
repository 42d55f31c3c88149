import type { JSX } from "preact";
import type { Summary } from "./answers";
import { linkTo } from "./place";

const VIEWS = [
  ["Graph", undefined],
  ["Timeline", "timeline"],
  ["Runs", "runs"],
];

interface Props {
  view?: string;
  summary?: Summary;
  verdict?: string;
}

export function Header({ view, summary, verdict }: Props): JSX.Element {
  return (
    <header>
      <h1>
        <b>flo</b> {summary && `${summary.directory}/${summary.file}`}
      </h1>
      <nav aria-label="Views">
        {VIEWS.map(([title, it]) => (
          <a key={title} href={linkTo({ view: it })} aria-current={it === view && "page"}>
            {title}
          </a>
        ))}
      </nav>
      <p role="status">{verdict}</p>
    </header>
  );
}
