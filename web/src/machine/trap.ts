// The ways in which a program can go wrong so badly that its run stops.

/** What went wrong. A failure is a device's, or the program's own, and explains itself. */
export type TrapKind =
  | "data stack underflow"
  | "data stack overflow"
  | "address stack underflow"
  | "address stack overflow"
  | "bad address"
  | "bad opcode"
  | "division by zero"
  | "unknown device"
  | "failure";

export class Trap extends Error {
  readonly kind: TrapKind;

  constructor(kind: TrapKind, message: string = kind) {
    super(message);
    this.kind = kind;
  }
}

/** Stops the run, for a cause that is put in words. */
export function fail(cause: string): never {
  throw new Trap("failure", cause);
}
