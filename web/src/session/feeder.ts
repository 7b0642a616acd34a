// What a session needs of the two ways in which source reaches an image.

import type { Task } from "../devices/world.ts";
import type { Source } from "./source.ts";

export interface Feeder {
  /** What to name as the culprit if the program traps now: a token, or nothing. */
  readonly culprit: string | undefined;
  feed(source: Source): Task;
  /** Forgets what was being fed, after it was cut short. */
  reset(): void;
}
