// The page's session: runs programs and typed lines, a little at a time so that it can be stopped.

import { causeOf, type Task, type Wait, type World } from "../devices/world.ts";
import { cellsOf, parseImage } from "../machine/image.ts";
import { encode } from "../machine/text.ts";
import type { Dialect } from "../session/dialects.ts";
import { hasFence } from "../session/fences.ts";
import { headersOf } from "../session/headers.ts";
import { type Outcome, Session } from "../session/session.ts";
import type { Source } from "../session/source.ts";
import type { ListenerRequest, ListenerUpdate } from "./messages.ts";
import { Outbox } from "./outbox.ts";
import { PageFiles, WORLD_NAME } from "./world.ts";

/** How long a program runs before requests are looked at. */
const SLICE_MILLISECONDS = 40;
const LONGEST_TIMER = 2 ** 31 - 1;

export class Listener {
  private readonly post: (update: ListenerUpdate) => void;
  private readonly outbox = new Outbox();
  private readonly world: World;
  private loaded: { image: Uint8Array; dialect: Dialect } | undefined;
  private session: Session | undefined;
  private task: Task<Outcome> | undefined;
  private isWaitingForInput = false;
  /** Lines that were entered while the program was busy. */
  private typedAhead: string[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;
  private isPageReady = true;
  private given = 0;
  /** The names that the page knows of, as one text. */
  private namesSent = "";

  constructor(post: (update: ListenerUpdate) => void) {
    this.post = post;
    const print = (byte: number) => this.outbox.print(byte);
    this.world = {
      name: WORLD_NAME,
      files: new PageFiles(print),
      arguments: [],
      environment: {},
      print,
      report: (report) => this.outbox.add({ kind: "report", report }),
    };
  }

  handle(request: ListenerRequest): void {
    switch (request.do) {
      case "load":
        this.loaded = request;
        this.dropSession();
        this.update();
        break;
      case "run":
        this.given++;
        this.dropSession();
        this.start(this.runProgram(request.name, request.text));
        break;
      case "enter":
        this.given++;
        this.typedAhead.push(request.line);
        this.useTypedLine();
        break;
      case "end input":
        if (this.isWaitingForInput) this.advance(new Uint8Array());
        break;
      case "stop":
        this.stop();
        break;
      case "show more":
        this.isPageReady = true;
        break;
    }
  }

  /** A text that has no fence is taken as code throughout. */
  private *runProgram(name: string, text: string): Task<Outcome> {
    const session = this.currentSession();
    const kind = session.dialect.isFenced && hasFence(text) ? "fenced" : "plain";
    const outcome = yield* session.run({ name, bytes: encode(text), kind, goesOn: true });
    session.warnOfOpenDefinition(name);
    return outcome;
  }

  private *runLine(line: string): Task<Outcome> {
    const source: Source = { name: "", bytes: encode(`${line}\n`), kind: "typed" };
    return yield* this.currentSession().run(source);
  }

  private currentSession(): Session {
    if (!this.loaded) throw new Error("no image has been loaded");
    this.session ??= new Session(parseImage(this.loaded.image), this.loaded.dialect, this.world);
    return this.session;
  }

  private useTypedLine(): void {
    const line = this.task && !this.isWaitingForInput ? undefined : this.typedAhead.shift();
    if (line === undefined) {
      this.update();
      return;
    }
    this.outbox.add({ kind: "typed", text: line });
    if (this.task) this.advance(encode(`${line}\n`));
    else this.start(this.runLine(line));
  }

  private start(task: Task<Outcome>): void {
    this.task = task;
    this.advance();
  }

  /** Runs the task for a slice of time, or until it ends or has to wait. */
  private advance(input?: Uint8Array): void {
    if (!this.task) return;
    this.isWaitingForInput = false;
    const deadline = performance.now() + SLICE_MILLISECONDS;
    let step: IteratorResult<Wait, Outcome>;
    try {
      step = this.task.next(input);
      while (!step.done && step.value.for === "turn" && performance.now() < deadline) {
        step = this.task.next();
      }
    } catch (error) {
      this.world.report({ severity: "error", place: { file: "" }, text: causeOf(error) });
      this.dropSession();
      step = { done: true, value: { how: "failed" } };
    }
    if (step.done) this.end(step.value);
    else this.wait(step.value);
  }

  private wait(wait: Wait): void {
    if (wait.for === "input") {
      this.isWaitingForInput = true;
      this.useTypedLine();
      return;
    }
    const milliseconds = wait.for === "time" ? wait.seconds * 1000 : 0;
    if (this.isPageReady || milliseconds > 0) this.update();
    this.timer = setTimeout(() => this.advance(), Math.min(milliseconds, LONGEST_TIMER));
  }

  private end(outcome: Outcome): void {
    this.task = undefined;
    this.outbox.endOutput();
    if (outcome.how === "exited") {
      this.outbox.add({ kind: "note", text: `The program ended with status ${outcome.status}.` });
    }
    this.useTypedLine();
  }

  /** The program's definitions are kept. */
  private stop(): void {
    if (this.task) {
      this.dropTask();
      this.session?.recover();
      this.outbox.add({ kind: "note", text: "Stopped." });
    }
    this.update();
  }

  private dropTask(): void {
    clearTimeout(this.timer);
    this.outbox.endOutput();
    this.task = undefined;
    this.isWaitingForInput = false;
    this.typedAhead = [];
  }

  private dropSession(): void {
    this.dropTask();
    this.session = undefined;
  }

  private update(): void {
    const busy = this.isWaitingForInput ? "waiting for input" : "running";
    this.isPageReady = false;
    this.post({
      activity: this.task ? busy : "idle",
      given: this.given,
      ...this.outbox.take(),
      stack: this.session?.machine.data.values() ?? [],
      floats: [...(this.session?.floatStacks.main.values ?? [])],
      isCompiling: this.session?.isCompiling ?? false,
      names: this.newNames(),
    });
  }

  private newNames(): string[] | undefined {
    if (!this.loaded) return undefined;
    const memory = this.session?.machine.memory ?? cellsOf(this.loaded.image);
    const names = headersOf(memory, this.loaded.dialect)
      .visible()
      .map(({ name }) => name);
    const text = names.join(" ");
    if (text === this.namesSent) return undefined;
    this.namesSent = text;
    return names;
  }
}
