import type { IncomingMessage, ServerResponse } from "node:http";
import { Bucket, type BucketRules } from "./bucket.ts";
import { contentOf } from "./content.ts";
import { listen, type Listening } from "./listen.ts";
import { type Reply, replyTo, type S3Request } from "./s3_replies.ts";
import type { Quirks } from "./s3_xml.ts";

/** What can happen in place of the right reply. The last three come after half of the body. */
export type Fault = Reply | "reset" | "silence" | "short body" | "stalled body" | "trickle";

/** A request that the server has seen. */
export interface Logged extends S3Request {
  /** The path and query, as they were sent. */
  url?: string;
  /** The client's port, which tells connections apart. */
  port?: number;
  /** Bytes of body sent. */
  bytes: number;
  startedAt: number;
  /** Set when the reply is over, or the client has hung up. */
  endedAt?: number;
}

const CHUNK = 256 * 1024;
const TRICKLE_MS = 50;

/** A small S3 on loopback, with a request log, latency and faults. */
export class S3Server implements AsyncDisposable {
  log: Logged[] = [];
  latencyMs = 0;
  quirks: Quirks = {};
  /** Sees each request first, and may wait or answer in the server's place. */
  intercept?: (request: S3Request) => Fault | undefined | void | Promise<Fault | undefined | void>;
  #buckets = new Map<string, Bucket>();
  #listening?: Listening;

  /** Starts a server with no buckets. */
  static async start(tls?: { cert: string; key: string }): Promise<S3Server> {
    const server = new S3Server();
    server.#listening = await listen((request, response) => server.#serve(request, response), tls);
    return server;
  }

  get url(): string {
    return this.#listening?.url ?? "";
  }

  /** The bytes of body sent for the requests in the log. */
  get bytesSent(): number {
    return this.log.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  /** The bucket of this name, which is made if it is new. */
  bucket(name: string, rules?: BucketRules): Bucket {
    const bucket = this.#buckets.get(name) ?? new Bucket({});
    bucket.rules = rules ?? bucket.rules;
    this.#buckets.set(name, bucket);
    return bucket;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#listening?.[Symbol.asyncDispose]();
  }

  async #serve(incoming: IncomingMessage, response: ServerResponse): Promise<void> {
    const request: Logged = {
      ...parse(incoming),
      url: incoming.url,
      port: incoming.socket.remotePort,
      bytes: 0,
      startedAt: performance.now(),
    };
    this.log.push(request);
    let wake = () => {};
    response.on("drain", () => wake()).on("close", () => {
      request.endedAt = performance.now();
      wake();
    });
    if (this.latencyMs > 0) await new Promise((resolve) => setTimeout(resolve, this.latencyMs));
    const fault = await this.intercept?.(request);
    if (fault === "silence") return;
    if (fault === "reset") return void response.destroy();
    const reply = typeof fault === "object" ? fault : replyTo(request, this.#buckets, this.quirks);
    const { size, read } = contentOf(reply.body ?? "");
    response.writeHead(reply.status, { ...reply.headers, "content-length": size });
    if (request.method === "HEAD") return void response.end();
    const end = typeof fault === "string" ? Math.floor(size / 2) : size;
    while (request.bytes < end && !request.endedAt) {
      const chunk = read(request.bytes, Math.min(request.bytes + CHUNK, end));
      request.bytes += chunk.length;
      if (!response.write(chunk) && request.bytes < end) {
        await new Promise<void>((resolve) => wake = resolve);
      }
    }
    while (fault === "trickle" && request.bytes < size && !request.endedAt) {
      response.write(read(request.bytes, ++request.bytes));
      await new Promise((resolve) => setTimeout(resolve, TRICKLE_MS));
    }
    if (fault === "short body") response.socket?.end();
    else if (fault !== "stalled body") response.end();
  }
}

/** By hand, since `URL` would collapse a key such as `a/../b`. As a proxy, it hosts `BUCKET.store.test`. */
function parse({ method = "", url = "", headers }: IncomingMessage): S3Request {
  const hosted = /^(.+)\.store\.test\b/.exec(headers.host ?? "")?.[1];
  const path = (hosted ? `/${hosted}` : "") + url.replace(/^https?:\/\/[^/]+/, "");
  const [, bucket = "", key = "", search] = /^\/([^/?]*)\/?([^?]*)\??(.*)$/s.exec(path) ?? [];
  const query = new URLSearchParams(search);
  const credential = /Credential=([^,]+)/.exec(headers.authorization ?? "")?.[1] ??
    query.get("X-Amz-Credential");
  const [accessKey, , region] = credential?.split("/") ?? [];
  return {
    method,
    bucket: decodeURIComponent(bucket),
    key: decodeURIComponent(key),
    query,
    headers,
    accessKey,
    region,
  };
}
