/** One HTTP request. */
export interface HttpCall {
  method: string;
  /** `http://host:port` or `https://host`. */
  origin: string;
  /** Path and query, sent exactly as given. */
  path: string;
  headers: Record<string, string>;
  body?: string | Uint8Array;
  /** Multiplies the stall timeout. */
  timeoutMultiplier?: number;
  signal?: AbortSignal;
  /** Set where the reply is not an object, so that its bytes need not be the stored ones. */
  isDocument?: boolean;
}

/** A reply whose headers have come. */
export interface ResponseHead {
  status: number;
  statusText: string;
  /** A header by its lower-case name. */
  header(name: string): string | undefined;
  headers(): Iterable<[string, string]>;
}

/** A request under way, on one of the HTTP clients. */
export interface Exchange {
  head: Promise<ResponseHead>;
  /** The body's next bytes, or undefined at its end. */
  read(): Promise<Uint8Array | undefined>;
  abort(): void;
}
