import { Failure, messageOf } from "../base/failure.ts";
import { after } from "../base/timer.ts";
import { NotConnected, startFetch, suitsFetch } from "./fetch_client.ts";
import type { Exchange, HttpCall, ResponseHead } from "./http.ts";
import type { NodeClient } from "./node_client.ts";
import { TransientError } from "./retry.ts";

/** How to reach the network. */
export interface TransportOptions {
  stallMs: number;
  /** Path of the PEM file of authorities to trust in place of the built-in ones. */
  caBundle?: string;
  /** Holds HTTPS_PROXY, HTTP_PROXY and NO_PROXY. */
  env: Record<string, string>;
  log?: (line: string) => void;
}

/** A reply. Its body must be read or dropped. */
export interface Reply extends ResponseHead {
  /** The bytes as they were sent, with a broken connection as a {@link TransientError}. Leaving early aborts it. */
  body: AsyncIterable<Uint8Array>;
  drop(): void;
}

/** The requests are checked for signs of life at least this many times in one stall timeout. */
const MIN_STALL_TICKS = 5;
/** A pending tick keeps the process alive, so none is longer than this. */
const MAX_TICK_MS = 1000;

const UNREACHABLE = new Map([
  ["ECONNREFUSED", "The connection was refused"],
  ["ENOTFOUND", "The host name is unknown"],
  ["EAI_AGAIN", "The host name could not be looked up"],
  ["ENETUNREACH", "There is no route to the network"],
  ["EHOSTUNREACH", "There is no route to the host"],
]);

/** A wait for a reply's headers or for its next bytes. */
interface Wait {
  call: HttpCall;
  ticks: number;
  stop(error: unknown): void;
}

/** Sends requests over kept-alive connections, and gives up on a server that goes silent. */
export class Transport implements Disposable {
  #node?: Promise<NodeClient>;
  #mayFetch: boolean;
  /** Only waiting counts as silence, so a slow reader of ours, as in `cat | less`, is not a stall. */
  #waits = new Set<Wait>();
  #stopTicking?: () => void;
  #watched = new WeakSet<AbortSignal>();

  constructor(private readonly options: TransportOptions) {
    const hasProxy = Object.entries(options.env).some(([name, value]) =>
      value && /^(https?|all)_proxy$/i.test(name)
    );
    this.#mayFetch = !hasProxy;
  }

