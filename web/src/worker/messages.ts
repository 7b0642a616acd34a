// What the page and its workers say to each other.

import type { Report } from "../devices/world.ts";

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
  | { do: "load"; image: Uint8Array }
  | { do: "run"; name: string; text: string } // On a fresh machine.
  | { do: "enter"; line: string } // As source, or as input if the program is waiting for some.
  | { do: "end input" }
  | { do: "stop" }
  | { do: "show more" }; // The page has shown the last update, and can take another.

export interface ListenerUpdate {
  activity: "idle" | "running" | "waiting for input";
  pieces: Piece[];
  /** Whether pieces before these were dropped. */
  hasGap: boolean;
  stack: number[];
  floats: number[];
  isCompiling: boolean;
}

export interface SourceFile {
  name: string;
  text: string;
}

export interface Plan {
  kernel: SourceFile[];
  extend: SourceFile[];
}

export interface RebuildRequest {
  do: "rebuild";
  tools: { muri: string; extend: string };
  plan: Plan;
  /** The image that stage 1's tools run on. */
  seed: Uint8Array;
  /** The plan of the seed, if the tools cannot run on the image that is being built. */
  carrier?: Plan;
}

export interface Stage {
  kernel: Uint8Array<ArrayBuffer>;
  image: Uint8Array<ArrayBuffer>;
  seconds: number;
}

export type RebuildUpdate =
  | { is: "progress"; file: string; fraction: number }
  | { is: "remark"; text: string }
  | { is: "stage"; stage: Stage }
  | { is: "end"; hasFailed: boolean };
