// What a visitor can do and see in one tab, in any browser.

export class Visitor {
  /** Long enough for a busy machine. $PATIENCE, in seconds, makes a broken page fail sooner. */
  static PATIENCE_MILLISECONDS = Number(process.env.PATIENCE ?? 180) * 1000;

  /** `faults` gathers the page's errors, and its requests for anything outside the site. */
  static async arrive(profile, address, { viewport, faults = [] }) {
    const page = await profile.newPage();
    const home = new URL(".", address).href;
    page.setDefaultTimeout(Visitor.PATIENCE_MILLISECONDS);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("request", (request) => {
      const isOwn = [home, "blob:", "data:"].some((start) => request.url().startsWith(start));
      if (!isOwn) faults.push(`a request for ${request.url()}`);
    });
    if (viewport) await page.setViewport(viewport);
    await page.goto(address);
    return Object.assign(new Visitor(), { page, profile, faults, home: address.split("#")[0] });
  }

  openTab(fragment = "") {
    return Visitor.arrive(this.profile, this.home + fragment, { faults: this.faults });
  }

  leave() {
    return this.profile.close();
  }

  // Seeing

  text(selector) {
    return this.page.$eval(selector, ({ textContent }) => textContent);
  }

  texts(selector) {
    return this.page.$$eval(selector, (all) => all.map(({ textContent }) => textContent));
  }

  isShown(selector) {
    return this.page.$eval(selector, (found) => found.checkVisibility());
  }

  /** Waits until some element has a text that matches. */
  async sees(selector, pattern = /(?:)/) {
    const holds = (selector, source) =>
      [...document.querySelectorAll(selector)].some((it) => RegExp(source).test(it.textContent));
    await this.page.waitForFunction(holds, { polling: 30 }, selector, pattern.source);
  }

  address() {
    return this.page.evaluate(() => location.href);
  }

  dialect() {
    return this.text("#dialects :checked + span");
  }

  async program() {
    return (await this.texts("#program .cm-line")).join("\n");
  }

  stack() {
    return this.texts("#stack .cell");
  }

  // Doing

  click(selector) {
    return this.page.click(selector);
  }

  /** Presses keys together, as in `Control+Enter`. */
  async press(combination) {
    const keys = combination.split("+");
    for (const key of keys) await this.page.keyboard.down(key);
    for (const key of keys.reverse()) await this.page.keyboard.up(key);
  }

  type(text) {
    return this.page.keyboard.type(text);
  }

  /** An editor takes the text from the event. A plain field leaves pasting to the browser. */
  paste(text) {
    return this.page.evaluate((text) => {
      const event = new Event("paste", { bubbles: true, cancelable: true });
      event.clipboardData = { getData: () => text };
      const isLeft = document.activeElement.dispatchEvent(event);
      if (isLeft) document.execCommand("insertText", false, text);
    }, text);
  }

  async write(text, editor = "#program") {
    await this.page.focus(`${editor} .cm-content`);
    await this.press("Control+a");
    await this.paste(text);
  }

  /** Picks the option of a list whose text starts so. */
  async pick(list, start) {
    const value = await this.page.$$eval(
      `${list} option`,
      (options, start) => options.find(({ text }) => text.startsWith(start))?.value,
      start,
    );
    if (value === undefined) throw new Error(`${list} has no ${start}`);
    await this.page.select(list, value);
  }

  chooseDialect(name) {
    return this.click(`#dialects span::-p-text(${name})`);
  }

  /** Does something that changes the address after its `#`, and waits until the page has seen it. */
  navigate(how, fragment) {
    return this.page.evaluate(
      (how, fragment) =>
        new Promise((resolve) => {
          addEventListener("hashchange", () => resolve(), { once: true });
          if (how === "back") history.back();
          else location.hash = fragment;
        }),
      how,
      fragment,
    );
  }

  whenListener(activity) {
    return this.sees(`#activity[data-activity="${activity}"]`);
  }

  /** Presses Run, and gives the transcript once the program has ended. */
  async run(until = "idle") {
    await this.click("#run");
    await this.whenListener(until);
    return this.text("#pieces");
  }

  async enter(lines, until = "idle") {
    await this.page.focus("#line");
    await this.paste(lines);
    await this.press("Enter");
    await this.whenListener(until);
  }

  async showRebuild() {
    await this.click("#rebuild-link");
    await this.sees("#map path");
  }

  async verdict() {
    await this.sees("#verdict:not(.plain)");
    return this.text("#verdict");
  }

  async rebuild() {
    await this.click("#rebuild");
    return this.verdict();
  }

  /** Clicks a link to a source, and gives the file and the line that the editor then selects. */
  async follow(selector) {
    await this.click(selector);
    return this.selection();
  }

  async selection() {
    const selected = () => document.activeElement.matches(".cm-content") && `${getSelection()}`;
    const line = await (await this.page.waitForFunction(selected, { polling: 30 })).jsonValue();
    return { file: await this.page.$eval("#files", ({ value }) => value), line };
  }
}
