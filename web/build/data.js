// Gathers what the page carries from the checkout. src/page/data.ts gives its shape.

import { createHash } from "node:crypto";
import { parseGlossary } from "./glossary.js";
import { readBytes, readText } from "./paths.js";

export function gather({ version, tools, dialects }) {
  const examples = JSON.parse(readText("web/examples/examples.json"));
  const names = dialects.flatMap(({ kernel, extend }) => [...kernel, ...extend]);
  return {
    version,
    tools,
    sources: Object.fromEntries(names.map((name) => [name, readText(name)])),
    dialects: dialects.map(({ dialect, sums, image, ...plan }, index) => ({
      ...dialect,
      ...plan,
      ...golden(sums, image),
      glossary: parseGlossary(readText(`docs/glossary${index === 0 ? "" : `-${dialect.name}`}.md`)),
      examples: Object.entries(examples[dialect.name] ?? {}).map(([title, path]) => ({
        title,
        text: readText(path),
      })),
    })),
  };
}

function golden(sumsPath, imagePath) {
  const sums = readText(sumsPath);
  const hashOf = (file) => {
    const [, hash] = new RegExp(`^(\\w{64}) +${file}$`, "m").exec(sums) ?? [];
    if (!hash) throw new Error(`${sumsPath}: there is no hash for ${file}`);
    return hash;
  };
  const hashes = { kernel: hashOf("stage0/kernel"), image: hashOf("stage0/ngaImage") };
  const image = readBytes(imagePath);
  if (createHash("sha256").update(image).digest("hex") !== hashes.image) {
    throw new Error(`${imagePath}: this is not the image that ${sumsPath} names`);
  }
  return { hashes, image: image.toString("base64") };
}
