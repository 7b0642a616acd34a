// Looks for what lies behind a trap: code that has been overwritten, or a heap that has filled up.

import { HEAP } from "../machine/image.ts";
import { JUMP, type Machine, Opcode } from "../machine/machine.ts";
import { quote } from "../machine/text.ts";
import type { Dialect } from "./dialects.ts";
import { type Header, headersOf } from "./headers.ts";

/** Only so many of the innermost calls are looked at. */
const MOST_CALLS = 32;
/** An image keeps its buffers within so many cells of the top of memory. */
const HEADROOM = 65_536;
const LONGEST_HEADER = 256;

/** The lines to add to the report of a trap. `shipped` is the image as it was loaded. */
export function damageNotes(
  cause: string,
  { memory, ip, addresses }: Machine,
  shipped: Int32Array,
  dialect: Dialect,
): string[] {
  const words = headersOf(shipped, dialect).visible();
  // A call returns to the cell that holds the xt which it called. Other entries are a word's data.
  const calls = addresses
    .values()
    .filter((at) => endsInCall(memory[at - 1]))
    .reverse()
    .slice(0, MOST_CALLS);
  const notes = [ip, ...calls].flatMap((at) => overwritten(at, words, memory, shipped) ?? []);
  const room = memory.length - memory[HEAP];
  const isFull = room < HEADROOM || (room < memory.length / 2 && cause.includes("out of memory"));
  if (!isFull) return notes.slice(0, 1);

  const callee = memory[calls.find((at) => at >= shipped.length) ?? -1];
  const word = words.findLast(({ code }) => code === callee);
  const taker = word ? `, and ${quote(word.name)} was taking more of it` : "";
  return [`the heap is full${taker}`, `nothing frees it by itself; ${dialect.heapAdvice}`];
}

/** Whether a bundle's last two opcodes are `li` and `ca`. */
function endsInCall(bundle: number): boolean {
  return [0, 8, 16].some((shift) => bundle >> shift === (Opcode.Literal | (Opcode.Call << 8)));
}

/** Says so if the word that runs at an address is not what the image came with. */
function overwritten(
  at: number,
  words: Header[],
  memory: Int32Array,
  shipped: Int32Array,
): string | undefined {
  const word = words.findLast((it) => it.code === at || holds(it, at, shipped));
  const start = word?.code ?? at;
  // To set a word's hook is no damage.
  const hook = shipped[start] === JUMP ? start + 1 : undefined;
  for (let cell = start; cell > HEAP && cell <= at && cell < shipped.length; cell++) {
    if (memory[cell] === shipped[cell] || cell === hook) continue;
    if (!word && shipped[cell] === 0) return undefined;
    const code = word ? `the code of ${quote(word.name)}` : "the image's code";
    const change = `cell ${cell} holds ${memory[cell]}, but the image had ${shipped[cell]} there`;
    return `${code} has been overwritten: ${change}`;
  }
  return undefined;
}

/** Code that follows its header ends at the next header, which may be a hidden one. */
function holds(word: Header, at: number, shipped: Int32Array): boolean {
  const isHeader = (start: number) => {
    const xt = shipped[start + 1];
    return start < xt && xt < start + LONGEST_HEADER && shipped[xt - 1] === 0;
  };
  if (word.code !== word.end || at < word.code || at >= shipped.length) return false;
  for (let cell = word.code; cell <= at; cell++) if (isHeader(cell)) return false;
  return true;
}
