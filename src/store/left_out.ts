import type { Note } from "../base/hint.ts";
import { type Location, uriOf } from "./location.ts";

const MAX_NAMED = 10;

/** The folders that the listings of one call left out. */
export class LeftOutFolders {
  /** Those that refused their listing, and so may have files. */
  readonly closed: Location[] = [];
  readonly #uris = new Set<string>();

  constructor(private readonly warn: (note: Note & { about?: string }) => void) {}

  /** Adds a folder, with the cause as a sentence. */
  add(folder: Location, cause: string, isClosed: boolean): void {
    const uri = uriOf(folder);
    if (isClosed && !this.#uris.has(uri)) this.closed.push(folder);
    this.#report(folder, `Left out ${uri}. ${cause}`);
  }

  /** Adds a folder of which some may be left out. */
  addPartial(folder: Location, cause: string): void {
    this.#report(folder, `The listing of ${uriOf(folder)} may be incomplete. ${cause}`);
  }

  #report(folder: Location, sentences: string): void {
    const uri = uriOf(folder);
    const text = this.#uris.add(uri).size <= MAX_NAMED
      ? sentences
      : `More than ${MAX_NAMED} folders of ${uriOf({ ...folder, key: "" })} were left out.`;
    this.warn({ text, about: this.#uris.size <= MAX_NAMED ? uri : undefined });
  }
}
