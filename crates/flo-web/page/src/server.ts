// Asks the server, and asks again when it says that something has changed.

import { createContext } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import type { Answers } from "./answers";

type Query = Record<string, string | undefined>;

export interface Reply<T> {
  /** The last good one, which stays while the next is on its way or is an error. */
  answer?: T;
  /** When it came, as `performance.now()`. */
  time: number;
  error?: string;
  /** Whether the next one has been on its way for a while. */
  isLate?: boolean;
}

/** Counts the changes. Nothing is asked before the first. */
export const Revision = createContext(0);

const PATIENCE_MS = 1000;
const NO_ANSWER = "flo does not answer. Is `flo status --serve` still running?";

export function address(route: string, query: Query = {}): string {
  const token = new URLSearchParams(location.search).get("token");
  const pairs = Object.entries({ ...query, token });
  return `page/${route}?${new URLSearchParams(pairs.filter(hasValue))}`;
}

function hasValue(pair: [string, unknown]): pair is [string, string] {
  return typeof pair[1] === "string";
}

export function useRevision(): number {
  const [revision, setRevision] = useState(0);
  useEffect(() => {
    let changes: EventSource | undefined;
    // A browser has few connections to one host, so a tab that nobody sees gives its own up.
    const follow = () => {
      changes?.close();
      if (!document.hidden) {
        changes = new EventSource(address("changes"));
        changes.onmessage = changes.onerror = () => setRevision((last) => last + 1);
      }
    };
    follow();
    document.addEventListener("visibilitychange", follow);
  }, []);
  return revision;
}

/** `beat` is a further cause to ask again. */
export function useAnswer<Route extends keyof Answers>(
  route: Route,
  query: Query = {},
  beat = 0,
): Reply<Answers[Route]> {
  const [reply, setReply] = useState<Reply<Answers[Route]>>({ time: 0 });
  const [revision, url] = [useContext(Revision), address(route, query)];
  const wanted = useRef({ url, isDue: false, isAsking: false }).current;

  // One request at a time, however fast changes come and however slow the answers are.
  const catchUp = async () => {
    wanted.isAsking = true;
    while (wanted.isDue) {
      wanted.isDue = false;
      const asked = wanted.url;
      const late = setTimeout(() => setReply((last) => ({ ...last, isLate: true })), PATIENCE_MS);
      const news = await ask<Answers[Route]>(asked);
      clearTimeout(late);
      if (asked === wanted.url) setReply(({ answer, time }) => ({ answer, time, ...news }));
    }
    wanted.isAsking = false;
  };
  useEffect(() => {
    Object.assign(wanted, { url, isDue: revision > 0 });
    if (!wanted.isAsking) catchUp();
  }, [url, revision, beat]);
  return reply;
}

export async function ask<T>(url: string): Promise<Partial<Reply<T>>> {
  try {
    const response = await fetch(url);
    const body = await response.json();
    return response.ok ? { answer: body, time: performance.now() } : { error: body.error };
  } catch {
    return { error: NO_ANSWER };
  }
}

/** Counts the seconds while it is on, and has its component drawn anew for each. */
export function useBeat(isOn: boolean): number {
  const [beat, setBeat] = useState(0);
  useEffect(() => {
    if (!isOn) return;
    const timer = setInterval(() => document.hidden || setBeat((last) => last + 1), 1000);
    return () => clearInterval(timer);
  }, [isOn]);
  return beat;
}

export function secondsSince(time: number): number {
  return (performance.now() - time) / 1000;
}
