// The scripting device: a program's arguments, and the source that is being read.

import type { Host, Invoke } from "./host.ts";
import type { Task } from "./world.ts";

const LONGEST_LINE = 1024;

/** What the device needs of whoever feeds the source. */
export interface Script {
  /** The name of the outermost file. */
  readonly name: string;
  /** The name of the file being read. It is empty for a line that was typed. */
  readonly currentFile: string;
  readonly currentLine: Uint8Array;
  include(path: Uint8Array, isFenced: boolean): Task;
  skipRestOfLine(): void;
  leaveFileAfterLine(): void;
  abort(): never;
}

export function scripting(host: Host, script: Script): Invoke {
  const { data } = host.machine;

  /** buffer n - buffer: an argument that is missing is empty. */
  function argument() {
    const index = data.pop();
    host.writeString(data.top(), host.world.arguments[index] ?? "");
  }

  /** buffer - */
  function lineText() {
    const cells = Array.from(host.encoding.toCells(script.currentLine));
    host.machine.writeString(data.pop(), cells.slice(0, LONGEST_LINE));
  }

  return host.operations("scripting", {
    0: () => data.push(host.world.arguments.length),
    1: argument,
    2: () => host.defer(script.include(host.popString(), true)),
    3: () => host.writeString(data.top(), script.name),
    4: () => host.writeString(data.top(), script.currentFile),
    5: () => data.push(host.place.line ?? 0),
    6: () => script.skipRestOfLine(),
    7: () => script.leaveFileAfterLine(),
    8: () => script.abort(),
    9: lineText,
    10: () => host.defer(script.include(host.popString(), false)),
  });
}
