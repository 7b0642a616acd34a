// The devices through which a program handles traps, and reports faults of its own.

import type { Device } from "../machine/machine.ts";
import { decode } from "../machine/text.ts";
import { fail, type TrapKind } from "../machine/trap.ts";
import type { Host } from "./host.ts";

const ERRORS = 1234;
const MESSAGES = 2902;

/** The traps that each handler stands in for, by its id. */
const HANDLED: Record<number, TrapKind[] | undefined> = {
  1: ["data stack underflow"],
  2: ["data stack overflow"],
  3: ["address stack underflow"],
  4: ["address stack overflow"],
  5: ["bad address", "unknown device"],
  6: ["division by zero"],
};

export function errors(host: Host): Device {
  /** xt id - */
  function setHandler() {
    const [id, xt] = [host.machine.data.pop(), host.machine.data.pop()];
    for (const kind of HANDLED[id] ?? fail(`there is no error ${id}`)) host.handlers.set(kind, xt);
  }
  return host.device("error", ERRORS, 0, [setHandler]);
}

export function messages(host: Host): Device {
  const warning = () => host.report("warning", decode(host.popString()));
  const error = () => {
    host.hasErred = true;
    host.report("error", decode(host.popString()));
  };
  return host.device("message", MESSAGES, 0, [warning, error]);
}
