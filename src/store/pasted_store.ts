import { Failure } from "../base/failure.ts";
import type { Location } from "./location.ts";
import type {
  GetReply,
  GetRequest,
  ObjectInfo,
  ObjectLink,
  Page,
  PageRequest,
  Store,
} from "./store.ts";

/**
 * The bucket behind a pasted URL. Where that will not give the object, as when the credentials are
 * for another store, the URL itself still may, with no credentials.
 */
export class PastedStore implements Store {
  readonly canList = true;
  readonly hasPrefixes = true;
  readonly hasVersions = true;
  readonly hasStorageClasses = true;
  readonly canSeek: boolean;
  readonly isOrdered?: boolean;
  readonly requesterPays: boolean;
  #isPlain = false;

  /** `isSameHost` says that the URL leads where the bucket does, so that "not found" is final. */
  constructor(
    private readonly bucket: Store,
    private readonly web: Store,
    private readonly isSameHost: boolean,
  ) {
    this.canSeek = bucket.canSeek;
    this.isOrdered = bucket.isOrdered;
    this.requesterPays = bucket.requesterPays;
  }

  get(object: Location, request: GetRequest): Promise<GetReply> {
    return this.#either(object, (store, location) => store.get(location, request));
  }

  allowBurst(requests: number): void {
    this.bucket.allowBurst?.(requests);
  }

  needsHandshake(object: Location): boolean {
    return this.bucket.needsHandshake?.(object) ?? false;
  }

  stat(object: Location, signal?: AbortSignal): Promise<ObjectInfo> {
    return this.#either(object, (store, location) => store.stat(location, signal));
  }

  list(request: PageRequest): Promise<Page> {
    return this.bucket.list(request);
  }

  prepare(): Promise<void> {
    return this.bucket.prepare?.() ?? Promise.resolve();
  }

  link(object: Location, seconds: number, signal?: AbortSignal): Promise<ObjectLink> {
    return this.bucket.link?.(object, seconds, signal) ??
      Promise.reject(new Error("A bucket makes links"));
  }

  async #either<T>(
    object: Location,
    ask: (store: Store, location: Location) => Promise<T>,
  ): Promise<T> {
    if (object.url?.key !== object.key) return ask(this.bucket, object);
    const plain: Location = { scheme: "link", bucket: "", key: object.url.text };
    if (this.#isPlain) return ask(this.web, plain);
    try {
      return await ask(this.bucket, object);
    } catch (error) {
      const isFinal = error instanceof Failure &&
        (error.kind === "changed" ||
          (this.isSameHost && error.kind !== "denied" && error.kind !== "refused"));
      if (isFinal || (this.isSameHost && !(error instanceof Failure))) throw error;
      const answer = await ask(this.web, plain).catch(() => Promise.reject(error));
      this.#isPlain = true;
      return answer;
    }
  }
}
