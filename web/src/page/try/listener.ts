// The listener's pane, and the worker that runs its machine.

import type { Dialect } from "../../session/dialects.ts";
import type { ListenerRequest, ListenerUpdate } from "../../worker/messages.ts";
import { byId } from "../dom.ts";
import { type Helper, startWorker } from "../workers.ts";
import { Prompt } from "./prompt.ts";
import { showStacks } from "./stack.ts";
import { type Advice, Transcript } from "./transcript.ts";

/** The page rests this long between two updates, so that it has time for the visitor. */
const REST_MILLISECONDS = 50;
/** A worker that has not stopped this long after being told to is replaced. */
const PATIENCE_MILLISECONDS = 2000;

const STATUS = { idle: "Ready", running: "Running", "waiting for input": "Waiting for input" };

export class ListenerPane {
  /** The names of all words that the machine knows. */
  names: string[] = [];
  private readonly status = byId("activity", HTMLElement);
  private readonly stopButton = byId("stop", HTMLButtonElement);
  private readonly transcript: Transcript;
  private readonly prompt: Prompt;
  private worker = this.newWorker();
  private loading: ListenerRequest | undefined;
  /** Whether the output is to be brought into view, where the panes stand one above the other. */
  private owesView = false;
  private activity: ListenerUpdate["activity"] = "idle";
  /** How many programs and lines the worker has been given. */
  private given = 0;
  private deadline: ReturnType<typeof setTimeout> | undefined;

  constructor(advice: Advice) {
    this.transcript = new Transcript(advice);
    this.prompt = new Prompt({
      enter: (line) => this.begin({ do: "enter", line }),
      endInput: () => this.worker.send({ do: "end input" }),
      names: () => this.names,
    });
    this.stopButton.addEventListener("click", () => this.stop());
    byId("clear", HTMLButtonElement).addEventListener("click", () => this.transcript.clear());
  }

  /** Starts afresh on an image. */
  load(image: Uint8Array, dialect: Dialect, note: string): void {
    this.loading = { do: "load", image, dialect };
    if (this.activity === "running") this.replaceWorker();
    else this.worker.send(this.loading);
    this.transcript.clear();
    this.note(note);
  }

  run(name: string, text: string): void {
    if (this.activity === "running") this.replaceWorker();
    this.transcript.clear();
    this.owesView = true;
    this.begin({ do: "run", name, text });
  }

  stop(): void {
    if (this.activity === "idle" || this.deadline !== undefined) return;
    this.worker.send({ do: "stop" });
    this.deadline = setTimeout(() => {
      this.replaceWorker();
      this.note("Stopped by force, so the machine has started afresh.");
    }, PATIENCE_MILLISECONDS);
  }

  private note(text: string): void {
    this.transcript.add([{ kind: "note", text }]);
  }

  private begin(request: ListenerRequest): void {
    this.given++;
    this.worker.send(request);
    this.showActivity("running");
  }

  private show(update: ListenerUpdate): void {
    // An update may have crossed a request on its way.
    const activity = update.given < this.given ? "running" : update.activity;
    const hasAsked = activity === "waiting for input" && this.activity !== activity;
    this.names = update.names ?? this.names;
    this.transcript.add(update.pieces, update.hasGap);
    showStacks(update.stack, update.floats);
    this.prompt.show(update);
    this.showActivity(activity);
    if (this.owesView && activity !== "running") {
      this.owesView = false;
      this.transcript.bringIntoView();
    }
    if (hasAsked) this.prompt.focus();
    setTimeout(() => this.worker.send({ do: "show more" }), REST_MILLISECONDS);
  }

  private showActivity(activity: ListenerUpdate["activity"]): void {
    this.activity = activity;
    this.status.dataset.activity = activity;
    if (this.status.textContent !== STATUS[activity]) this.status.textContent = STATUS[activity];
    // The button is never disabled outright, since that would drop the keyboard's focus.
    this.stopButton.ariaDisabled = String(activity === "idle");
    if (activity === "idle") {
      clearTimeout(this.deadline);
      this.deadline = undefined;
    }
  }

  private newWorker(): Helper<ListenerRequest> {
    return startWorker<ListenerRequest, ListenerUpdate>(
      (update) => this.show(update),
      (cause) => this.note(`The machine has failed: ${cause}`),
    );
  }

  private replaceWorker(): void {
    this.worker.end();
    this.worker = this.newWorker();
    this.given = 0;
    if (this.loading) this.worker.send(this.loading);
    this.showActivity("idle");
  }
}
