// The listener device: what an image's own listener needs of its host.

import { flag } from "../machine/machine.ts";
import { Trap } from "../machine/trap.ts";
import type { Input } from "./console.ts";
import type { Handles } from "./handles.ts";
import type { Host, Invoke } from "./host.ts";
import type { Task } from "./world.ts";

/** Is called as a listener starts. Gives the way to report a trap there, and to tidy up after it. */
export type Rescuer = () => (trap: Trap) => void;

export function keeper(host: Host, handles: Handles, input: Input, rescuer: Rescuer): Invoke {
  const { data } = host.machine;

  function* keepAlive(xt: number): Task {
    const rescue = rescuer();
    yield* input.skipByteOrderMark();
    for (;;) {
      try {
        host.machine.start(xt);
        yield* host.run();
        return;
      } catch (error) {
        if (!(error instanceof Trap)) throw error;
        rescue(error);
      }
    }
  }

  return host.operations("listener", {
    0: () => host.defer(host.aside(keepAlive(data.pop()))),
    1: () => {}, // A line is about to be read. This machine has no line editing.
    2: () => data.push(flag(false)), // Nor does it keep Ctrl-C for a program.
    3: () => handles.guard(data.pop(), host.runs),
    4: () => {}, // A token has ended.
  });
}
