import { CookieJar } from "tough-cookie";

/** The cookies of one session. Those that came over https are never sent over http. */
export class Cookies {
  readonly #all = new CookieJar();
  readonly #plain = new CookieJar();

  /** Keeps the cookies that a reply from `url` sets. One for another host is dropped. */
  keep(url: string, lines: string[]): void {
    const jars = /^https:/i.test(url) ? [this.#all] : [this.#all, this.#plain];
    for (const jar of jars) {
      for (const line of lines) jar.setCookieSync(line, url, { ignoreError: true });
    }
  }

  /** The `Cookie` header for a URL, which is empty where there is none. */
  headerFor(url: string): string {
    return (/^https:/i.test(url) ? this.#all : this.#plain).getCookieStringSync(url);
  }
}
