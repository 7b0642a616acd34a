// Tells the parts of a line of code apart, in RETRO, in the Forth of 9.2, and in Muri.

import type { Glossary } from "../data.ts";

export type Role = "comment" | "definition" | "string" | "number" | "reference" | "macro" | "word";

export interface Token {
  from: number;
  to: number;
  role: Role;
  /** The name under which a glossary explains it. */
  entry?: string;
  /** The name of the word that it makes. */
  defines?: string;
}

export type Syntax = (line: string, glossary: Glossary) => Token[];

const RETRO_PREFIXES: Record<string, Role | undefined> = {
  "(": "comment",
  ":": "definition",
  "'": "string",
  '"': "string",
  $: "string",
  "#": "number",
  ".": "number",
  "&": "reference",
  "@": "reference",
  "!": "reference",
  "|": "macro",
  "\\": "macro",
  "^": "macro",
  "`": "macro",
};

/** What follows a string that is the name of a new word. */
const RETRO_NAMERS = /^\s+(var\S*|\S*const|d:create)(?!\S)/;

/** The first character of a token can say what the rest of it is. */
function retro(line: string, glossary: Glossary): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, index: from } of line.matchAll(/\S+/g)) {
    if (text === "//" && glossary.has(text)) {
      return [...tokens, { from, to: line.length, role: "comment", entry: text }];
    }
    const role = text.length > 1 ? RETRO_PREFIXES[text[0]] : undefined;
    const [first, rest] = [text[0], text.slice(1)];
    const named = role === "reference" || first === "|" ? [rest] : [];
    const entries = role ? [...named, `prefix:${first}`, `sigil:${first}`] : [text];
    const entry = entries.find((name) => glossary.has(name));
    const to = from + text.length;
    const isName = role === "definition" || (first === "'" && RETRO_NAMERS.test(line.slice(to)));
    const defines = isName ? rest : undefined;
    tokens.push({ from, to, role: role ?? roleOfWord(text, glossary), entry, defines });
  }
  return tokens;
}

/** The words of 9.2 that take more of the line: what they take, and its role. */
const FORTH_PARSERS: [RegExp, Role][] = [
  [/^\((\s[^)]*\)?|$)/, "comment"],
  [/^\|(\s.*|$)/, "comment"],
  [/^[.sz]?"\s[^"]*"?/, "string"],
  [/^(:|create|variable:?|constant|alias)\s+\S+/, "definition"],
  [/^-?(\d+|[$%&#][\da-fA-F]+|'\S)(?!\S)/, "number"],
];

function forth(line: string, glossary: Glossary): Token[] {
  const tokens: Token[] = [];
  for (const { 0: word, index: from } of line.matchAll(/\S+/g)) {
    if (from < (tokens.at(-1)?.to ?? 0)) continue;
    const rest = line.slice(from);
    const [pattern, role] = FORTH_PARSERS.find(([pattern]) => pattern.test(rest)) ?? [];
    const to = from + (pattern?.exec(rest)?.[0] ?? word).length;
    const defines = role === "definition" ? line.slice(from, to).split(/\s+/)[1] : undefined;
    tokens.push({ from, to, role: role ?? roleOfWord(word, glossary), entry: word, defines });
  }
  return tokens;
}

function roleOfWord(word: string, glossary: Glossary): Role {
  return glossary.get(word)?.isMacro ? "macro" : "word";
}

const MURI_DIRECTIVES: Record<string, Role | undefined> = {
  ":": "definition",
  D: "definition",
  d: "number",
  o: "number",
  "*": "number",
  r: "reference",
  "-": "reference",
  s: "string",
  c: "comment",
  "#": "comment",
};

/** A line is a directive, its value, and perhaps a comment. */
function muri(line: string): Token[] {
  const role = MURI_DIRECTIVES[line.trimStart()[0]] ?? "word";
  const comment = role === "string" ? -1 : line.search(/\s#/);
  if (comment < 0) return [{ from: 0, to: line.length, role }];
  return [
    { from: 0, to: comment, role },
    { from: comment, to: line.length, role: "comment" },
  ];
}

/** By how the name of a file ends. */
export const SYNTAXES = { retro, forth, muri } satisfies Record<string, Syntax>;
