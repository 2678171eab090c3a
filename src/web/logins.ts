import { bytewiseText, decodeText } from "../base/bytes.ts";
import { percentDecoded } from "../base/escapes.ts";
import { Failure, messageOf } from "../base/failure.ts";
import { keepSecret } from "../base/secrets.ts";
import type { Config } from "../config/mod.ts";
import type { Reporter } from "../store/store.ts";
import { type Account, parseNetrc } from "./netrc.ts";

/** What one host is told of who we are. */
export interface Login {
  kind: "url" | "token" | "netrc";
  /** The value of the `Authorization` header. */
  authorization: string;
  /** For messages: `the token in EARTHDATA_TOKEN`. */
  label: string;
}

/** Finds the password or token that belongs to a host. */
export class Logins {
  #accounts?: Map<string, Account>;
  readonly #warned = new Set<string>();

  constructor(private readonly config: Config, private readonly warn: Reporter["warn"]) {}

  /** What to call the file of passwords in a message. */
  get netrcLabel(): string {
    return this.config.env.NETRC || "~/.netrc";
  }

  /** The login for `address`, which the URL that the user `typed` has led to. */
  for(address: URL, typed: URL): Login | undefined {
    const isTyped = address.origin === typed.origin;
    if (isTyped && (typed.username || typed.password)) {
      const [login = "", password = ""] = [typed.username, typed.password].map(percentDecoded);
      return {
        kind: "url",
        authorization: basic({ login, password }),
        label: "the URL's password",
      };
    }
    const token = this.#tokenFor(address, isTyped);
    if (token) return token;
    const account = (this.#accounts ??= this.#readNetrc()).get(address.hostname);
    const label = `the password in ${this.netrcLabel}`;
    return account && { kind: "netrc", authorization: basic(account), label };
  }

  #tokenFor({ host, hostname }: URL, isTyped: boolean): Login | undefined {
    const { config } = this;
    // Another port may be another owner's, so a redirect cannot lead a token there.
    const name = config.forHost(host).token_env ??
      (isTyped ? config.forHost(hostname).token_env : undefined);
    if (!name) return;
    // What does not look like a variable's name may be a token that was written in its place.
    const variable = /^[A-Z\d_]{1,40}$/.test(name) ? name : "the variable that token_env names";
    const token = config.env[name]?.trim();
    if (!token) return void this.#warnOnce(`No token is sent to ${host}: ${variable} is not set.`);
    keepSecret(token);
    if (/[^!-~]/.test(token)) {
      const detail = `A token is one word of ASCII, and ${variable} holds something else.`;
      throw new Failure("usage", `Invalid token for ${host}`, detail);
    }
    return { kind: "token", authorization: `Bearer ${token}`, label: `the token in ${variable}` };
  }

  #readNetrc(): Map<string, Account> {
    const { NETRC, HOME } = this.config.env;
    if (!NETRC && !HOME) return new Map();
    try {
      return parseNetrc(decodeText(Deno.readFileSync(NETRC || `${HOME}/.netrc`)));
    } catch (error) {
      const isMissing = error instanceof Deno.errors.NotFound;
      if (NETRC || !isMissing) {
        const cause = isMissing ? "NETRC names it, but there is no such file" : messageOf(error);
        this.#warnOnce(`No password is read from ${this.netrcLabel}. ${cause}.`);
      }
      return new Map();
    }
  }

  #warnOnce(text: string): void {
    if (!this.#warned.has(text)) this.warn({ text });
    this.#warned.add(text);
  }
}

function basic({ login, password }: Account): string {
  const encoded = btoa(bytewiseText(new TextEncoder().encode(`${login}:${password}`)));
  keepSecret(password, encoded);
  return `Basic ${encoded}`;
}
