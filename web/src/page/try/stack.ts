// The stack, as a row of cells with the top on the right.

import { byId, element } from "../dom.ts";

const MOST_SHOWN = 24;

export function showStacks(stack: number[], floats: number[]): void {
  showRow(byId("stack", HTMLElement), stack);
  showRow(byId("floats", HTMLElement), floats);
  byId("float-row", HTMLElement).hidden = floats.length === 0;
}

function showRow(row: HTMLElement, values: number[]): void {
  const cells = values.slice(-MOST_SHOWN).map((value) => element("li", "cell", String(value)));
  const below = values.length - cells.length;
  if (below > 0) cells.unshift(element("li", "aside", `${below.toLocaleString("en")} more`));
  if (values.length === 0) cells.push(element("li", "aside", "empty"));
  row.replaceChildren(...cells);
  row.scrollLeft = row.scrollWidth;
}
