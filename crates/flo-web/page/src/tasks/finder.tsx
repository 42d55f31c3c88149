// The search field, and a button for each state, which is also the legend.

import type { JSX } from "preact";
import type { State, Tally } from "../answers";
import { entriesOf, Sign, STATE_WORDS } from "../states";
import { number } from "../words";

interface Props {
  search: string;
  state?: State;
  tally: Tally;
  onChange(search: string, state?: State): void;
  onSubmit(search: string): void;
}

export function Finder({ search, state, tally, onChange, onSubmit }: Props): JSX.Element {
  // The button of the chosen state stays, also when its last task has gone.
  const shown = state && !tally[state] ? { ...tally, [state]: 0 } : tally;
  return (
    <search>
      <input
        type="search"
        aria-label="Find a task"
        placeholder="Find a task  ( / )"
        value={search}
        onInput={(event) => onChange(event.currentTarget.value, state)}
        onKeyDown={(event) => event.key === "Enter" && onSubmit(event.currentTarget.value)}
      />
      <div class="chips">
        {entriesOf(shown).map(([it, amount]) => (
          <button
            key={it}
            type="button"
            aria-pressed={it === state}
            onClick={() => onChange(search, it === state ? undefined : it)}
          >
            <Sign state={it} />
            <b>{number(amount)}</b> {STATE_WORDS[it]}
          </button>
        ))}
      </div>
    </search>
  );
}
