// What an image shows its host: where tokens go in, and where unknown words come out.

import { Dictionary } from "../machine/dictionary.ts";
import { BadImage } from "../machine/image.ts";

/** The cells in which later images name their `interpret`, `err:notfound` and TIB. */
const INTERPRET = 5;
const NOT_FOUND = 6;
const TIB_START = 7;
const TIB_END = 8;
const USUAL_TIB = { start: 1025, room: 510 };

export interface Front {
  dictionary: Dictionary;
  interpret: number;
  notFound: number;
  /** The address of the variable that is not 0 inside a definition, if the image has one. */
  compiler: number | undefined;
  /** The buffer for one token, and how many characters it holds besides the closing 0. */
  tib: { start: number; room: number };
}

export function isCompiling(memory: Int32Array, { compiler }: Front): boolean {
  return compiler !== undefined && memory[compiler] !== 0;
}

export function frontOf(memory: Int32Array): Front {
  const dictionary = Dictionary.of(memory);
  const everyXt = (name: string) => dictionary.findAll(name);
  const [interprets, notFounds] = [everyXt("interpret"), everyXt("err:notfound")];
  if (notFounds.length === 0) throw new BadImage("the image has no word named `err:notfound`");
  const compiler = dictionary.find("Compiler");

  const namesItsOwn =
    interprets.includes(memory[INTERPRET]) &&
    notFounds.includes(memory[NOT_FOUND]) &&
    memory[TIB_START] !== 0;
  if (!namesItsOwn) {
    const [interpret, notFound] = [interprets[0], notFounds[notFounds.length - 1]];
    return { dictionary, compiler, interpret, notFound, tib: USUAL_TIB };
  }
  const tib = { start: memory[TIB_START], room: memory[TIB_END] - memory[TIB_START] };
  return { dictionary, compiler, interpret: memory[INTERPRET], notFound: memory[NOT_FOUND], tib };
}
