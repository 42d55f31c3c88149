// What the server answers on each route. `src/views/` has the other side.

export type State = "running" | "failed" | "out-of-sync" | "maybe" | "in-sync";
export type RunStatus = "staged" | "running" | "completed" | "error" | "terminated";
export type Tally = Partial<Record<State, number>>;

export interface Answers {
  summary: Summary;
  graph: Graph;
  tasks: Tasks;
  task: Task;
  log: { text: string; is_cut: boolean };
  timeline: { started: string | null; bars: Bar[] };
  runs: Runs;
  series: { run: string; series: Series[] }[];
  difference: Difference;
}

export interface Summary {
  directory: string;
  file: string;
  verdict: string;
  remarks: string;
  tally: Tally;
}

export interface Graph {
  width: number;
  height: number;
  is_sideways: boolean;
  nodes: GraphNode[];
  edges: { from: number; to: number; path: string }[];
}

export interface GraphNode {
  id: string;
  kind: "task" | "junction" | "fold";
  title: string;
  lines: string[];
  state: State;
  tally: Tally;
  frame: Frame;
}

export type Frame = [left: number, top: number, width: number, height: number];

export interface Tasks {
  total: number;
  tasks: {
    id: string;
    name: string | null;
    state: State;
    reason: string | null;
    seconds: number | null;
  }[];
  nodes: string[];
}

export interface Task {
  id: string;
  name: string | null;
  description: string | null;
  node: string | null;
  state: State;
  elapsed: number | null;
  has_timed_out: boolean;
  exit_code: number | null;
  seconds: number | null;
  reasons: Few<string>;
  commands: Line[];
  params: [string, string][];
  values: [string, string][];
  inputs: Few<{ name: string; maker: string | null; is_blamed: boolean }>;
  outputs: Few<Output>;
  durations: [started: string, seconds: number][];
}

export interface Few<T> {
  items: T[];
  total: number;
}

export interface Output {
  path: string;
  exists: boolean;
  size: number | null;
  image: string | null;
  glimpse: Glimpse | null;
}

export type Glimpse =
  | { kind: "table"; columns: string[]; rows: string[][]; more: boolean }
  | { kind: "text"; lines: string[]; more: boolean };

export interface Line {
  change: "same" | "removed" | "added";
  parts: [differs: boolean, text: string][];
}

export interface Bar {
  task: string;
  name: string;
  params: string[];
  status: RunStatus;
  start: number;
  seconds: number | null;
  is_in_chain: boolean;
}

export interface Runs {
  columns: Column[];
  rows: Run[];
  has_more_rows: boolean;
  has_more_columns: boolean;
}

export interface Column {
  title: string;
  is_value: boolean;
}

export interface Run {
  id: string;
  task: string;
  task_id: string;
  status: RunStatus;
  started: string;
  seconds: number | null;
  label: string | null;
  tags: string[];
  is_marked: boolean;
  has_series: boolean;
  cells: (string | null)[];
}

export interface Series {
  name: string;
  points: [step: number, value: number | null][];
}

export interface Difference {
  commands: Line[][];
  inputs: ChangedFile[];
  outputs: ChangedFile[];
  more: number;
}

export interface ChangedFile {
  name: string;
  fate: "added" | "removed" | "changed";
  hunks: Line[][];
}
