// What the page and its workers say to each other.

import type { Report } from "../devices/world.ts";
import type { Dialect } from "../session/dialects.ts";
import type { Layout } from "../survey/layout.ts";
import type { SourceFile } from "../survey/passages.ts";

/** A part of the listener's transcript. */
export type Piece =
  | { kind: "output" | "typed" | "note"; text: string }
  | { kind: "report"; report: Report }
  | { kind: "clear" };

/** The most that a transcript holds, by `weightOf`. Older pieces are dropped. */
export const TRANSCRIPT_WEIGHT = 150_000;

/** Roughly what a piece costs a browser to lay out. A character counts as 1. */
export function weightOf(piece: Piece): number {
  const [LINE, PIECE] = [25, 50];
  if (piece.kind === "clear") return PIECE;
  if (piece.kind === "report") return 10 * PIECE + piece.report.text.length;
  return PIECE + piece.text.length + LINE * (piece.text.split("\n").length - 1);
}

export type ListenerRequest =
  | { do: "load"; image: Uint8Array; dialect: Dialect }
  | { do: "run"; name: string; text: string } // On a fresh machine.
  | { do: "enter"; line: string } // As source, or as input if the program is waiting for some.
  | { do: "end input" }
  | { do: "stop" }
  | { do: "show more" }; // The page has shown the last update, and can take another.

export interface ListenerUpdate {
  activity: "idle" | "running" | "waiting for input";
  /** How many programs and lines it has been given so far. */
  given: number;
  pieces: Piece[];
  /** Whether pieces before these were dropped. */
  hasGap: boolean;
  stack: number[];
  floats: number[];
  isCompiling: boolean;
  /** The names of all words, if they are not those of the last update. */
  names?: string[];
}

export interface Plan {
  dialect: Dialect;
  kernel: SourceFile[];
  extend: SourceFile[];
}

export interface RebuildRequest {
  /** To survey is only to map the golden image, which the plan is then known to build. */
  do: "rebuild" | "survey";
  tools: { muri: string; extend: string };
  plan: Plan;
  golden: Uint8Array;
  /** The plan without the visitor's edits. */
  original: Plan;
  /** What the tools run on, if they cannot run on the image that is being built. */
  carrier?: { plan: Plan; golden: Uint8Array };
}

export interface Stage {
  kernel: Uint8Array<ArrayBuffer>;
  image: Uint8Array<ArrayBuffer>;
  seconds: number;
}

export type RebuildUpdate =
  | { is: "progress"; file: string; fraction: number }
  | { is: "remark"; remark: Report } // Its place is in the plan's sources, or has no file.
  | { is: "stage"; stage: Stage }
  | { is: "layout"; layout: Layout }
  | { is: "end"; hasFailed: boolean };
