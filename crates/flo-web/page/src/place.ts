// Where the user is. It stands in the address, so that links, Back and a reload all work.

import { useEffect, useState } from "preact/hooks";

export interface Place {
  view?: string;
  /** The task in the panel. */
  task?: string;
  /** A task whose node the list is narrowed to. */
  fold?: string;
  /** The task that the graph is narrowed to. */
  around?: string;
}

function here(): Place {
  return Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
}

/** A link to the present place, with these changes. */
export function linkTo(changes: Place): string {
  const pairs = Object.entries({ ...here(), ...changes }).filter(([, value]) => value);
  return `#${new URLSearchParams(pairs)}`;
}

export function goTo(changes: Place): void {
  location.hash = linkTo(changes);
}

export function usePlace(): Place {
  const [place, setPlace] = useState(here);
  useEffect(() => addEventListener("hashchange", () => setPlace(here())), []);
  return place;
}
