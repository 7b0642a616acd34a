// The page's session, with no browser around it.

import { readFileSync } from "node:fs";
import { describeReport } from "../../src/devices/world.ts";
import { Listener } from "../../src/worker/listener.ts";
import { goldenPath } from "./site.js";

export class Driver {
  constructor(dialect) {
    this.listener = new Listener((update) => this.receive(update));
    this.listener.handle({ do: "load", image: readFileSync(goldenPath(dialect)), dialect });
  }

  /** Makes a request, and gives what has happened by the time that the machine is not running. */
  ask(request) {
    return new Promise((resolve) => {
      this.pending = { resolve, pieces: [] };
      this.listener.handle(request);
    });
  }

  run(text, name = "program") {
    return this.ask({ do: "run", name, text });
  }

  enter(line) {
    return this.ask({ do: "enter", line });
  }

  receive(update) {
    if (!this.pending) return;
    const { resolve, pieces } = this.pending;
    pieces.push(...update.pieces);
    this.listener.handle({ do: "show more" });
    if (update.activity === "running") return;
    const ofKind = (kind) => pieces.filter((piece) => piece.kind === kind);
    resolve({
      ...update,
      pieces,
      output: ofKind("output")
        .map(({ text }) => text)
        .join(""),
      reports: ofKind("report").map(({ report }) => describeReport(report)),
    });
  }
}
