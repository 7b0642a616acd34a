// `node nga.mjs` as a user runs it.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text as readAll } from "node:stream/consumers";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { imageOf, runScript } from "./support/script.js";
import { nga, SITE, scratch } from "./support/site.js";
import { fenced } from "./support/sources.js";

test("a script gets its arguments, its input and real files, and sets the status", (context) => {
  const code = `sys:argc n:put sp #1 sys:argv s:put sp s:get s:put
    here #0 sys:argv file:slurp here 'copy file:spew #7 unix:exit`;
  const options = { given: ["notes", "é x"], files: { notes: "hello" }, input: "typed\n" };
  const { cwd, ran } = runScript(context, fenced(code), options);
  assert.deepEqual(ran, { status: 7, out: "2 é x typed", err: "" });
  assert.equal(readFileSync(join(cwd, "copy"), "utf8"), "hello");
});

test("a file that is left open is written, even after a trap", (context) => {
  const { cwd, ran } = runScript(context, fenced("$a 'x file:W file:open file:write drop"));
  assert.equal(ran.status, 2);
  assert.equal(readFileSync(join(cwd, "x"), "utf8"), "a");
});

test("two handles to one file see each other's changes", (context) => {
  const code = `'x file:R+ file:open 'W const 'x file:R file:open 'R const
    R file:read c:put #1 W file:seek $X W file:write R file:read c:put W file:read c:put`;
  assert.equal(runScript(context, fenced(code), { files: { x: "abc" } }).ran.out, "aXc");
});

test("a saved image runs", (context) => {
  const { cwd } = runScript(context, fenced(":seven #7 ; 'mine image:save"));
  writeFileSync(join(cwd, "s"), fenced("seven n:put"));
  assert.deepEqual(nga(["mine", "s"], { cwd }), { status: 0, out: "7", err: "" });
  assert.deepEqual(readdirSync(cwd).sort(), ["mine", "s"]);
});

const hasStrace = process.env.CI || spawnSync("strace", ["-V"]).status === 0;

