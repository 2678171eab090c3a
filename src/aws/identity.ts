import { denied, Failure, messageOf } from "../base/failure.ts";
import { keepSecret } from "../base/secrets.ts";
import type { Credentials, CredentialSource } from "./credentials.ts";

/** An instance's metadata service answers within milliseconds. Anywhere else it never does. */
const GUESS_WAIT_MS = 100;
const RENEW_BEFORE_MS = 5 * 60_000;

/** Why requests are unsigned, where the user asked for that. */
export const ANONYMOUS = "anonymous access was asked for";

/** Who we are to a store: credentials that renew themselves, or nobody. */
export class Identity {
  #held: Credentials | null = null;
  #renewAt = 0;
  #loading?: Promise<Credentials | null>;
  #guessWait?: Promise<null>;

  /** With no source, requests go unsigned, and `whyUnsigned` says why. */
  constructor(
    readonly source: CredentialSource | undefined,
    readonly whyUnsigned: string,
    private readonly log?: (line: string) => void,
  ) {
    if (!source) log?.(`credentials: none (${whyUnsigned})`);
  }

  /** Whether the user asked for unsigned requests. */
  get isAnonymous(): boolean {
    return this.whyUnsigned === ANONYMOUS;
  }

  /** The credentials to sign with now, or null to go unsigned. */
  current(): Promise<Credentials | null> {
    if (!this.source || Date.now() < this.#renewAt) return Promise.resolve(this.#held);
    const loading = this.#load(this.source);
    if (!this.source.isGuess || this.#held) return loading;
    this.#guessWait ??= new Promise((resolve) => setTimeout(() => resolve(null), GUESS_WAIT_MS));
    return Promise.race([loading, this.#guessWait]);
  }

  /**
   * Whether there are other credentials to try than `refused`: renewed ones, or, after an unsigned
   * request, those of a metadata service that was slow to answer.
   */
  async hasOtherThan(refused: Credentials | null): Promise<boolean> {
    if (!this.source) return false;
    if (refused && refused === this.#held) this.#renewAt = 0;
    const fresh = Date.now() < this.#renewAt ? this.#held : await this.#load(this.source);
    return fresh?.accessKeyId !== refused?.accessKeyId ||
      fresh?.sessionToken !== refused?.sessionToken;
  }

  #load(source: CredentialSource): Promise<Credentials | null> {
    return this.#loading ??= source.load().then((credentials) => {
      keepSecret(credentials.secretAccessKey, credentials.sessionToken);
      this.log?.(`credentials: from ${source.label}`);
      const life = (credentials.expiration?.getTime() ?? Infinity) - Date.now();
      this.#renewAt = Date.now() + life - Math.min(RENEW_BEFORE_MS, life / 2);
      return this.#held = credentials;
    }, (error) => {
      // A failed renewal need not stop us while the old credentials last.
      if ((this.#held?.expiration?.getTime() ?? 0) > Date.now()) return this.#held;
      if (source.isGuess && !this.#held) {
        this.log?.(`credentials: none (${this.whyUnsigned})`);
        this.#renewAt = Infinity;
        return null;
      }
      if (error instanceof Failure) throw error;
      throw denied(`No credentials from ${source.label}: ${reasonOf(error)}. ${source.advice}`)
        .causedBy(error);
    }).then((credentials) => {
      this.#loading = undefined;
      return credentials;
    }, (error) => {
      // The user is asked once, and not again for each of a scan's files.
      if (!source.asks) this.#loading = undefined;
      throw error;
    });
  }
}

function reasonOf(error: unknown): string {
  return messageOf(error).replace(/\s+/g, " ").replace(/[. ]+$/, "");
}
