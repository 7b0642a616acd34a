// A program in a link. It lies after the `#`, which a browser never sends to a server.

const START = "program=";

export interface Program {
  dialect: string;
  text: string;
}

/** The dialect comes last: a link that names one is whole, and ends in no mark that a chat drops. */
export function linkTo({ dialect, text }: Program): string {
  return new URL(`#${new URLSearchParams({ program: text, dialect })}`, location.href).href;
}

/** The dialect is empty if the link was cut off before it. */
export function fromFragment(fragment: string): Program | undefined {
  if (fragment.length > 0 && START.startsWith(fragment)) return { dialect: "", text: "" };
  const fields = new URLSearchParams(fragment);
  const text = fields.get("program");
  // The sentence around a link may have lent it a full stop or a bracket.
  const dialect = (fields.get("dialect") ?? "").replace(/\W+$/, "");
  return text === null ? undefined : { dialect, text };
}

export function linkedProgram(): Program | undefined {
  return fromFragment(location.hash.slice(1));
}
