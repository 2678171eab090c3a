import type { Config } from "../config/mod.ts";
import type { HttpCall } from "../net/http.ts";
import type { Reply, Transport } from "../net/transport.ts";
import type { Reporter, Route } from "../store/store.ts";
import type { Cookies } from "./cookies.ts";
import { loginNeeded, tooManyRedirects } from "./errors.ts";
import { type Login, Logins } from "./logins.ts";

/** What a {@link WebClient} is told. */
export interface WebOptions {
  config: Config;
  warn: Reporter["warn"];
}

/** One GET, apart from its URL. */
export interface WebCall
  extends Pick<HttpCall, "headers" | "timeoutMultiplier" | "signal" | "isDocument"> {
  /** What messages call the URL. */
  label: string;
  route?: Route;
  /** How many requests may be open to a host whose table does not say, if the user has chosen. */
  concurrency?: number;
}

/** What a store needs of a {@link WebClient}. */
export type WebSender = Pick<WebClient, "hasSent" | "send">;

/** The reply at the end of a URL's redirects. */
export interface Arrival {
  reply: Reply;
  route: Route;
  /** Whether the request had a login or a cookie, which the reply's text could repeat. */
  hadSecret: boolean;
}

/** As many as a web browser opens to one host. */
const POLITE_REQUESTS = 6;
const MAX_REDIRECTS = 20;
const SIGNED_QUERY = /[?&](X-(Amz|Goog)-Signature|Signature|sig)=/i;

/** Sends GETs to web servers, with the redirects, logins and cookies that they need. */
export class WebClient {
  hasSent = false;
  readonly #logins: Logins;
  #cookies?: Promise<Cookies>;
  /** Origins that have asked for a login with a 401. */
  readonly #asking = new Set<string>();
  /** The first visit to a login host, by the origin that sent us there. */
  readonly #firstLogins = new Map<string, { ended: Promise<void>; isOver: boolean }>();
  /** Login pages that turned the password down. More tries could lock the account. */
  readonly #refusing = new Set<string>();

  constructor(private readonly transport: Transport, private readonly options: WebOptions) {
    this.#logins = new Logins(options.config, options.warn);
  }

  /** This client with a limit of one call's own. The logins and the cookies are still shared. */
  limitedTo(concurrency: number | undefined): WebSender {
    const hasSent = () => this.hasSent;
    return {
      get hasSent() {
        return hasSent();
      },
      send: (url, call) => this.send(url, { ...call, concurrency }),
    };
  }

  /** Tries a URL once. A 401 is thrown, and any other reply is the caller's to read or drop. */
  async send(url: string, call: WebCall): Promise<Arrival> {
    this.hasSent = true;
    const { route } = call;
    if (route && route.url !== url) {
      const arrival = await this.#follow(url, route, call);
      // A signed URL that a redirect gave may have run out since.
      if (![400, 401, 403, 404, 410].includes(arrival.reply.status)) return arrival;
      arrival.reply.drop();
    }
    const arrival = await this.#follow(url, { url, isDowngraded: false }, call);
    if (arrival.reply.status !== 401) return arrival;
    arrival.reply.drop();
    throw this.#loginNeeded(new URL(url), arrival.route, call);
  }

