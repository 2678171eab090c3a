/**
 * Which of an index's files a search takes. The rules are those of a live scan, and this file only
 * asks them of the index in place of a listing.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { formatByName, formatNamed, isNamedAsStore } from "../../formats/mod.ts";
import { asFolder, firstMeaning } from "../../listing/folder_rule.ts";
import type { ScanNotes } from "../../scan/notes/mod.ts";
import { type Glob, globOf, isNamedAsObject } from "../../scan/select/input.ts";
import {
  chooseAsFallback,
  FileRules,
  type FormatChoice,
  isCertainlyWanted,
  isWantedContent,
} from "../../scan/select/rules.ts";
import {
  decodedUri,
  isFolderKey,
  isInBucket,
  listedUriOf,
  type Location,
  parseLocation,
  uriOf,
} from "../../store/location.ts";
import { Group, mayHold } from "../stored/group.ts";
import type { FileState, GroupEntry } from "../stored/layout.ts";
import type { Index } from "../stored/open.ts";

/** Whether a file is taken. It gives the same for any two files with one state. */
type Rule = (uri: string, state: FileState) => boolean;

/** The files of a folder, of the start of some names, or of a glob. */
interface Area {
  prefix: string;
  matches?: (uri: string) => boolean;
}

/** The files of one search. */
export class Scope {
  /** Named objects that the index lacks. */
  readonly absent: string[] = [];
  readonly #areas: (Area & { takes: Rule })[] = [];
  readonly #objects = new Set<string>();

  constructor(private readonly index: Index, private readonly formats: FormatChoice) {}

  /** Adds an input that the index was made of. `isOnly` says that no file of the index lies elsewhere. */
  async addIndexed(uri: string, glob: boolean, isOnly: boolean): Promise<void> {
    if (!isOnly && uri !== "-") return void await this.#add(uri, glob);
    // A glob that matches nothing may be a folder's name, but then every file lies below it.
    const isPattern = glob && !await this.#hasAny({ prefix: asFolder(uri) });
    const pattern = await globOf({ location: parseLocation(uri), glob: isPattern });
    const takes = await this.#ruleFor({ prefix: "" }, pattern);
    this.#areas.push({ prefix: "", takes: (name, state) => state.isNamed || takes(name, state) });
    if (!isFolderKey(uri)) this.#objects.add(uri);
  }

