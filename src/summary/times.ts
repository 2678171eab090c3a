/**
 * The times of a summary's files, and the series among them.
 * @module
 */
import { once } from "../base/once.ts";
import { timeInUri } from "../scan/names/mod.ts";
import { folderOf } from "../store/location.ts";
import { type Period, periodOf } from "./period.ts";
import { filesAtOnce, type Regularity, regularityOf } from "./series.ts";
import type { Sketch } from "./sketch.ts";

/** Any number in a name, with those that follow it. */
const NUMBERS = /\d+(?:[-_:T]\d+)*/g;
/** A number that starts with a year, or is a long count. */
const DATES = /\d{4,}(?:[-_:T/.]\d+)*/g;

/** A day, and a partition of hours somewhere below it. */
const DAY_AND_HOUR = /(=\d{4}-?\d\d-?\d\d)\/(?:.*\/)?(?:hour|hr|hh)=(\d\d?)(?=\/|$)/i;
/** A pattern is made from this many of its files. */
const MAX_COMPARED = 1000;

/** Files with like names, or partitions of one folder, that come at a regular step. */
export interface Series extends Regularity {
  /** What their URIs look like, with a star for what varies. */
  pattern: string;
  periods: Period[];
}

/** When the data were taken. */
export interface TimeSummary {
  periods: Period[];
  /** The longest first. None rests on a sample. */
  series: Series[];
}

interface Dated {
  uri: string;
  period: Period;
}

/** Gathers periods from the listing, which has every file, and from headers, which may be a sample. */
export class Times {
  /** For each folder with a `name=value` in its path, the period of its date if it has one. */
  readonly #partitions = new Map<string, Period | null>();
  /** Those whose files state times of their own. */
  readonly #selfDated = new Set<string>();
  readonly #byName: Dated[] = [];
  readonly #byHeader: Dated[] = [];

  constructor(private readonly timeFromName = false) {}

  /** Whether {@link addName} could make anything of a URI. */
  mayDate(uri: string): boolean {
    return this.timeFromName || uri.includes("=");
  }

  /** Takes what a file's URI tells. */
  addName(uri: string): void {
    const partition = this.#partitionOf(uri);
    if (partition) partition.files++;
    const period = this.#ownPeriodOf(uri);
    if (!period) return;
    this.#byName.push({ uri, period });
    if (partition) this.#selfDated.add(folderOf(uri));
  }

