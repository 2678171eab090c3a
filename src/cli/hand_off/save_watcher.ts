/**
 * Says how much of some downloads is on the disk. Another program writes them, so their files are watched.
 * @module
 */
import { setTimeout as sleep } from "node:timers/promises";
import { mapInOrder } from "../../base/streams.ts";
import type { Session } from "../../client/session.ts";
import type { Location } from "../../store/location.ts";
import { progressText } from "../render/progress.ts";

const EVERY_MS = 250;
const SIZES_AT_ONCE = 8;

/** Watches the downloads of one hand-off, from the first that starts until it is disposed of. */
export class SaveWatcher implements Disposable {
  readonly #paths: string[] = [];
  readonly #ended = new AbortController();
  readonly #signal: AbortSignal;
  #total?: number;

  constructor(
    private readonly session: Session,
    private readonly objects: Location[],
    signal: AbortSignal,
    private readonly onProgress: (text: string) => void,
  ) {
    this.#signal = AbortSignal.any([signal, this.#ended.signal]);
  }

  /** A download to this path has started. */
  add(path: string): void {
    if (this.#paths.push(path) === 1) this.#watch().catch(() => {});
  }

  [Symbol.dispose](): void {
    this.#ended.abort();
  }

  async #watch(): Promise<void> {
    const [began, signal] = [performance.now(), this.#signal];
    // A download that ends sooner costs no request for its size.
    await sleep(EVERY_MS, undefined, { signal });
    this.#findTotal().catch(() => {});
    for (;; await sleep(EVERY_MS, undefined, { signal })) {
      const sizes = this.#paths.map((path) => Deno.stat(path).then(({ size }) => size, () => 0));
      const done = (await Promise.all(sizes)).reduce((sum, size) => sum + size, 0);
      signal.throwIfAborted();
      const progress = { verb: "Saved", unit: "byte", done, total: this.#total };
      this.onProgress(progressText(progress, performance.now() - began));
    }
  }

  /** Without it, the progress only lacks its bar. */
  async #findTotal(): Promise<void> {
    const head = (object: Location) => this.session.head(object, this.#signal);
    let total = 0;
    for await (const { size_bytes } of mapInOrder(this.objects, SIZES_AT_ONCE, head)) {
      total += size_bytes ?? NaN;
    }
    this.#total = total || undefined;
  }
}