  /** Resolves at the reply's headers. */
  async send(call: HttpCall): Promise<Reply> {
    const { env, caBundle, log } = this.options;
    const started = log ? performance.now() : 0;
    const report = log && ((outcome: string | number) => {
      const range = call.headers.range ? ` ${call.headers.range}` : "";
      const ms = Math.round(performance.now() - started);
      log(`${call.method} ${call.origin}${call.path}${range} → ${outcome} in ${ms} ms`);
    });
    const needsBundle = caBundle && call.origin.startsWith("https:");
    const node = this.#mayFetch && !needsBundle && suitsFetch(call) ? undefined : await (
      this.#node ??= import("./node_client.ts").then(({ NodeClient }) =>
        new NodeClient(proxySettings(env), caBundle)
      )
    );
    call.signal?.throwIfAborted();
    const exchange = node ? node.start(call) : startFetch(call);
    try {
      const head = await this.#wait(call, exchange, exchange.head);
      report?.(head.status);
      return { ...head, body: this.#body(call, exchange), drop: exchange.abort };
    } catch (error) {
      if (!(error instanceof NotConnected)) {
        report?.(messageOf(error));
        throw error;
      }
      this.#mayFetch = false;
      return this.send(call);
    }
  }

  /** Aborts the requests in flight, and closes the idle connections. */
  [Symbol.dispose](): void {
    for (const wait of this.#waits) {
      wait.stop(new DOMException("The client is closed", "AbortError"));
    }
    this.#stopTicking?.();
    this.#stopTicking = undefined;
    this.#node?.then((client) => client.close(), () => {});
  }

  async *#body(call: HttpCall, exchange: Exchange): AsyncGenerator<Uint8Array> {
    let isOver = false;
    try {
      for (let chunk; (chunk = await this.#wait(call, exchange, exchange.read()));) yield chunk;
      isOver = true;
    } finally {
      if (!isOver) exchange.abort();
    }
  }

  #wait<T>(call: HttpCall, exchange: Exchange, work: Promise<T>): Promise<T> {
    const { signal } = call;
    if (!this.#stopTicking) this.#tick();
    if (signal) this.#watch(signal);
    return new Promise((resolve, reject) => {
      const wait: Wait = {
        call,
        ticks: 0,
        stop: (error) => {
          if (!this.#waits.delete(wait)) return;
          reject(error);
          exchange.abort();
        },
      };
      this.#waits.add(wait);
      work.then(
        (value) => {
          this.#waits.delete(wait);
          resolve(value);
        },
        (error) => wait.stop(networkError(error, call)),
      );
      if (signal?.aborted) wait.stop(signal.reason);
    });
  }

  /** Ticks, and not a deadline, so that time in which we were busy is not held against the server. */
  #tick(): void {
    const { stallMs } = this.options;
    const ticksInTimeout = Math.max(MIN_STALL_TICKS, Math.ceil(stallMs / MAX_TICK_MS));
    this.#stopTicking = after(Math.ceil(stallMs / ticksInTimeout), () => {
      for (const wait of this.#waits) {
        const { timeoutMultiplier = 1, origin } = wait.call;
        if (++wait.ticks <= ticksInTimeout * timeoutMultiplier) continue;
        const reason = `No answer for ${stallMs * timeoutMultiplier / 1000} s`;
        wait.stop(new TransientError("stalled", new URL(origin).host, reason));
      }
      if (this.#waits.size > 0) this.#tick();
      else this.#stopTicking = undefined;
    });
  }

  #watch(signal: AbortSignal): void {
    if (this.#watched.has(signal)) return;
    this.#watched.add(signal);
    signal.addEventListener("abort", () => {
      for (const wait of this.#waits) if (wait.call.signal === signal) wait.stop(signal.reason);
    });
  }
}

/** Up to `max` bytes of a reply as text, and whether that is all of it. */
export async function textOfReply(
  reply: Reply,
  max: number,
  goesOn: (text: string) => boolean = () => true,
): Promise<{ text: string; isWhole: boolean }> {
  // Decoding each chunk at once lets it be freed young, which keeps a long listing's memory low.
  const decoder = new TextDecoder();
  let text = "";
  let length = 0;
  for await (const chunk of reply.body) {
    text += decoder.decode(chunk, { stream: (chunk.at(-1) ?? 0) > 0x7f });
    if ((length += chunk.length) > max || !goesOn(text)) return { text, isWhole: false };
  }
  return { text, isWhole: true };
}

/** The proxy variables, with the `http://` that curl and the AWS CLI let people leave out. */
function proxySettings(env: Record<string, string>): Record<string, string> {
  const settings: Record<string, string> = {};
  for (const name of ["HTTPS_PROXY", "HTTP_PROXY", "NO_PROXY"]) {
    const value = env[name.toLowerCase()] || env[name];
    if (!value) continue;
    const url = value.includes("://") ? value : `http://${value}`;
    if (name !== "NO_PROXY" && !/^https?:$/.test(URL.parse(url)?.protocol ?? "")) {
      throw new Failure("usage", `${name} is not an HTTP proxy's URL`, "Use http://host:port.");
    }
    settings[name] = name === "NO_PROXY" ? value : url;
  }
  return settings;
}

function networkError(error: unknown, { origin }: HttpCall): Error {
  if (error instanceof NotConnected) return error;
  const { host } = new URL(origin);
  const code = error instanceof Error && "code" in error ? String(error.code) : "";
  const message = messageOf(error);
  if (/CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code) || /certificate/i.test(message)) {
    const advice =
      "If a private authority signed it, set AWS_CA_BUNDLE to that authority's PEM file.";
    return new Failure(
      "network",
      `Cannot trust the certificate of ${host}`,
      `${message}. ${advice}`,
    );
  }
  const unreachable = UNREACHABLE.get(code) ?? (code === "ERR_PROXY_TUNNEL" ? message : undefined);
  if (unreachable) return new TransientError("unreachable", host, unreachable);
  return new TransientError("broken", host, `The connection broke: ${message}`);
}
