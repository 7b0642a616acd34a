// The table of hashes, and what they show.

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { Stage } from "../../worker/messages.ts";
import type { DialectData } from "../data.ts";
import { byId, element } from "../dom.ts";

const FILES = ["kernel", "image"] as const;

export type Hashes = DialectData["hashes"];
export type HashedStage = Stage & { hashes: Hashes };

export interface Verdict {
  tone: "good" | "changed" | "bad" | "stale" | "plain";
  text: string;
}

export function withHashes(stage: Stage): HashedStage {
  const [kernel, image] = FILES.map((file) => bytesToHex(sha256(stage[file])));
  return { ...stage, hashes: { kernel, image } };
}

export function shortHash(hash: string): string {
  return hash.slice(0, 8);
}

function areEqual(a: Hashes, b: Hashes): boolean {
  return FILES.every((file) => a[file] === b[file]);
}

export function judge(
  golden: Hashes,
  [first, second]: HashedStage[],
  isEdited: boolean,
  hasWarnings: boolean,
): Verdict {
  const seconds = (first.seconds + second.seconds).toFixed(1);
  if (!areEqual(first.hashes, second.hashes)) {
    return { tone: "bad", text: "Stages 1 and 2 differ, so this image is no fixed point." };
  }
  if (areEqual(first.hashes, golden)) {
    const remark = isEdited ? " Your edits changed no cell." : "";
    return { tone: "good", text: `Both stages match the golden hashes, in ${seconds} s.${remark}` };
  }
  if (!isEdited) {
    return {
      tone: "bad",
      text: "The stages agree with each other, but not with the golden hashes.",
    };
  }
  const remark = hasWarnings ? " But see the warning below." : "";
  return { tone: "changed", text: `Your edits make a new fixed point, in ${seconds} s.${remark}` };
}

export function showStages(dialect: DialectData, stages: HashedStage[]): void {
  const whose = dialect.carrier ? `${dialect.carrier}’s ` : "";
  const stageRow = (stage: HashedStage | undefined, name: string, seed: string) =>
    element(
      "tr",
      "",
      heading(name),
      element("td", "method", `tools on ${seed}`),
      ...FILES.map((file) => hashCell(stage?.hashes[file], dialect.hashes[file])),
    );
  byId("stages", HTMLElement).replaceChildren(
    element(
      "tr",
      "",
      heading("golden"),
      element("td", "method", "Rust, beforehand"),
      ...FILES.map((file) => hashCell(dialect.hashes[file])),
    ),
    stageRow(stages[0], "stage 1", `${whose}golden`),
    stageRow(stages[1], "stage 2", `${whose}stage 1`),
  );
}

function heading(text: string): HTMLElement {
  return Object.assign(element("th", "", text), { scope: "row" });
}

function hashCell(hash: string | undefined, golden?: string): HTMLElement {
  if (hash === undefined) return element("td", "hash pending", "········");
  const cell = Object.assign(element("td", "hash", shortHash(hash)), { title: hash });
  if (golden === undefined) return cell;
  const isEqual = hash === golden;
  cell.classList.add(isEqual ? "equal" : "different");
  const label = isEqual ? "equal to the golden hash" : "different from the golden hash";
  const mark = element("span", "mark", isEqual ? "=" : "≠");
  cell.append(Object.assign(mark, { role: "img", ariaLabel: label }));
  return cell;
}
