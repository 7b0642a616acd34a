// What a program may ask of the operating system: the time, chance, and a little of Unix.

import { decode, encode } from "../machine/text.ts";
import { fail } from "../machine/trap.ts";
import type { Handles } from "./handles.ts";
import { Exit, type Host, type Invoke, type Operations } from "./host.ts";
import type { Task } from "./world.ts";

/** The time, and then the local day, month, year, hour, minute and second. */
const LOCAL_READINGS: ((now: Date) => number)[] = [
  (now) => Math.floor(now.getTime() / 1000),
  (now) => now.getDate(),
  (now) => now.getMonth() + 1,
  (now) => now.getFullYear(),
  (now) => now.getHours(),
  (now) => now.getMinutes(),
  (now) => now.getSeconds(),
];

const UTC_READINGS: ((now: Date) => number)[] = [
  (now) => now.getUTCDate(),
  (now) => now.getUTCMonth() + 1,
  (now) => now.getUTCFullYear(),
  (now) => now.getUTCHours(),
  (now) => now.getUTCMinutes(),
  (now) => now.getUTCSeconds(),
];

/** An operation for each reading of the clock, numbered from `first`. */
function readClock(host: Host, readings: typeof LOCAL_READINGS, first: number): Operations {
  const operations: Operations = {};
  for (const [i, reading] of readings.entries()) {
    operations[first + i] = () => host.machine.data.push(reading(new Date()));
  }
  return operations;
}

export function clock(host: Host): Invoke {
  return host.operations("clock", readClock(host, [...LOCAL_READINGS, ...UTC_READINGS], 0));
}

export function random(host: Host): Invoke {
  return () => host.machine.data.push(crypto.getRandomValues(new Uint32Array(1))[0] >>> 1);
}

/** If it `executes`, that operation takes the place of those that print and tell the time. */
export function unix(host: Host, handles: Handles, { executes = false }): Invoke {
  const printNumber = () => host.print(encode(String(host.machine.data.pop())));
  const printString = () => host.print(host.popString());
  const last = executes
    ? { 17: refusal(host, "start a process") }
    : { 17: printNumber, 18: printString, ...readClock(host, LOCAL_READINGS, 19) };
  return host.operations("Unix", { ...commonUnix(host, handles), ...last });
}

function refusal(host: Host, deed: string): () => never {
  return () => fail(`${host.world.name} cannot ${deed}; the \`retro\` command can`);
}

function commonUnix(host: Host, handles: Handles): Operations {
  const { machine } = host;
  const { data } = machine;
  const { environment } = host.world;
  const startProcess = refusal(host, "start a process");
  const reachProcess = refusal(host, "reach a process");
  const changeFolder = refusal(host, "change its folder");

  /** status - */
  function exit() {
    throw new Exit(data.pop());
  }

  /** s length h - */
  function write() {
    const [file, length, address] = [handles.get(data.pop()), data.pop(), data.pop()];
    for (let i = 0; i < length; i++) file.write(machine.read(address + i) & 0xff);
  }

  /** name buffer - */
  function getVariable() {
    const [buffer, name] = [data.pop(), decode(host.popString())];
    host.writeString(buffer, Object.hasOwn(environment, name) ? (environment[name] ?? "") : "");
  }

  /** s -: sets a variable from `NAME=value`, or removes the variable `NAME`. */
  function setVariable() {
    const [name, ...value] = decode(host.popString()).split("=");
    environment[name] = value.length > 0 ? value.join("=") : undefined;
  }

  /** seconds - */
  function* sleep(): Task {
    yield { for: "time", seconds: Math.max(data.pop(), 0) };
  }

  return {
    0: startProcess,
    1: startProcess,
    2: startProcess,
    3: startProcess,
    4: startProcess,
    5: startProcess,
    6: exit,
    7: reachProcess,
    8: reachProcess,
    9: reachProcess,
    10: startProcess,
    11: reachProcess,
    12: write,
    13: changeFolder,
    14: getVariable,
    15: setVariable,
    16: () => host.defer(sleep()),
  };
}