  async #follow(typedUrl: string, start: Route, call: WebCall): Promise<Arrival> {
    const typed = new URL(typedUrl);
    // A request that set out before the first login was over has not had its cookie.
    let isEarly = !this.#firstLogins.get(typed.origin)?.isOver;
    using ending = new DisposableStack();
    let route = start;
    let hasSeenTls = typed.protocol === "https:" || start.isDowngraded;
    for (let hop = 0; hop <= MAX_REDIRECTS; hop++) {
      const address = new URL(route.url);
      const login = route.isDowngraded ? undefined : this.#logins.for(address, typed);
      const isLoginHost = login?.kind === "netrc" && address.origin !== typed.origin;
      const page = address.origin + address.pathname;
      if (isLoginHost && isEarly) {
        isEarly = false;
        if (await this.#awaitFirstLogin(typed.origin, ending)) {
          route = start;
          continue;
        }
      }
      if (isLoginHost && this.#refusing.has(page)) throw this.#loginNeeded(typed, route, call);
      const sent = login && this.#sendsAtOnce(login, address) ? login : undefined;
      const arrival = await this.#sendOne(route, sent, call, route.url !== typedUrl);
      const { reply } = arrival;
      const location = reply.status >= 300 && reply.status < 400 && reply.header("location");
      const next = location && URL.parse(location, route.url);
      if (next && /^https?:$/.test(next.protocol)) {
        hasSeenTls ||= address.protocol === "https:";
        route = { url: next.href, isDowngraded: hasSeenTls && next.protocol === "http:" };
      } else if (reply.status === 401 && login && !sent) this.#asking.add(address.origin);
      else {
        if (reply.status === 401 && isLoginHost) this.#refusing.add(page);
        return arrival;
      }
      reply.drop();
    }
    throw tooManyRedirects(call.label);
  }

  /** One request logs in for all. Gives false to that one, whose `ending` lets the others go on. */
  #awaitFirstLogin(origin: string, ending: DisposableStack): Promise<true> | false {
    const other = this.#firstLogins.get(origin);
    if (other) return other.ended.then(() => true);
    const { promise, resolve } = Promise.withResolvers<void>();
    const own = { ended: promise, isOver: false };
    this.#firstLogins.set(origin, own);
    ending.defer(() => {
      own.isOver = true;
      resolve();
    });
    return false;
  }

  /** S3 refuses a login beside a signature, and a URL with a password may well be for S3. */
  #sendsAtOnce({ kind }: Login, { origin, search }: URL): boolean {
    return this.#asking.has(origin) || (kind !== "url" && !SIGNED_QUERY.test(search));
  }

  async #sendOne(
    route: Route,
    login: Login | undefined,
    { headers: own, timeoutMultiplier, signal, isDocument, concurrency }: WebCall,
    isRedirected: boolean,
  ): Promise<Arrival> {
    const address = new URL(route.url);
    const headers = {
      "user-agent": "s3peek",
      ...own,
      ...login && { authorization: login.authorization },
    };
    let hadSecret = login !== undefined;
    const reply = await this.transport.send({
      method: "GET",
      origin: address.origin,
      path: rawPath(route.url),
      headers,
      // A cookie may come while the request waits for its turn.
      sign: async () => {
        const cookie = (await this.#cookies)?.headerFor(address.href);
        hadSecret ||= Boolean(cookie);
        return { ...headers, ...cookie && { cookie } };
      },
      maxOpen: this.#maxOpenTo(address, concurrency),
      hidesQuery: isRedirected,
      timeoutMultiplier,
      signal,
      isDocument,
    });
    if (reply.header("set-cookie")) {
      const lines = [...reply.headers()].filter(([name]) => name === "set-cookie");
      this.#cookies ??= import("./cookies.ts").then(({ Cookies }) => new Cookies());
      (await this.#cookies).keep(address.href, lines.map(([, line]) => line));
    }
    return { reply, route, hadSecret };
  }

  /** A signed URL is an object store's, which needs no sparing. */
  #maxOpenTo({ host, hostname, search }: URL, concurrency?: number): number | undefined {
    const { config } = this.options;
    const isObjectStore = SIGNED_QUERY.test(search) || hostname.endsWith(".amazonaws.com");
    return config.forHost(host).max_requests ?? config.forHost(hostname).max_requests ??
      (isObjectStore ? undefined : concurrency ?? POLITE_REQUESTS);
  }

  #loginNeeded(typed: URL, { url, isDowngraded }: Route, { label }: WebCall): Error {
    const address = new URL(url);
    const tried = isDowngraded ? undefined : this.#logins.for(address, typed)?.label;
    return loginNeeded(label, address, { tried, isDowngraded, netrc: this.#logins.netrcLabel });
  }
}

/** The path and query as typed, since tidying them would break a signature. */
function rawPath(url: string): string {
  const path = url.replace(/^[^/]*\/\/[^/?#]*\/?/, "/").replace(/#.*/s, "");
  return path.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent);
}
