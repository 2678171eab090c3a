import { asFailure, Failure, isFailure, notFound } from "../base/failure.ts";
import type { Resources } from "../base/resources.ts";
import { withoutCompressionSuffix } from "../compression/mod.ts";
import { needsEveryHdu } from "../formats/fits/selector.ts";
import type { FormatKind } from "../formats/format.ts";
import { formatByName } from "../formats/mod.ts";
import { Precedents } from "../formats/precedents.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { quicklook } from "../quicklook/mod.ts";
import type { Outcome } from "../quicklook/result.ts";
import type { Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import type { Selection } from "./choose.ts";
import type { ScanRead } from "./plan.ts";
import { Probes } from "./probes.ts";
import type { Target } from "./target.ts";
import { listTargets, type Place, targetsOf } from "./targets.ts";
import { contentOf, isWantedContent } from "./wanted.ts";

/** Which files to read, and whom to tell before the first compressed one is downloaded whole. */
export type ReaderOptions = Omit<Selection, "isWanted"> & { onDownload(uri: string): void };

/** Lists targets and reads their headers. It learns from each file how much the next will need. */
export class TargetReader {
  readonly #precedents = new Map<FormatKind | "compressed" | undefined, Precedents>();
  readonly #probes = new Probes();
  readonly #descriptions = new Map<string, Promise<string | undefined>>();
  readonly #selection: Selection;
  #warnsOfDownloads: boolean;

  constructor(
    private readonly stores: Stores,
    private readonly resources: Resources,
    private readonly request: ScanRead,
    private readonly options: ReaderOptions,
  ) {
    this.#warnsOfDownloads = needsEveryHdu(request.query, request.hdu);
    this.#selection = {
      ...options,
      isWanted: async (target) => isHit(target, await this.#headers(target)),
    };
  }

  /** The objects that the locations name, in key order and each once. */
  targets(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<Target> {
    return targetsOf(this.stores, places, piped, this.#selection);
  }

  /** What a target turns out to be: a file, or the files of a folder. It has none if it is left unread. */
  async read(target: Target): Promise<Outcome | Target[]> {
    const { notes, signal } = this.options;
    this.#warnOfDownload(target);
    const outcome = target.isProbe ? await this.#probe(target) : await this.#headers(target);
    if (!outcome) {
      const names = target.mayBe?.map(({ label }) => label).join(" or ");
      notes.tally(
        `Skipped # with no extension, since others like them were not ${names}. To read them, name them with a glob`,
        target.uri,
      );
      return [];
    }
    if (outcome instanceof Failure) signal?.throwIfAborted();
    // Some writers mark a folder with an empty object of the same name.
    const mayBeFolder = target.isUnchecked &&
      (outcome instanceof Failure ? isFailure(outcome, "not-found") : outcome.size === 0);
    return (mayBeFolder && await this.#targetsInside(target.location)) || outcome;
  }

  #probe(target: Target): Promise<Outcome | undefined> {
    const read = () => this.#headers(target);
    return this.#probes.attempt(target.location.key, read, (outcome) => isHit(target, outcome));
  }

  #warnOfDownload({ location: { key }, uri }: Target): void {
    if (!this.#warnsOfDownloads || withoutCompressionSuffix(key) === key) return;
    if (!formatByName(key)?.takes?.includes("hdu")) return;
    this.#warnsOfDownloads = false;
    this.options.onDownload(uri);
  }

  async #headers({ location, mayBe, isProbe, uri, inTable }: Target): Promise<Outcome> {
    const { signal } = this.options;
    const kind = mayBe?.[0] ?? formatByName(location.key);
    const precedents = this.#precedentsFor(kind, location.key);
    const context = { resources: this.resources, signal, descriptions: this.#descriptions };
    try {
      const store = await this.stores.of(location);
      return await precedents.inTurn(async () => {
        const found = await quicklook(store, location, {
          ...this.request,
          query: { ...this.request.query, precedents },
          firstRead: precedents.sizeAt(0),
          probe: isProbe ? kind : undefined,
          // A later search of what is saved may want any format.
          only: this.request.query.isSaved ? undefined : mayBe,
          tableFields: inTable?.tableFields,
        }, context);
        if (!found) throw notFound(uri, "It is not a dataset or a Zarr store.");
        if (found.result.bytesNeeded) precedents.learnFirstRead(found.result.bytesNeeded);
        return found.result;
      });
    } catch (error) {
      return asFailure(error);
    }
  }

  #precedentsFor(kind: FormatKind | undefined, key: string): Precedents {
    const group = withoutCompressionSuffix(key) === key ? kind : "compressed";
    const precedents = this.#precedents.get(group) ??
      new Precedents(group === kind && kind?.teachesReadSize === true);
    this.#precedents.set(group, precedents);
    return precedents;
  }

  /** The files of the folder that has an object's name. Undefined if there is none. */
  async #targetsInside(place: Location): Promise<Target[] | undefined> {
    if (!(await this.stores.of(place)).canList || place.versionId) return;
    const location = { ...place, key: asFolder(place.key) };
    const batches = listTargets(this.stores, { location, glob: false }, this.#selection);
    const targets = (await Array.fromAsync(batches).catch(() => [])).flat();
    return targets.length > 0 ? targets : undefined;
  }
}

/** Whether a target that has been read gets a row. It has none if its content is of no wanted format. */
export function isWantedOutcome({ mayBe }: Target, outcome: Outcome): boolean {
  return isWantedContent(mayBe, contentOf(outcome));
}

function isHit(target: Target, outcome: Outcome): boolean {
  return !(outcome instanceof Failure) && isWantedOutcome(target, outcome);
}
