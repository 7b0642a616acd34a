// The devices through which a program handles traps, and reports faults of its own.

import { decode } from "../machine/text.ts";
import { fail, type TrapKind } from "../machine/trap.ts";
import type { Host, Invoke } from "./host.ts";

/** The traps that each handler stands in for, by its id. */
const HANDLED: Record<number, TrapKind[] | undefined> = {
  1: ["data stack underflow"],
  2: ["data stack overflow"],
  3: ["address stack underflow"],
  4: ["address stack overflow"],
  5: ["bad address", "unknown device"],
  6: ["division by zero"],
};

export function errors(host: Host): Invoke {
  /** xt id - */
  function setHandler() {
    const [id, xt] = [host.machine.data.pop(), host.machine.data.pop()];
    for (const kind of HANDLED[id] ?? fail(`there is no error ${id}`)) host.handlers.set(kind, xt);
  }
  return host.operations("error", [setHandler]);
}

export function messages(host: Host): Invoke {
  const warning = () => host.report("warning", decode(host.popString()));
  const error = () => {
    host.hasErred = true;
    host.report("error", decode(host.popString()));
  };
  return host.operations("message", [warning, error]);
}
