// Reads the tables of a glossary page in docs/.

/** The entries of every table that has the columns `word`, `stack` and `description`. */
export function parseGlossary(markdown) {
  const entries = [];
  let columns = [];
  for (const line of markdown.split("\n").filter((line) => line.startsWith("| "))) {
    const cells = line.slice(2, -2).split(" | ");
    if (cells[0] === "word") columns = cells;
    else if (columns.length > 0) entries.push(entryOf(cells, columns));
  }
  if (entries.length === 0) throw new Error("a glossary in docs/ has no table of words");
  return entries;
}

function entryOf(cells, columns) {
  const cell = (name) => (cells[columns.indexOf(name)] ?? "").replaceAll("\\|", "|");
  const [description, ...examples] = cell("description").split("<br>");
  return {
    name: codeIn(cell("word")),
    stack: splitCode(cell("stack")).join(""),
    description: splitCode(description),
    examples: examples.map((example) => splitCode(example).join("")),
    isMacro: /macro/.test(cell("class")),
  };
}

function codeIn(markdown) {
  return splitCode(markdown)[1];
}

/** Prose and code by turns, starting with prose. Code lies between equal runs of backticks. */
function splitCode(markdown) {
  const parts = markdown.split(/(?<!`)(`+)(?!`)(.+?)(?<!`)\1(?!`)/);
  return parts
    .filter((_, i) => i % 3 !== 1)
    .map((part, i) => (i % 2 === 1 ? part.replace(/^ (.+) $/, "$1") : unescaped(part)));
}

function unescaped(prose) {
  return prose.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}
