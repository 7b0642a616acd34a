// What a build has said of the sources, and which edits may be to blame.

import { describeReport, type Place, type Report } from "../../devices/world.ts";
import { byId, element, linkButton } from "../dom.ts";
import type { Edit } from "./edits.ts";
import { shortName } from "./sources.ts";

const MOST_SUSPECTS = 8;

export interface RemarkActions {
  reveal(place: Place): void;
  hintFor(word: string): string;
}

export function showRemarks(remarks: Report[], suspects: Edit[], actions: RemarkActions): void {
  const link = (place: Place) =>
    linkButton(shortName(place.file) + (place.line ? `:${place.line}` : ""), () =>
      actions.reveal(place),
    );
  const items = remarks.map((remark) => {
    const [, word] = /^unknown word `(.+)`$/.exec(remark.text) ?? [];
    const text = describeReport({ ...remark, place: { file: "" } });
    const start = remark.place.file ? [link(remark.place), ": "] : [];
    return element("li", remark.severity, ...start, text, word ? actions.hintFor(word) : "");
  });
  if (suspects.length > 0) {
    // The latest edit that the build has read is the likeliest.
    const links = suspects.slice(-MOST_SUSPECTS).reverse().map(link);
    const lead = links.length === 1 ? "This follows from your edit at " : "Look at your edits at ";
    const list = links.flatMap((it, i) => (i === 0 ? [it] : [", ", it]));
    items.unshift(element("li", "suspects", lead, ...list));
  }
  byId("remarks", HTMLElement).replaceChildren(...items);
}