test("an image is synced before it gets its name, and its folder after", {
  skip: !hasStrace,
}, (context) => {
  const cwd = scratch(context);
  writeFileSync(join(cwd, "s"), fenced("'mine image:save"));
  const command = [process.execPath, join(SITE, "nga.mjs"), imageOf("2019"), "s"];
  const trace = ["-y", "-e", "trace=fsync,rename,renameat,renameat2"];
  const { stderr } = spawnSync("strace", [...trace, ...command], { cwd, encoding: "utf8" });
  assert.match(stderr, /^fsync\(.*partial.*\nrename.*"mine".*\nfsync\(/);
});

test("when its reader goes away, it writes out its files and dies of SIGPIPE", async (context) => {
  const cwd = scratch(context);
  for (const loop of ["[ $y c:put TRUE ] while", "$y c:put [ TRUE ] while"]) {
    writeFileSync(join(cwd, "s"), fenced(`$a 'x file:W file:open file:write c:get drop ${loop}`));
    const child = spawn(process.execPath, [join(SITE, "nga.mjs"), imageOf("2019"), "s"], { cwd });
    await once(child.stdout.destroy(), "close");
    child.stdin.end();
    assert.deepEqual(await once(child, "exit"), [null, "SIGPIPE"]);
    assert.equal(readFileSync(join(cwd, "x"), "utf8"), "a");
  }
});

test("saving removes what a killed run has left half written", (context) => {
  const [ended, running] = [spawnSync("true").pid, process.pid].map((id) => `mine.partial${id}`);
  const files = { [ended]: "", [running]: "", "mine.partial-notes": "" };
  const { cwd } = runScript(context, fenced("'mine image:save"), { files });
  assert.deepEqual(readdirSync(cwd).sort(), ["mine", "mine.partial-notes", running, "s"]);
});

test("output that is set not to block is waited for", async (context) => {
  const cwd = scratch(context);
  writeFileSync(join(cwd, "s"), fenced("#1000000 [ $y c:put ] times"));
  // Node sets a pipe not to block when it makes a stream of it.
  const setUp = ["--import", "data:text/javascript,process.stdout"];
  const command = [...setUp, join(SITE, "nga.mjs"), imageOf("2019"), "s"];
  const child = spawn(process.execPath, command, { cwd });
  const ended = once(child, "exit");
  await once(child.stdout, "readable");
  await setTimeout(200);
  assert.equal((await readAll(child.stdout)).length, 1_000_000);
  assert.deepEqual(await ended, [0, null]);
});

test("a word goes on after the file that it includes", (context) => {
  const files = { inner: fenced("#2 n:put") };
  const { ran } = runScript(context, fenced(":t #1 n:put 'inner include #3 n:put ; t"), { files });
  assert.deepEqual(ran, { status: 0, out: "123", err: "" });
});

test("each dialect reads and ends in its own way", (context) => {
  const of2026 = runScript(context, fenced("'λx s:length #3 // #4"), { dialect: "2026" }).ran;
  assert.deepEqual(of2026, { status: 0, out: "\nStack: 2 [ TOS: 3 ]\n", err: "" });
  const text = "\ufeff#!/usr/bin/env retro\r\n1 .\r\nnope key emit";
  const of92 = runScript(context, text, { dialect: "9.2", input: "k" }).ran;
  assert.deepEqual(of92, { status: 0, out: "1 k", err: "s:3: unknown word `nope`\n" });
});

const FAULTS = [
  [fenced("dupp #1 drop"), 1, "s:2: unknown word `dupp`"],
  [fenced("12"), 1, "s:2: unknown word `12`; a number is written `#12`"],
  [fenced(":f #0 / ;\n#1 f"), 2, "s:3: `f`: division by zero"],
  [fenced("'it_broke err:fail"), 2, "s:2: `err:fail`: it broke"],
  [fenced("'ls unix:system"), 2, "nga.mjs cannot start a process"],
  [fenced("'no file:R file:open file:read"), 2, "cannot open `no`: no such file or directory"],
  [fenced("'s include"), 2, "files include each other more than 64 deep"],
  [fenced("'no include"), 2, "s:2: `include`: cannot read `no`: no such file or directory"],
  [fenced("x".repeat(511)), 2, "token too long: the limit is 510"],
  [fenced("#1 #2"), 0, "s: warning: left on the stack: 1 2"],
  [fenced(":open"), 0, "s: warning: a definition is never closed"],
  ["~~~\n#1 drop", 0, "s:1: warning: this block is never closed"],
  ["#1 n:put", 0, "s: warning: the file has no code; code goes between `~~~` lines"],
  [Buffer.from("\ufeff~~~", "utf16le"), 2, "s: the file is UTF-16"],
  ["~~~\n\0", 2, "s:2: a NUL byte"],
];

test("a faulty script gets a message with its place, and a status", (context) => {
  for (const [text, status, message] of FAULTS) {
    const { ran } = runScript(context, text);
    assert.ok(ran.err.includes(message), `expected ${message}, got ${ran.err}`);
    assert.equal(ran.status, status, message);
  }
});

test("a faulty command line gets a message, and status 2", (context) => {
  const cwd = scratch(context);
  const image = imageOf("2019");
  writeFileSync(join(cwd, "empty"), "");
  writeFileSync(join(cwd, "odd"), "12345");
  writeFileSync(join(cwd, "text"), "not an image");
  mkdirSync(join(cwd, "folder"));
  const faults = [
    [[image], "usage: node nga.mjs IMAGE SCRIPT [ARGS...]"],
    [["missing", "empty"], "nga.mjs: missing: no such file or directory"],
    [["empty", "empty"], "nga.mjs: empty: the image is empty"],
    [["odd", "empty"], "nga.mjs: odd: the image's length, 5 bytes, is no multiple of 4"],
    [["text", "empty"], "nga.mjs: text: the image has no word named `interpret`"],
    [[image, "folder"], "nga.mjs: folder: this is a folder, not a file"],
  ];
  for (const [given, message] of faults) {
    const { status, err } = nga(given, { cwd });
    assert.ok(err.startsWith(message), `expected ${message}, got ${err}`);
    assert.equal(status, 2);
  }
});
