import { messageOf } from "../base/failure.ts";
import { KIB } from "../base/units.ts";
import type { Exchange, HttpCall, HttpClient } from "./http.ts";

const MAX_CHUNK_BYTES = 64 * KIB;

/** `fetch` refuses some ports, as a browser does. The request should go by the other client. */
export class PortBlocked extends Error {}

/** Whether `fetch` would send the call as it is, and hand over the bytes as they are stored. */
export function suitsFetch({ method, origin, path, headers, isDocument }: HttpCall): boolean {
  // It decompresses an object that has a Content-Encoding, unless a range is asked for.
  if (method !== "GET" || !(isDocument || headers.range)) return false;
  // It collapses `a/../b`, and escapes some characters that a signed link may have bare.
  return !/\/(\.|%2e){1,2}(\/|\?|$)|[^\w%/.~?&=-]/i.test(path) ||
    URL.parse(origin + path)?.href === origin + path;
}

/** The runtime's own client, which costs nothing to load and speaks HTTP/2. */
export class FetchClient implements HttpClient {
  #pool?: Deno.HttpClient;

  start(call: HttpCall): Exchange {
    return startFetch(call, this.#pool ??= Deno.createHttpClient({}));
  }

  /** This also replaces an HTTP/2 connection, which would be used for ever however silent it is. */
  closeIdle(): void {
    this.close();
  }

  close(): void {
    this.#pool?.close();
    this.#pool = undefined;
  }
}

function startFetch({ origin, path, headers }: HttpCall, client: Deno.HttpClient): Exchange {
  const controller = new AbortController();
  let reader: ReadableStreamBYOBReader | undefined;
  let left = Infinity;
  const init = {
    headers: { ...headers, "accept-encoding": "identity" },
    signal: controller.signal,
    client,
  };
  return {
    head: fetch(origin + path, { ...init, redirect: "manual" }).then((response) => {
      reader = response.body?.getReader({ mode: "byob" });
      left = Number(response.headers.get("content-length") ?? Infinity);
      return {
        status: response.status,
        statusText: response.statusText,
        header: (name) => response.headers.get(name) ?? undefined,
        headers: () => response.headers,
      };
    }, (error) => {
      const cause = messageOf(error instanceof Error && error.cause ? error.cause : error);
      // The message repeats the URL, whose query may be a signature.
      const reason = cause.replace(/^.*?https?:\/\/\S+ (\(.*?\): )?/s, "");
      throw /port \d+ are blocked/.test(cause) ? new PortBlocked(reason) : new Error(reason);
    }),
    async read() {
      // The default reader takes a new 64 KiB for each read, even for the one that finds the end.
      const room = left === 0 ? 1 : left > 0 ? Math.min(left, MAX_CHUNK_BYTES) : MAX_CHUNK_BYTES;
      const next = await reader?.read(new Uint8Array(room));
      if (!next || next.done) return;
      left -= next.value.length;
      return next.value;
    },
    abort: () => controller.abort(),
  };
}
