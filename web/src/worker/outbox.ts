// Output on its way to the page. However much a program prints, only the end is kept.

import { type Piece, TRANSCRIPT_WEIGHT, weightOf } from "./messages.ts";

const ESCAPE = 0x1b;
const BRACKET = 0x5b;
const CLEAR_SCREEN = "[2J";
const LONGEST_ESCAPE = 32;
const PIECE_BYTES = 1024;

export class Outbox {
  private pieces: Piece[] = [];
  private weight = 0;
  private hasGap = false;
  private readonly bytes: number[] = [];
  private readonly decoder = new TextDecoder();
  /** The part of a terminal's escape sequence that has been printed after the ESC. */
  private escape: string | undefined;

  /** Escape sequences are left out, except that the one that clears a screen is obeyed. */
  print(byte: number): void {
    if (byte === ESCAPE) this.escape = "";
    else if (this.escape !== undefined) this.continueEscape(this.escape, byte);
    else if (this.bytes.push(byte) === PIECE_BYTES) this.packBytes();
  }

  add(piece: Piece): void {
    this.packBytes();
    this.keep(piece);
  }

  /** Ends a character or an escape sequence that a program has left unfinished. */
  endOutput(): void {
    this.packBytes({ stream: false });
    this.escape = undefined;
  }

  take(): { pieces: Piece[]; hasGap: boolean } {
    this.packBytes();
    const { pieces, hasGap } = this;
    this.pieces = [];
    this.weight = 0;
    this.hasGap = false;
    return { pieces, hasGap };
  }

  private continueEscape(sequence: string, byte: number): void {
    const goesOn = sequence === "" ? byte === BRACKET : byte >= 0x20 && byte < 0x40;
    const longer = sequence + String.fromCharCode(byte);
    this.escape = goesOn && longer.length < LONGEST_ESCAPE ? longer : undefined;
    if (longer === CLEAR_SCREEN) this.add({ kind: "clear" });
  }

  private packBytes(options = { stream: true }): void {
    const text = this.decoder.decode(Uint8Array.from(this.bytes.splice(0)), options);
    if (text !== "") this.keep({ kind: "output", text });
  }

  private keep(piece: Piece): void {
    this.pieces.push(piece);
    this.weight += weightOf(piece);
    while (this.weight > TRANSCRIPT_WEIGHT && this.pieces.length > 1) {
      this.weight -= weightOf(this.pieces[0]);
      this.pieces.shift();
      this.hasGap = true;
    }
  }
}