  /** Adds an input that the user gave. A missing one fails, unless it can be a row. */
  async addGiven(uri: string, glob: boolean, isOnly: boolean): Promise<void> {
    if (await this.#add(uri, glob)) return;
    if (isOnly && !isNamedAsObject({ location: parseLocation(uri), glob })) throw notInIndex(uri);
    this.absent.push(uri);
  }

  /** Whether a group may have a file that is taken. */
  reaches(entry: GroupEntry): boolean {
    return this.#areas.some(({ prefix }) => mayHold(entry, prefix)) ||
      this.#objects.values().some((uri) => mayHold(entry, uri));
  }

  /** The rows of the files that are taken in a group. The others of an area are noted as skipped. */
  async select(
    group: Group,
    isCandidate: (uri: string) => boolean,
    notes: ScanNotes,
  ): Promise<number[]> {
    const [uris, states] = await Promise.all([group.section("uris"), group.section("states")]);
    const areas = this.#areas.filter(({ prefix }) => mayHold(group.entry, prefix))
      .map((area) => ({ ...area, verdicts: [] as boolean[] }));
    const objects = this.#objects;
    const skipped: { uri: string; count: number }[] = [];
    const taken: number[] = [];
    const takenCounts: number[] = [];
    uris.forEach((uri, rowIndex) => {
      const code = states.codes[rowIndex] ?? 0;
      const state = states.items[code];
      let [isInside, isTaken] = [false, false];
      for (const area of areas) {
        if (!state || !holds(area, uri)) continue;
        isInside = true;
        isTaken ||= area.verdicts[code] ??= area.takes(uri, state);
      }
      isTaken ||= objects.size > 0 && objects.has(uri);
      if (!(isInside || isTaken) || !isCandidate(uri)) return;
      if (isTaken) {
        taken.push(rowIndex);
        takenCounts[code] = (takenCounts[code] ?? 0) + 1;
      } else (skipped[code] ??= { uri, count: 0 }).count++;
    });
    skipped.forEach(({ uri, count }, code) => {
      const { content = "", isSkipped } = states.items[code] ?? {};
      const name = uri.replace(/\/$/, "");
      const format = formatByName(name) ?? (isSkipped ? undefined : formatNamed(content));
      notes.skipped.add(name, format, count);
    });
    takenCounts.forEach((count, code) =>
      notes.skipped.addTaken(formatNamed(states.items[code]?.content), count)
    );
    return taken;
  }

  /** Gives whether the index has anything at an input. */
  async #add(uri: string, glob: boolean): Promise<boolean> {
    const location = parseLocation(uri);
    const object = async (): Promise<true | undefined> => {
      const lookup = await this.index.lookup();
      const known = [uri, listedUriOf(uri)].find((spelling) => lookup.has(spelling));
      if (known === undefined) return;
      this.#objects.add(known);
      return true;
    };
    const folder = () => this.#addArea({ prefix: asFolder(listedUriOf(uri)) });
    if (isNamedAsObject({ location, glob })) return await object() ?? await folder() ?? false;
    const pattern = await globOf({ location, glob });
    return await firstMeaning(uri, {
      matches: pattern && (() => this.#addArea(globArea(location, pattern), pattern)),
      folder,
      object,
      startOfNames: async () =>
        isInBucket(location) ? await this.#addArea({ prefix: uri }) : undefined,
    }) ?? false;
  }

  async #addArea(area: Area, glob?: Glob): Promise<true | undefined> {
    if (!await this.#hasAny(area)) return;
    this.#areas.push({ ...area, takes: await this.#ruleFor(area, glob) });
    if (!glob && isNamedAsStore(area.prefix)) this.#objects.add(area.prefix);
    return true;
  }

  async #ruleFor(area: Area, glob?: Glob): Promise<Rule> {
    const rules = new FileRules(this.formats, glob);
    const choose = (uri: string, { content, isEmpty }: FileState) =>
      rules.choose(uri, { isMatch: glob !== undefined, isEmpty, readAs: formatNamed(content) });
    const isDefault: Rule = (uri, state) => {
      const choice = choose(uri, state);
      return choice !== undefined && isCertainlyWanted(choice, state.content);
    };
    const fallsBack = rules.hasFallback && !await this.#hasAny(area, isDefault);
    return (uri, state) => {
      const choice = choose(uri, state) ?? (fallsBack ? chooseAsFallback(uri) : undefined);
      return choice !== undefined && isWantedContent(choice, state.content);
    };
  }

  async #hasAny(area: Area, passes: Rule = () => true): Promise<boolean> {
    for (const file of this.index.files) {
      for (const entry of file.directory.groups.filter((each) => mayHold(each, area.prefix))) {
        const group = new Group(file, entry);
        const [uris, states] = await Promise.all([group.section("uris"), group.section("states")]);
        const verdicts: boolean[] = [];
        const has = uris.some((uri, rowIndex) => {
          const code = states.codes[rowIndex] ?? 0;
          const state = states.items[code];
          return state && holds(area, uri) && (verdicts[code] ??= passes(uri, state));
        });
        if (has) return true;
      }
    }
    return false;
  }
}

/** The failure for a location at which an index has no file. */
export function notInIndex(uri: string): Failure {
  return new Failure(
    "not-found",
    `Not in the index: ${uri}`,
    "It has no file of this name or below it. A location must be spelled as it was when the index was made.",
  );
}

function globArea(location: Location, glob: Glob): Area {
  const root = uriOf({ ...location, key: "" });
  const test = (uri: string) => glob.matches(decodedUri(uri).slice(root.length));
  return {
    prefix: uriOf({ ...location, key: glob.base }),
    matches: (uri) => test(uri) || (isFolderKey(uri) && test(uri.slice(0, -1))),
  };
}

function holds({ prefix, matches }: Area, uri: string): boolean {
  return uri.startsWith(prefix) && (!matches || matches(uri));
}
