/**
 * Which of an index's files a search takes: those that a live scan of the same locations would.
 * @module
 */
import { Failure } from "../base/failure.ts";
import { hasGlob } from "../base/wildcard.ts";
import type { FormatKind } from "../formats/format.ts";
import { formatByName, formatsNamed, isNamedAsStore } from "../formats/mod.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { isOfKnownFormat } from "../scan/fallback.ts";
import type { ScanNotes } from "../scan/notes.ts";
import { DEFAULT_FORMATS, isWantedContent, wantedByName } from "../scan/wanted.ts";
import {
  decodedUri,
  isFolderKey,
  isGlob,
  listedUriOf,
  parseLocation,
  uriOf,
} from "../store/location.ts";
import { compareKeys } from "../store/store.ts";
import { Group } from "./group.ts";
import type { FileState, GroupEntry } from "./layout.ts";
import type { Index } from "./open.ts";

/** Whether a place takes a file. It gives the same for any two files with one state. */
type Rule = (uri: string, state: FileState) => boolean;

/** A folder, the start of some names, or a glob. */
interface Area {
  prefix: string;
  matches?: (uri: string) => boolean;
  takes: Rule;
}

const EVERY: Rule = () => true;

/** The places of one search. */
export class Scope {
  /** Objects that were named, and that the index does not have. */
  readonly absent: string[] = [];
  readonly #areas: Area[] = [];
  readonly #objects = new Set<string>();

  /** `formats` is unset where neither the search nor the index names any. `ofFolders` is then what a folder gives. */
  constructor(
    private readonly index: Index,
    private readonly formats?: FormatKind[],
    private readonly ofFolders = formats,
  ) {}

  /** Adds a place that the index was made of. `isOnly` says that no file of the index lies elsewhere. */
  async addIndexed(uri: string, glob: boolean, isOnly: boolean): Promise<void> {
    if (!isOnly && uri !== "-") return void await this.#add(uri, glob);
    // A glob that matches nothing may be a folder's name, but then every file lies below it.
    const isPattern = glob && !await this.#hasAny({ prefix: asFolder(uri) });
    const folder = isPattern ? this.#globRule : await this.#folderRule("");
    this.#areas.push({ prefix: "", takes: (name, state) => state.isNamed || folder(name, state) });
    if (!isFolderKey(uri)) this.#objects.add(uri);
  }

  /** Adds a place that the user gave. A missing one fails, unless it can be a row. */
  async addGiven(uri: string, glob: boolean, isOnly: boolean): Promise<void> {
    if (await this.#add(uri, glob)) return;
    const isObject = isNamedAsFile(uri) && !(glob && hasGlob(uri));
    if (!isOnly || isObject) return void this.absent.push(uri);
    throw notInIndex(uri);
  }

  /** Whether a group may have a file that is taken. */
  reaches(entry: GroupEntry): boolean {
    return this.#areas.some(({ prefix }) => mayHold(entry, prefix)) ||
      this.#objects.values().some((uri) => mayHold(entry, uri));
  }

  /** The places of the files that are taken in a group. The others of an area are noted as skipped. */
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
    uris.forEach((uri, place) => {
      const code = states.codes[place] ?? 0;
      const state = states.items[code];
      let [isInside, isTaken] = [false, false];
      for (const area of areas) {
        if (!state || !holds(area, uri)) continue;
        isInside = true;
        isTaken ||= area.verdicts[code] ??= area.takes(uri, state);
      }
      isTaken ||= objects.size > 0 && objects.has(uri);
      if (!(isInside || isTaken) || !isCandidate(uri)) return;
      if (isTaken) taken.push(place);
      else (skipped[code] ??= { uri, count: 0 }).count++;
    });
    skipped.forEach(({ uri, count }, code) => {
      const { content = "", isSkipped } = states.items[code] ?? {};
      const name = uri.replace(/\/$/, "");
      const format = formatByName(name) ?? (isSkipped ? undefined : formatsNamed(content)[0]);
      notes.skipped(name, format?.name, count);
    });
    return taken;
  }

