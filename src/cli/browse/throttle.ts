/** Each report sorts and filters the whole list, so reports are kept this far apart. */
const INTERVAL_MS = 100;

/** Runs a report at once when it is first asked for, and from then on at most once in an interval. */
export class Throttle {
  #timer?: ReturnType<typeof setTimeout>;
  #isDue = false;

  constructor(private readonly report: () => unknown) {}

  /** Asks for a report. */
  request(): void {
    this.#isDue = this.#timer !== undefined;
    if (this.#isDue) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      if (this.#isDue) this.request();
    }, INTERVAL_MS);
    this.report();
  }

  /** Drops the report that is waiting, if there is one. */
  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }
}
