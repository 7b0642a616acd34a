// `node nga.mjs IMAGE SCRIPT [ARGS...]`: runs a script on an image, with real files.

import { stream } from "../devices/streams.ts";
import { describeReport, type Task, type Wait, type World } from "../devices/world.ts";
import { BadImage, parseImage } from "../machine/image.ts";
import { encode } from "../machine/text.ts";
import { fail, Trap } from "../machine/trap.ts";
import { type Dialect, dialectOf } from "../session/dialects.ts";
import { FAILED, Session } from "../session/session.ts";
import { BUFFER_BYTES, Printer, ReaderGone, readSome, sleep, writeAll } from "./descriptors.ts";
import { Disk } from "./disk.ts";

/** The build puts the descriptions here. */
declare const DIALECTS: Dialect[];

const USAGE = `usage: node nga.mjs IMAGE SCRIPT [ARGS...]

Runs SCRIPT on IMAGE, which may be of any dialect, and hands it ARGS.
The exit status is the script's own, or 1 after an unknown word, or 2 after any other error.
`;

const [STDIN, STDOUT, STDERR] = [0, 1, 2];
const output = new Printer(STDOUT);
const errors = new Printer(STDERR);

function flush(): void {
  output.flush();
  errors.flush();
}

function complain(text: string): void {
  flush();
  writeAll(STDERR, encode(text), null);
}

function realWorld(scriptArguments: string[]): World {
  const print = (byte: number) => output.write(byte);
  const streams = new Map([
    ["/dev/stdout", stream(print)],
    ["/dev/stderr", stream((byte) => errors.write(byte), flush)],
  ]);
  return {
    name: "nga.mjs",
    files: new Disk(streams),
    arguments: scriptArguments,
    environment: { ...process.env },
    print,
    report: (report) => complain(`${describeReport(report)}\n`),
  };
}

/** Runs a task to its end, and blocks whenever it has to wait. */
function drive<Result>(task: Task<Result>): Result {
  for (let step = task.next(); ; ) {
    if (step.done) return step.value;
    let input: Uint8Array | undefined;
    try {
      input = serve(step.value);
    } catch (error) {
      // The program gets to write out its open files.
      step = task.throw(error);
      continue;
    }
    step = task.next(input);
  }
}

function serve(wait: Wait): Uint8Array | undefined {
  flush();
  if (wait.for === "time") sleep(wait.seconds);
  return wait.for === "input" ? readSome(STDIN, BUFFER_BYTES, null) : undefined;
}

/** Does something with a file, and puts its name before any complaint. */
function about<Result>(file: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (error instanceof Trap || error instanceof BadImage) fail(`${file}: ${error.message}`);
    throw error;
  }
}

function main([image, script, ...rest]: string[]): number {
  if (image === "--help" || image === "-h") {
    writeAll(STDOUT, encode(USAGE), null);
    return 0;
  }
  if (image === undefined || script === undefined) {
    complain(USAGE);
    return FAILED;
  }
  const world = realWorld(rest);
  const read = (path: string) => world.files.readWhole(encode(path));
  const session = about(image, () => {
    const cells = parseImage(read(image));
    return new Session(cells, dialectOf(cells, DIALECTS), world);
  });
  const source = about(script, () => read(script));
  const status = drive(session.runProgram(script, source));
  flush();
  return status;
}

/** Ends as any filter does. Node ignores the signal until a listener for it has been removed. */
function dieOfBrokenPipe(): void {
  if (process.platform === "win32") return;
  process.on("SIGPIPE", () => {}).removeAllListeners("SIGPIPE");
  process.kill(process.pid, "SIGPIPE");
}

try {
  process.exitCode = main(process.argv.slice(2));
} catch (error) {
  process.exitCode = FAILED;
  if (error instanceof ReaderGone) dieOfBrokenPipe();
  else if (error instanceof Trap) complain(`nga.mjs: ${error.message}\n`);
  else throw error;
}