  /** As in a listing: a glob's matches, else a folder's files, else an object, else a start of names. */
  async #add(uri: string, glob: boolean): Promise<boolean> {
    if (glob && isGlob(parseLocation(uri)) && await this.#addGlob(uri)) return true;
    const isObject = async () => {
      const lookup = await this.index.lookup();
      const known = [uri, listedUriOf(uri)].find((spelling) => lookup.has(spelling));
      return known !== undefined && !!this.#objects.add(known);
    };
    if (isNamedAsFile(uri) && await isObject()) return true;
    if (await this.#addFolder(asFolder(listedUriOf(uri)))) return true;
    if (isFolderKey(uri)) return false;
    // Only a bucket can be listed by the start of a name.
    return await isObject() || (uri.includes("://") && await this.#addFolder(uri));
  }

  async #addGlob(glob: string): Promise<boolean> {
    const { baseOfGlob, globTest } = await import("../listing/glob.ts");
    const location = parseLocation(glob);
    const root = uriOf({ ...location, key: "" });
    const matchesKey = globTest(location.key, true);
    const test = (uri: string) => matchesKey(decodedUri(uri).slice(root.length));
    const matches = (uri: string) => test(uri) || (isFolderKey(uri) && test(uri.slice(0, -1)));
    const prefix = uriOf({ ...location, key: baseOfGlob(location.key) });
    const area = { prefix, matches, takes: this.#globRule };
    return await this.#hasAny(area) && this.#areas.push(area) > 0;
  }

  async #addFolder(prefix: string): Promise<boolean> {
    if (!await this.#hasAny({ prefix })) return false;
    this.#areas.push({ prefix, takes: await this.#folderRule(prefix) });
    if (isNamedAsStore(prefix)) this.#objects.add(prefix);
    return true;
  }

  get #globRule(): Rule {
    return this.formats ? ruleFor(this.formats) : EVERY;
  }

  /** A folder with none of the default formats gives every other. */
  async #folderRule(prefix: string): Promise<Rule> {
    if (this.ofFolders) return ruleFor(this.ofFolders);
    const isDefault: Rule = (uri, { content }) => {
      const wanted = !isFolderKey(uri) && wantedByName(uri, DEFAULT_FORMATS);
      return !!wanted && (wanted.mayBe?.some(({ name }) => name === content) ?? true);
    };
    const byDefault = ruleFor(DEFAULT_FORMATS);
    if (await this.#hasAny({ prefix }, isDefault)) return byDefault;
    const any = ruleFor(formatsNamed("all"));
    return (uri, state) => (isFolderKey(uri) || isOfKnownFormat(uri) ? any : byDefault)(uri, state);
  }

  async #hasAny(area: Omit<Area, "takes">, passes = EVERY): Promise<boolean> {
    for (const { bytes, directory } of this.index.files) {
      for (const entry of directory.groups.filter((each) => mayHold(each, area.prefix))) {
        const group = new Group(bytes, entry);
        const [uris, states] = await Promise.all([group.section("uris"), group.section("states")]);
        const verdicts: boolean[] = [];
        const has = uris.some((uri, place) => {
          const code = states.codes[place] ?? 0;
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

function isNamedAsFile(uri: string): boolean {
  return formatByName(uri) !== undefined && !isNamedAsStore(uri);
}

function ruleFor(formats: FormatKind[]): Rule {
  return (uri, { content, isEmpty }) => {
    if (isFolderKey(uri)) {
      const stores = formats.filter(({ markers }) => markers);
      return stores.length > 0 && isWantedContent(stores, content);
    }
    const wanted = wantedByName(uri, formats, isEmpty);
    return wanted !== undefined && isWantedContent(wanted.mayBe, content);
  };
}

function holds({ prefix, matches }: Omit<Area, "takes">, uri: string): boolean {
  return uri.startsWith(prefix) && (!matches || matches(uri));
}

function mayHold({ range: [first, last] }: GroupEntry, prefix: string): boolean {
  return compareKeys(last, prefix) >= 0 &&
    (first.startsWith(prefix) || compareKeys(first, prefix) < 0);
}
