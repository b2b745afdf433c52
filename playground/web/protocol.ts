// What the page and its workers say to each other. The engine's `protocol.rs` is the other side.

export interface SourceFile {
  /** Its path, as `use ".."` would give it. */
  name: string;
  text: string;
}

/** All that a link carries. The grammar starts in the first file. */
export interface Project {
  files: SourceFile[];
  entry: string;
  arguments: string[];
  /** What `std::io` reads. */
  input: string;
}

export interface Example {
  title: string;
  project: Project;
}

export interface Problem {
  file: string;
  /** In UTF-16 units, as the editor counts. */
  from: number;
  to: number;
  severity: "error" | "warning";
  message: string;
  /** As the command shows it. */
  rendered: string;
  mends: { title: string; from: number; to: number; replacement: string }[];
}

export interface Entry {
  name: string;
  parameters: { name: string; isText: boolean }[];
}

export interface Report {
  problems: Problem[];
  /** Missing if the grammar is too broken to tell. */
  entries: Entry[] | null;
  readsInput: boolean;
}

/** A node of a derivation. The root is the first. */
export interface TreeNode {
  label: string;
  kind: "notion" | "predicate" | "terminal" | "elided";
  children: number[];
}

export type Task = "check" | "first" | "all" | "derive";

export interface Request {
  engine: WebAssembly.Module;
  task: Task;
  project: Project;
}

export type Outcome =
  | { kind: "checked"; report: Report }
  | { kind: "done" }
  | { kind: "derived"; tree: TreeNode[] }
  | { kind: "failed"; message: string }
  /** The engine itself broke down, so its worker must not be used again. */
  | { kind: "crashed"; message: string };

export interface Output {
  text: string;
  /** Whether it is error output. */
  isLog: boolean;
}

export interface Batch {
  output: Output[];
  /** Whether some output before it was let go. */
  isCut: boolean;
}

export type Reply = Batch | { outcome: Outcome };
