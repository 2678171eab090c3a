/**
 * Remembers which logins have failed, since more tries could lock the user's account.
 * @module
 */
import type { Reason } from "./arrival.ts";

/** A server may ask for different users in different folders, so a login is tried in this many. */
const MAX_FOLDERS_TRIED = 3;

/** The attempts of one session. */
export class LoginAttempts {
  /** The first attempt at each origin, which the others wait for. */
  readonly #first = new Map<string, { ended: Promise<void>; isOver: boolean }>();
  /** For each login page that did not let us in, the cause as sentences. */
  readonly #failedPages = new Map<string, string>();
  /** For each origin that asks for a login itself, the folders in which it turned ours down. */
  readonly #refusedIn = new Map<string, Set<string>>();
  readonly #accepting = new Set<string>();
  readonly #reasons = new Map<string, Reason>();

  /** Whether the first attempt at an origin has ended. */
  hasTried(origin: string): boolean {
    return this.#first.get(origin)?.isOver ?? false;
  }

  /** One request logs in for all. Gives false to that one, whose `ending` lets the others go on. */
  awaitFirst(origin: string, ending: DisposableStack): Promise<true> | false {
    const other = this.#first.get(origin);
    if (other) return other.ended.then(() => true);
    const { promise, resolve } = Promise.withResolvers<void>();
    const own = { ended: promise, isOver: false };
    this.#first.set(origin, own);
    ending.defer(() => {
      own.isOver = true;
      resolve();
    });
    return false;
  }

  /** Why a login page did not let us in, if it did not. */
  failureAt(page: URL): string | undefined {
    return this.#failedPages.get(nameOf(page));
  }

  /** These login pages did not let us in. */
  failedAt(pages: URL[], cause: string): void {
    for (const page of pages) this.#failedPages.set(nameOf(page), cause);
  }

  /** A server has answered a request that had our login. */
  answered(address: URL, isAccepted: boolean): void {
    const { origin } = address;
    if (isAccepted) this.#accepting.add(origin);
    else {
      const folders = this.#refusedIn.get(origin) ?? new Set<string>();
      this.#refusedIn.set(origin, folders.add(folderOf(address)));
    }
  }

  /** The reason for a refusal. Where our login was held back, that is the reason which it got itself. */
  reasonFor(address: URL, reason: Reason, { authorization }: { authorization?: string }): Reason {
    if (authorization) this.#reasons.set(address.origin, reason);
    return this.mayTry(address) ? reason : this.#reasons.get(address.origin) ?? reason;
  }

  /** Whether a login is worth sending to an address. */
  mayTry(address: URL): boolean {
    const folders = this.#accepting.has(address.origin)
      ? undefined
      : this.#refusedIn.get(address.origin);
    return !folders || (folders.size < MAX_FOLDERS_TRIED && !folders.has(folderOf(address)));
  }
}

/** One page serves many applications, each with terms of its own. */
function nameOf({ origin, pathname, searchParams }: URL): string {
  return `${origin}${pathname} ${searchParams.get("client_id")}`;
}

function folderOf({ pathname }: URL): string {
  return pathname.replace(/[^/]*$/, "");
}
