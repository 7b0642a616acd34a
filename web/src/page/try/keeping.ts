// Keeps a program outside the page: in a link to share, and in the browser between visits.

const STORAGE_KEY = "retro-selfhost:program";

export interface Program {
  dialect: string;
  text: string;
}

/** The dialect comes last, so that a link never ends in a mark that a chat would cut off. */
function toFragment({ dialect, text }: Program): string {
  return new URLSearchParams({ program: text, dialect }).toString();
}

function fromFragment(fragment: string): Program | undefined {
  const fields = new URLSearchParams(fragment);
  const text = fields.get("program");
  return text === null ? undefined : { dialect: fields.get("dialect") ?? "", text };
}

/** The program lies after the `#`, which a browser never sends to a server. */
export function linkTo(program: Program): string {
  return new URL(`#${toFragment(program)}`, location.href).href;
}

export function sharedProgram(): Program | undefined {
  return fromFragment(location.hash.slice(1));
}

export function saveDraft(program: Program): void {
  try {
    localStorage.setItem(STORAGE_KEY, toFragment(program));
  } catch {
    // The browser allows no storage, or has none left. The page works without.
  }
}

export function savedDraft(): Program | undefined {
  try {
    return fromFragment(localStorage.getItem(STORAGE_KEY) ?? "");
  } catch {
    return undefined;
  }
}
