// The instructions and the traps, against the tables of docs/machine.md.

import assert from "node:assert/strict";
import { test } from "node:test";
import { format } from "../src/devices/floats.ts";
import { Machine } from "../src/machine/machine.ts";

const NAMES = "..lidudrswpupojucaccreeqneltgtfestadsumudianorxoshzrenieiqii".match(/../g);
const [MIN, MAX] = [-(2 ** 31), 2 ** 31 - 1];

/** A program is bundles, such as `lidu`, and numbers. It starts at 0, and a `re` is put after it. */
function load(program, stack) {
  const bundle = (text) =>
    text.match(/../g).reduce((cell, name, i) => cell | (NAMES.indexOf(name) << (8 * i)), 0);
  const parts = `${program} re`.split(" ");
  const machine = new Machine();
  machine.memory.set(parts.map((part) => (/^-?\d/.test(part) ? Number(part) : bundle(part))));
  machine.data.replace(stack);
  machine.start(0);
  return machine;
}

const RESULTS = [
  ["lili 7 -8", [], [7, -8]],
  ["dudrsw", [1, 2], [2, 1]],
  ["pulipo 5", [1], [5, 1]],
  ["liju 4 li 1 li 2", [], [2]],
  ["lijuli 4 0 0 9", [], [9]],
  ["lica 3 re podupu", [], [1]],
  ["licc 3 re li 1", [0], []],
  ["licc 3 re li 1", [5], [1]],
  ["eq", [3, 3], [-1]],
  ["ne", [3, 3], [0]],
  ["lt", [-1, 1], [-1]],
  ["gt", [-1, 1], [0]],
  ["list 100 life 100", [6], [6]],
  ["life -1 life -2 life -3", [9], [9, 1, 1, 8388608]],
  ["life -4 life -5", [], [MIN + 1, MAX - 1]],
  ["ad", [MAX, 1], [MIN]],
  ["su", [MIN, 1], [MAX]],
  ["mu", [MAX, MAX], [1]],
  ["di", [-17, 5], [-2, -3]],
  ["di", [17, -5], [2, -3]],
  ["di", [MIN, -1], [0, MIN]],
  ["an", [12, 10], [8]],
  ["or", [12, 10], [14]],
  ["xo", [12, 10], [6]],
  ["sh", [-8, 1], [-4]],
  ["sh", [-8, 32], [-1]],
  ["sh", [3, -31], [MIN]],
  ["sh", [3, -32], [0]],
  ["sh", [3, MIN], [0]],
  ["zr li 1", [0], []],
  ["zr li 1", [5], [5, 1]],
  ["ie", [], [0]],
];

test("each instruction gives its result", () => {
  for (const [program, before, after] of RESULTS) {
    const machine = load(program, before);
    assert.equal(machine.run(100), "returned", program);
    assert.deepEqual(machine.data.values(), after, `${program} on ${before}`);
  }
});

const TRAPS = [
  ["dr", [], "data stack underflow"],
  ["duliju 0", [1], "data stack overflow"],
  ["popo", [], "address stack underflow"],
  ["lica 0", [], "address stack overflow"],
  ["fe", [-6], "address -6 is outside memory"],
  ["st", [1, 8388608], "address 8388608 is outside memory"],
  ["ju", [-1], "address -1 is outside memory"],
  ["di", [1, 0], "division by zero"],
  ["iq", [0], "unknown device 0"],
  ["ii", [-1], "unknown device -1"],
  [`${3 + (30 << 8)}`, [], "invalid opcode in bundle 7683"],
];

test("each fault traps, by name", () => {
  for (const [program, stack, message] of TRAPS) {
    assert.throws(() => load(program, stack).run(100_000), { message }, program);
  }
});

test("a run stops at a halt and when its fuel is spent", () => {
  assert.equal(load("en", []).run(100), "halted");
  assert.equal(load("liju 0", []).run(100), "out of fuel");
});

test("a bundle that a device paused goes on where it was", () => {
  const machine = load("liiili 0 7", []);
  machine.devices = [{ type: 0, version: 0, invoke: () => machine.pause() }];
  assert.equal(machine.run(100), "paused");
  assert.deepEqual(machine.data.values(), []);
  assert.equal(machine.run(100), "returned");
  assert.deepEqual(machine.data.values(), [7]);
});

test("a float is written as C writes it", () => {
  const texts = [1 / 128, 3 / 128, -0, 1e21, -2.5].map(format);
  const expected = "0.007812 0.023438 -0.000000 1000000000000000000000.000000 -2.500000";
  assert.equal(texts.join(" "), expected);
});
