/**
 * Finds the folders that links on a server's disk have put in more than one place, without end. A
 * page shows no links, so two folders count as one only if they look alike and lie on a loop.
 * @module
 */
import { Failure } from "../base/failure.ts";
import { folderOf, foldersAbove } from "../store/location.ts";
import type { Entry } from "../store/store.ts";
import type { FolderPages } from "./folder_pages.ts";

/** A folder that looks the same after so many more levels is on a loop. A Zarr array's chunks do for a few. */
const LOOP_TURNS = 10;
/** The names at each end of a folder that stand for it. */
const SAMPLED_NAMES = 8;

/** What is kept of a folder that has subfolders. */
interface Seen {
  look: string;
  subfolders: string[];
}

/** The loops of one server. */
export class FolderLoops {
  readonly #seen = new Map<string, Promise<Seen | undefined>>();
  /** Whether a folder of some look comes again and again along some path. */
  readonly #repeats = new Map<string, Promise<boolean>>();

  constructor(private readonly pages: FolderPages) {}

  /** Remembers what a folder looks like. */
  add(folder: string, page: Entry[]): void {
    const seen = seenIn(folder, page);
    if (seen) this.#seen.set(folder, Promise.resolve(seen));
  }

  /** The folder, nearer the top, that this one repeats. It must have been added. */
  async originalOf(folder: string, signal?: AbortSignal): Promise<string | undefined> {
    const own = await this.#seen.get(folder);
    if (!own) return;
    const above = [...foldersAbove(folder)].slice(1);
    for (const one of above) {
      const isAlike = (await this.#seen.get(one))?.look === own.look;
      if (isAlike && await this.#isOnLoop(folder, own, folder.slice(one.length), signal)) {
        return one;
      }
    }
    // Where folders link to each other, each has names that its parent has too.
    const parent = folderOf(folder.slice(0, -1));
    const beside = new Set((await this.#seen.get(parent))?.subfolders);
    const name = folder.slice(parent.length);
    const shared = own.subfolders.find((one) => one !== name && beside.has(one));
    if (!shared || !await this.#isOnLoop(folder, own, shared + name, signal)) return;
    for (const one of above.slice(1).reverse()) {
      for (const subfolder of (await this.#seen.get(one))?.subfolders ?? []) {
        if ((await this.#lookAt(one + subfolder, signal))?.look === own.look) {
          return one + subfolder;
        }
      }
    }
  }

  #isOnLoop(folder: string, { look }: Seen, turn: string, signal?: AbortSignal): Promise<boolean> {
    const far = folder + turn.repeat(LOOP_TURNS);
    const key = JSON.stringify([look, turn]);
    const answer = this.#repeats.get(key) ??
      this.#fetch(far, signal).then((seen) => seen?.look === look);
    this.#repeats.set(key, answer);
    answer.catch(() => this.#repeats.delete(key));
    return answer;
  }

  #lookAt(folder: string, signal?: AbortSignal): Promise<Seen | undefined> {
    const seen = this.#seen.get(folder) ?? this.#fetch(folder, signal);
    this.#seen.set(folder, seen);
    seen.catch(() => this.#seen.delete(folder));
    return seen;
  }

  async #fetch(folder: string, signal?: AbortSignal): Promise<Seen | undefined> {
    const page = await this.pages.entriesOf(folder, signal).catch((error) => {
      if (!(error instanceof Failure) || error.kind === "network") throw error;
    });
    return page ? seenIn(folder, page) : undefined;
  }
}

function seenIn(folder: string, page: Entry[]): Seen | undefined {
  const nameOf = ({ key }: Entry) => key.slice(folder.length);
  const subfolders = page.filter(({ isFolder }) => isFolder).map(nameOf);
  if (subfolders.length === 0) return;
  const sample = [...page.slice(0, SAMPLED_NAMES), ...page.slice(-SAMPLED_NAMES)];
  return { look: JSON.stringify([page.length, ...sample.map(nameOf)]), subfolders };
}
