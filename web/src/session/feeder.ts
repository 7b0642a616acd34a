// What a session needs of the two ways in which source reaches an image.

import type { Invoke } from "../devices/host.ts";
import type { Script } from "../devices/scripting.ts";
import type { Report, Task } from "../devices/world.ts";
import type { Source } from "./source.ts";

export interface Feeder {
  /** What to name as the culprit if the program traps now: a token, or nothing. */
  readonly culprit: string | undefined;
  /** What the scripting device needs, if this feeder can serve one. */
  readonly script: Script | undefined;
  /** Gives the machine's keyboard, from the one that programs read. */
  keyboard(forPrograms: Invoke): Invoke;
  feed(source: Source): Task;
  /** How many sources are being fed, one inside the other. */
  readonly depth: number;
  /** Forgets all but so many of them, after they were cut short. */
  reset(depth: number): void;
  /** Gives the mistakes that only show once a source has ended, or has run into a trap. */
  takeErrors(): Report[];
}
