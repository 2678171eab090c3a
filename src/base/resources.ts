/** Holds what readers share between calls, such as a worker, until its owner is closed. */
export class Resources implements Disposable {
  readonly #held = new Map<unknown, Disposable>();

  /** A resource that would keep the process alive lets go after `idleMs` without work. */
  constructor(readonly idleMs: number = Infinity) {}

  /** The one instance of a class, which is created on first use. */
  get<T extends Disposable>(Resource: new (resources: Resources) => T): T {
    if (!this.#held.has(Resource)) this.#held.set(Resource, new Resource(this));
    return this.#held.get(Resource) as T;
  }

  [Symbol.dispose](): void {
    for (const resource of this.#held.values()) resource[Symbol.dispose]();
  }
}
