// Notices a definition or a quotation that a token leaves unclosed. Both rules look at what the
// token did to the machine, since a program may define sigils and macros of its own.

import type { Host } from "../devices/host.ts";
import type { Place, Report } from "../devices/world.ts";
import { DICTIONARY, HEAP } from "../machine/image.ts";
import { JUMP } from "../machine/machine.ts";
import { decode, quote } from "../machine/text.ts";
import { type Front, isCompiling } from "./front.ts";

const [COLON, SEMICOLON] = [58, 59];

export class Unclosed {
  private readonly host: Host;
  private readonly front: Front;
  /** The line of each `[`, by the address of its body. */
  private readonly lines = new Map<number, number | undefined>();
  /** Each `;` that found a quotation open. A `]` may yet follow, as in `[ :inner ; ]`. */
  private suspects: { body: number; place: Place }[] = [];
  /** The header of the definition that was open before this token. */
  private openHeader: number | undefined;

  constructor(host: Host, front: Front) {
    this.host = host;
    this.front = front;
  }

  /** A definition inside a quotation is no mistake, because the code around it jumps over it. */
  before(token: Uint8Array): void {
    const { memory } = this.host.machine;
    const isOpen = token[0] === COLON && isCompiling(memory, this.front);
    this.openHeader = isOpen && this.innermost() === undefined ? memory[DICTIONARY] : undefined;
  }

  after(token: Uint8Array): void {
    const { machine, place } = this.host;
    if (this.openHeader !== undefined) this.warnOfDefinition(token, this.openHeader);
    this.openHeader = undefined;
    const top = machine.data.depth > 0 ? machine.data.top() : 0;
    if (top === machine.memory[HEAP] && this.isOpen(top) && !this.lines.has(top)) {
      this.lines.set(top, place.line);
    }
    const hasEnded = token[0] === SEMICOLON && !isCompiling(machine.memory, this.front);
    const body = hasEnded ? this.innermost() : undefined;
    const isKnown = this.suspects.some((suspect) => suspect.body === body);
    if (body !== undefined && !isKnown) this.suspects.push({ body, place });
  }

  /** Reports each quotation that is still open after its `;`, and takes it off the stack. */
  takeErrors(): Report[] {
    const { data } = this.host.machine;
    const open = this.suspects.filter(({ body }) => this.isOpen(body));
    this.suspects = [];
    return open.map(({ body, place }) => {
      const values = data.values();
      const slot = values.lastIndexOf(body);
      if (slot > 0) data.replace(values.toSpliced(slot - 1, 2));
      const line = this.lines.get(body);
      const bracket = line === undefined ? "a `[`" : `the \`[\` of line ${line}`;
      const text = `\`;\` ends the definition, but ${bracket} is still open`;
      return { severity: "error", place, text };
    });
  }

  private warnOfDefinition(token: Uint8Array, header: number): void {
    const { memory } = this.host.machine;
    const { dictionary } = this.front;
    const newest = memory[DICTIONARY];
    if (newest === header || dictionary.xt(newest) !== memory[HEAP]) return;
    const name = quote(decode(this.host.encoding.toBytes(dictionary.name(header))));
    const text = `${quote(decode(token))} starts a definition, but ${name} is still open`;
    this.host.report("warning", `${text}; end it with \`;\``);
  }

  /** Until its `]`, the stack holds the old state of `Compiler` and the address of the body. */
  private innermost(): number | undefined {
    const values = this.host.machine.data.values();
    return values.findLast((body, i) => [0, -1].includes(values[i - 1]) && this.isOpen(body));
  }

  /** Until its `]`, the jump over a quotation leads to 0. */
  private isOpen(body: number): boolean {
    const { memory } = this.host.machine;
    return body <= memory[HEAP] && memory[body - 2] === JUMP && memory[body - 1] === 0;
  }
}
