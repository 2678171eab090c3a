import { bytewiseText } from "../base/bytes.ts";
import { percentDecoded } from "../base/escapes.ts";
import { Failure, notFound } from "../base/failure.ts";
import { isTransientStatus, retrying } from "../net/retry.ts";
import { type Reply, textOfReply, type Transport } from "../net/transport.ts";
import { infoOfHeaders, NO_BYTES, rangeHeader, replyOf } from "../store/headers.ts";
import { labelOf, type Location } from "../store/location.ts";
import { objectChanged } from "../store/object_reader.ts";
import {
  type GetReply,
  type GetRequest,
  NO_INFO,
  type ObjectInfo,
  type Store,
} from "../store/store.ts";

const MAX_REDIRECTS = 5;

/** Objects behind http(s) URLs, such as pre-signed links. */
export class HttpStore implements Store {
  readonly canList = false;
  readonly canSeek = false;
  readonly requesterPays = false;

  /** A URL's password goes only to a server that has asked for it, since S3 refuses such a header. */
  readonly #asking = new Set<string>();
  #hasSent = false;

  constructor(private readonly transport: Transport) {}

  needsHandshake({ key }: Location): boolean {
    return !this.#hasSent && /^https:/i.test(key);
  }

  async get(object: Location, request: GetRequest): Promise<GetReply> {
    this.#hasSent = true;
    const reply = await this.#send(object, request);
    if (reply.status === 416) {
      reply.drop();
      return NO_BYTES;
    }
    return replyOf(reply);
  }

  async stat(object: Location, signal?: AbortSignal): Promise<ObjectInfo> {
    // A link is signed for GET alone, so HEAD would be refused.
    const range = { start: 0, end: 1 };
    const reply = await retrying(
      (timeoutMultiplier) => this.#send(object, { range, timeoutMultiplier, signal }),
      signal,
    );
    reply.drop();
    if (reply.status === 416) return { ...NO_INFO, size_bytes: 0 };
    return infoOfHeaders(reply);
  }

  publicUrl({ key }: Location): string | undefined {
    return new URL(key).password ? undefined : key;
  }

  list(): Promise<never> {
    const advice = "URLs work with peek, stat and cat. To list a bucket, use s3://bucket/.";
    return Promise.reject(new Failure("usage", "An http(s) URL cannot be listed", advice));
  }

  async #send(object: Location, request: GetRequest): Promise<Reply> {
    const { ifMatch, timeoutMultiplier, signal } = request;
    const range = rangeHeader(request.range);
    const headers = {
      "user-agent": "s3peek",
      ...range && { range },
      ...ifMatch && { "if-match": ifMatch },
    };
    const typed = new URL(object.key);
    let url = object.key;
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const { origin, host } = new URL(url);
      const login = origin === typed.origin ? basicLogin(typed) : undefined;
      const authorization = this.#asking.has(origin) ? login : undefined;
      const sent = { ...headers, ...authorization && { authorization } };
      const call = {
        method: "GET",
        origin,
        path: rawPath(url),
        headers: sent,
        timeoutMultiplier,
        signal,
      };
      const reply = await this.transport.send(call);
      const { status } = reply;
      const location = reply.header("location");
      if (status < 300 || status === 416) return reply;
      if (status === 401 && login && !authorization) {
        this.#asking.add(origin);
        reply.drop();
        continue;
      }
      const next = status < 400 && location && URL.parse(location, url);
      if (!next || !next.protocol.startsWith("http")) throw await errorOf(reply, object, host);
      reply.drop();
      url = next.href;
    }
    throw new Failure(
      "refused",
      `Too many redirects: ${labelOf(object)}`,
      "The server redirects in a circle.",
    );
  }
}

function basicLogin({ username, password }: URL): string | undefined {
  if (!username && !password) return;
  const login = percentDecoded(`${username}:${password}`);
  return `Basic ${btoa(bytewiseText(new TextEncoder().encode(login)))}`;
}

/** The path and query as typed, since tidying them would break a signature. */
function rawPath(url: string): string {
  const path = url.replace(/^[^/]*\/\/[^/?#]*\/?/, "/").replace(/#.*/s, "");
  return path.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent);
}

async function errorOf(reply: Reply, object: Location, host: string): Promise<Error> {
  const { status } = reply;
  const { text: start } = await textOfReply(reply, 4096);
  const message = /<Message>([^<]{1,300})/.exec(start)?.[1] ?? reply.statusText;
  const answer = `${host} answered ${status}: ${message?.replace(/\.$/, "")}`;
  if (isTransientStatus(status)) return reply.tryAgain(answer);
  if (status === 412) return objectChanged(object);
  if (status === 404) return notFound(labelOf(object), `${answer}.`);
  const advice = /expired/i.test(start)
    ? "The link has expired: ask for a new one."
    : "A link works only whole and unchanged: put it in quotes, or ask for a new one.";
  return new Failure("refused", `The server refused ${labelOf(object)}`, `${answer}. ${advice}`);
}
