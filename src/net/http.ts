/** One HTTP request. */
export interface HttpCall {
  method: string;
  /** `http://host:port` or `https://host`. */
  origin: string;
  /** Path and query, sent exactly as given. */
  path: string;
  headers: Record<string, string>;
  /** Gives the headers with a signature. It is called as the request leaves, which may be much later. */
  sign?(): Promise<Record<string, string>>;
  body?: string | Uint8Array;
  /** Multiplies the time for which the reply's body may stall. */
  timeoutMultiplier?: number;
  signal?: AbortSignal;
  /** How many such requests may be open to the host at once, where that is fewer than usual. */
  maxOpen?: number;
  /** Keeps the query out of the log, where it may hold a secret of any name. */
  hidesQuery?: boolean;
  /** Set where the reply is not an object, so that its bytes need not be the stored ones. */
  isDocument?: boolean;
}

/** A reply whose headers have come. */
export interface ResponseHead {
  status: number;
  statusText: string;
  /** A header by its lower-case name. */
  header(name: string): string | undefined;
  /** Each `Set-Cookie` is a pair of its own. */
  headers(): Iterable<[string, string]>;
}

/** A request under way, on one of the HTTP clients. */
export interface Exchange {
  head: Promise<ResponseHead>;
  /** The body's next bytes, or undefined at its end. */
  read(): Promise<Uint8Array | undefined>;
  abort(): void;
}

/** One of the two HTTP clients. */
export interface HttpClient {
  start(call: HttpCall): Exchange;
  /** Closes the idle connections, so that later requests get new ones. */
  closeIdle(): void;
  close(): void;
}
