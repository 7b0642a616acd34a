// What a machine can reach of the world. Node and the page each supply their own.

/** What a running program needs of whoever drives it, before it can go on. */
export type Wait =
  | { for: "turn"; isBusy?: true } // Nothing: it has ended a line, or has long been busy with one.
  | { for: "input" } // Bytes from the keyboard. None at all mean the end of input.
  | { for: "time"; seconds: number };

/** Work that may have to wait. The driver answers a wait for input with the bytes. */
export type Task<Result = void> = Generator<Wait, Result, Uint8Array | undefined>;

/** A line of a source, or the source as a whole. A line that was typed has no file name. */
export interface Place {
  file: string;
  line?: number;
}

export interface Report {
  severity: "warning" | "error";
  place: Place;
  text: string;
  /** The token, if the report is about an unknown word. */
  unknownWord?: string;
}

export const enum Mode {
  Read,
  Write,
  Append,
  Update,
}

/** A method that cannot do its work throws an error that says why. */
export interface OpenFile {
  /** Gives -1 at the end. */
  read(): number;
  write(byte: number): void;
  tell(): number;
  seek(position: number): void;
  size(): number;
  flush(): void;
  close(): void;
}

/** Paths are bytes. A method that cannot do its work throws an error that says why. */
export interface FileSystem {
  open(path: Uint8Array, mode: Mode): OpenFile;
  readWhole(path: Uint8Array): Uint8Array;
  /** Writes all of the file, or leaves it as it was. */
  replace(path: Uint8Array, bytes: Uint8Array): void;
  /** Does nothing if there is no such file. */
  remove(path: Uint8Array): void;
  /** The size of a file, 0 for a folder, -1 if it is missing, or -2 for a device or pipe. */
  measure(path: Uint8Array): number;
  /** The working folder, ending in `/`. */
  folder(): string;
  /** The names in it. Those of folders end in `/`. */
  names(): string[];
}

export interface World {
  /** What messages call it, as in "nga.mjs cannot start a process". */
  readonly name: string;
  readonly files: FileSystem;
  readonly arguments: string[];
  readonly environment: Record<string, string | undefined>;
  print(byte: number): void;
  report(report: Report): void;
}

export function describeReport({ severity, place, text }: Report): string {
  const where = place.line === undefined ? place.file : `${place.file}:${place.line}`;
  return [where, severity === "warning" ? "warning" : "", text].filter(Boolean).join(": ");
}

/** Reads a line as `describeReport` writes it. It has a place only if it starts with a known file. */
export function parseReport(line: string, isKnown: (file: string) => boolean): Report {
  const [start, file = "", number] = /^([^:]+)(?::(\d+))?(?::\d+)?: /.exec(line) ?? [""];
  const isPlaced = isKnown(file);
  const place = isPlaced ? { file, line: number ? Number(number) : undefined } : { file: "" };
  const rest = isPlaced ? line.slice(start.length) : line;
  const text = rest.replace(/^warning: /, "");
  return { severity: text === rest ? "error" : "warning", place, text };
}

export function causeOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
