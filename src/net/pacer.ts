const REQUESTS_PER_TURN = 16;

/**
 * Requests leave only when the event loop turns. Signing and starting 128 takes about as long as a
 * round trip, so this lets it turn after every few, and the first need not wait for the last.
 */
export class Pacer {
  #started = 0;
  #pause?: Promise<void>;

  /** Returns when one more request may begin. */
  async turn(): Promise<void> {
    while (this.#pause) await this.#pause;
    if (++this.#started % REQUESTS_PER_TURN > 0) return;
    this.#pause = new Promise((resolve) =>
      setTimeout(() => {
        this.#pause = undefined;
        resolve();
      })
    );
  }
}
