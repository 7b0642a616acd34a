// Puts a device in each slot that a dialect describes.

import { type Input, keyboard, output, terminal } from "../devices/console.ts";
import { errors, messages } from "../devices/errors.ts";
import { files } from "../devices/files.ts";
import { type FloatStacks, floats } from "../devices/floats.ts";
import type { Handles } from "../devices/handles.ts";
import type { Host, Invoke } from "../devices/host.ts";
import { keeper, type Rescuer } from "../devices/keeper.ts";
import { scripting } from "../devices/scripting.ts";
import { blocks, folders, imageSaver } from "../devices/storage.ts";
import { clock, random, unix } from "../devices/system.ts";
import type { Slot } from "./dialects.ts";
import type { Feeder } from "./feeder.ts";

/** What the devices of one session share. */
export interface DeviceContext {
  host: Host;
  feeder: Feeder;
  input: Input;
  handles: Handles;
  floatStacks: FloatStacks;
  rescuer: Rescuer;
}

type Maker = (context: DeviceContext, slot: Slot) => Invoke | undefined;

/** The devices that this machine has. */
const MAKERS: Record<string, Maker | undefined> = {
  output: ({ host }) => output(host),
  keyboard: ({ host, input, feeder }, slot) => feeder.keyboard(keyboard(host, input, slot)),
  files: ({ host, handles }, slot) => files(host, handles, slot),
  floats: ({ host, floatStacks }, slot) => floats(host, floatStacks, slot),
  scripting: ({ host, feeder }) => feeder.script && scripting(host, feeder.script),
  unix: ({ host, handles }, slot) => unix(host, handles, slot),
  random: ({ host }) => random(host),
  image: ({ host }) => imageSaver(host),
  folders: ({ host, handles }) => folders(host, handles),
  blocks: ({ host }) => blocks(host),
  clock: ({ host }) => clock(host),
  terminal: ({ host }) => terminal(host),
  "error handlers": ({ host }) => errors(host),
  listener: ({ host, handles, input, rescuer }) => keeper(host, handles, input, rescuer),
  notices: ({ host }) => messages(host),
};

/** A device that this machine lacks is left out, and a program then finds none of its type. */
export function equip(context: DeviceContext, slots: Slot[]): void {
  for (const slot of slots) {
    const invoke = MAKERS[slot.device]?.(context, slot);
    if (invoke) context.host.attach({ type: slot.type, version: slot.version, invoke });
  }
}