  /** Takes what a file's header tells, unless its name has told it. */
  addHeader({ uri, period, rows }: Sketch): void {
    if (!period || this.#ownPeriodOf(uri)) return;
    const partition = this.#partitionOf(uri);
    // The times of a table's rows do not make a series of its files.
    if (partition && rows !== undefined) return;
    if (partition) this.#selfDated.add(folderOf(uri));
    this.#byHeader.push({ uri, period });
  }

  /** Undefined where nothing has a time. A gap counts only among names or headers that are all known. */
  finish(known: { names: boolean; headers: boolean }): TimeSummary | undefined {
    const partitions = [...this.#partitions].flatMap(([uri, period]) =>
      period?.files ? { uri, period } : []
    );
    const undated = partitions.filter(({ uri }) => !this.#selfDated.has(uri));
    const periods = [...undated, ...this.#byName, ...this.#byHeader].map(({ period }) => period);
    if (periods.length === 0) return;
    const tables = Map.groupBy(
      partitions,
      ({ uri }) => uri.replace(/(?<=\/|^)([^/=]+=).*/s, "$1*/"),
    );
    const files = [...known.names ? this.#byName : [], ...known.headers ? this.#byHeader : []];
    const series = [
      ...[...known.names ? tables : []].flatMap(([pattern, own]) => seriesOf(pattern, own, true)),
      ...groupsOf(files).flatMap((own) => seriesOf(patternOf(own), own)),
    ];
    return { periods, series: series.sort((a, b) => b.periods.length - a.periods.length) };
  }

  #ownPeriodOf(uri: string): Period | undefined {
    if (!this.timeFromName) return;
    const [own, partition] = [periodInKey(uri), this.#partitionOf(uri)];
    return own?.from === partition?.from && own?.to === partition?.to ? undefined : own;
  }

  #partitionOf(uri: string): Period | undefined {
    if (!uri.includes("=")) return;
    const folder = folderOf(uri);
    if (!this.#partitions.has(folder)) {
      const names = folder.split("/").filter((name) => name.includes("="));
      const period = periodInKey(`${names.join("/").replace(DAY_AND_HOUR, withHour)}/file`);
      this.#partitions.set(folder, period ? { ...period, files: 0 } : null);
    }
    return this.#partitions.get(folder) ?? undefined;
  }
}

function withHour(_: string, day: string, hour: string): string {
  return `${day}T${hour.padStart(2, "0")}`;
}

function periodInKey(uri: string): Period | undefined {
  const time = timeInUri(uri);
  return time && periodOf(time.start, time.end, time.bounds);
}

function seriesOf(pattern: string, files: Dated[], arePartitions = false): Series[] {
  const periods = files.map(({ period }) => period).sort((a, b) => a.from - b.from || a.to - b.to);
  const regularity = regularityOf(periods, arePartitions);
  for (const period of periods) period.due = regularity?.step?.after(period.from) ?? period.due;
  return regularity ? [{ pattern, periods, ...regularity }] : [];
}

/** Files whose URIs differ only in their numbers. Those with odd names join their like, or each other. */
function groupsOf(files: Dated[]): Dated[][] {
  const alike = [...Map.groupBy(files, ({ uri }) => uri.replace(NUMBERS, "*"))];
  const stemOf = (pattern: string) => pattern.replace(/\*[^/]*?(\.\w+)?$/, "*$1");
  const large = alike.filter(([, own]) => own.length >= 3);
  const byStem = Map.groupBy(large, ([pattern]) => stemOf(pattern));
  const odd = new Map<string, Dated[]>();
  for (const [pattern, own] of alike.filter(([, own]) => own.length < 3)) {
    const [like, other] = byStem.get(stemOf(pattern)) ?? [];
    const folderAndEnding = pattern.replace(/[^/]*?(\.\w+)?$/, "$1");
    (like && !other ? like[1] : once(odd, folderAndEnding, () => [])).push(...own);
  }
  return [...large.map(([, own]) => own), ...odd.values()].flatMap(inParallel);
}

/** Where each time has several files, such as a model's members, each of them is a series of its own. */
function inParallel(files: Dated[]): Dated[][] {
  const atOnce = filesAtOnce(files.map(({ period }) => period));
  if (atOnce < 2) return [files];
  const groups = Map.groupBy(files, ({ uri }) => uri.replace(DATES, "*"));
  return groups.size <= 2 * atOnce ? [...groups.values()] : [files];
}

/** What all the URIs start with, and then the rest of the first with stars for its numbers. */
function patternOf(all: Dated[]): string {
  const stride = Math.ceil(all.length / MAX_COMPARED);
  const files = all.filter((_, at) => at % stride === 0 || at === all.length - 1);
  const first = files[0]?.uri ?? "";
  let start = first;
  for (const { uri } of files) while (!uri.startsWith(start)) start = start.slice(0, -1);
  start = start.replace(/\d+([-_:T]\d*)*$/, "");
  const rest = first.slice(start.length);
  const ending = /\.\w+\/?$/.exec(rest)?.[0] ?? "";
  const areAlike = (numbers: RegExp) =>
    files.every(({ uri }) =>
      uri.slice(start.length).replace(numbers, "*") === rest.replace(numbers, "*")
    );
  const numbers = [DATES, NUMBERS].find(areAlike);
  return start + (numbers ? rest.replace(numbers, "*") : `*${ending}`);
}
