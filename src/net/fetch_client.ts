import { messageOf } from "../base/failure.ts";
import { KIB } from "../base/units.ts";
import type { Exchange, HttpCall } from "./http.ts";

const MAX_CHUNK_BYTES = 64 * KIB;

/** `fetch` could not connect. It hides why, so the request should go again by the other client. */
export class NotConnected extends Error {}

/** Whether `fetch` would send the call as it is, and hand over the bytes as they are stored. */
export function suitsFetch({ method, origin, path, headers, isDocument }: HttpCall): boolean {
  // It decompresses an object that has a Content-Encoding, unless a range is asked for.
  if (method !== "GET" || !(isDocument || headers.range)) return false;
  // It collapses `a/../b`, and escapes some characters that a signed link may have bare.
  return !/\/(\.|%2e){1,2}(\/|\?|$)|[^\w%/.~?&=-]/i.test(path) ||
    URL.parse(origin + path)?.href === origin + path;
}

/** Starts a request on the runtime's own client, which costs nothing to load. */
export function startFetch({ origin, path, headers }: HttpCall): Exchange {
  const controller = new AbortController();
  let reader: ReadableStreamBYOBReader | undefined;
  let left = Infinity;
  const init = {
    headers: { ...headers, "accept-encoding": "identity" },
    signal: controller.signal,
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
      throw /\(Connect\)|blocked/.test(cause) ? new NotConnected(reason) : new Error(reason);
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
