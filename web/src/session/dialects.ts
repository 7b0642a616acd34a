// The one description of each dialect. Other code reads its fields, and never asks which it is.

import { type Input, keyboard, output, terminal } from "../devices/console.ts";
import { errors, messages } from "../devices/errors.ts";
import { files } from "../devices/files.ts";
import { type FloatStacks, floats } from "../devices/floats.ts";
import type { Handles } from "../devices/handles.ts";
import type { Host } from "../devices/host.ts";
import { scripting } from "../devices/scripting.ts";
import { blocks, folders, imageSaver } from "../devices/storage.ts";
import { clock, random, unix2019, unix2026 } from "../devices/system.ts";
import { Dictionary } from "../machine/dictionary.ts";
import { VERSION } from "../machine/image.ts";
import type { Device } from "../machine/machine.ts";
import { BYTES, CODE_POINTS, type Encoding } from "../machine/text.ts";
import type { Feeder } from "./feeder.ts";
import type { Front } from "./front.ts";
import { LineFeeder } from "./lines.ts";
import { TokenFeeder } from "./tokens.ts";

/** The cell in which an image of 2026 holds the xt of `d:rehash`. */
const REHASH = 10;
const VERSION_OF_9_2 = 902;

/** What a dialect's feeder and devices are made from. */
export interface Parts {
  host: Host;
  front: Front;
  input: Input;
  handles: Handles;
  floatStacks: FloatStacks;
}

export interface Dialect {
  encoding: Encoding;
  /** Whether a program is prose with its code between fences. */
  isFenced: boolean;
  /** What becomes of the values that a program leaves on the stack. */
  leftovers: "warned" | "printed" | "ignored";
  /** Whether an unknown word makes the exit status 1. */
  unknownWordIsError: boolean;
  /** Whether a number is written with a `#` before it. */
  hasNumberPrefix: boolean;
  /** A cell that holds an xt to call once after loading, unless it holds 0. */
  loadHook?: number;
  /** Makes the feeder, and the device for each slot. */
  equip(parts: Parts): { feeder: Feeder; devices: Device[] };
}

const RETRO_2019: Dialect = {
  encoding: BYTES,
  isFenced: true,
  leftovers: "warned",
  unknownWordIsError: true,
  hasNumberPrefix: true,
  equip({ host, front, input, handles, floatStacks }) {
    const feeder = new TokenFeeder(host, front, { followsInterpret: true });
    const devices = [
      output(host),
      keyboard(host, input),
      files(host, handles, 0),
      floats(host, floatStacks),
      scripting(host, feeder, 0),
      unix2019(host, handles),
      random(host),
      imageSaver(host),
      folders(host, handles),
    ];
    return { feeder, devices };
  },
};

const RETRO_2026: Dialect = {
  encoding: CODE_POINTS,
  isFenced: true,
  leftovers: "printed",
  unknownWordIsError: true,
  hasNumberPrefix: true,
  loadHook: REHASH,
  equip({ host, front, input, handles, floatStacks }) {
    const feeder = new TokenFeeder(host, front);
    const devices = [
      output(host),
      keyboard(host, input, { deleteErases: true }),
      files(host, handles, 3),
      floats(host, floatStacks, { tanBeforeCos: true }),
      scripting(host, feeder, 3),
      unix2026(host, handles),
      random(host),
      imageSaver(host),
      folders(host, handles),
      blocks(host),
      clock(host),
      terminal(host),
      errors(host),
    ];
    return { feeder, devices };
  },
};

const FORTH_9_2: Dialect = {
  encoding: BYTES,
  isFenced: false,
  leftovers: "ignored",
  unknownWordIsError: false,
  hasNumberPrefix: false,
  equip({ host, input, handles }) {
    const feeder = new LineFeeder(host, input);
    const devices = [
      output(host),
      feeder.keyboard(keyboard(host, input)),
      files(host, handles, 0),
      folders(host, handles),
      messages(host),
    ];
    return { feeder, devices };
  },
};

/** The dialect whose mark an image bears. */
export function dialectOf(image: Int32Array): Dialect {
  if (image[VERSION] === VERSION_OF_9_2) return FORTH_9_2;
  const rehash = Dictionary.of(image).find("d:rehash");
  return rehash !== undefined && rehash === image[REHASH] ? RETRO_2026 : RETRO_2019;
}
