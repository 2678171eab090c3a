/**
 * One file's table as the user knows it: with its partition values, and the columns that its log gives it.
 * @module
 */
import type { Scalar } from "../base/value.ts";
import { hasWildcard, wildcardTest } from "../base/wildcard.ts";
import { catalogFolderOf } from "../formats/dataset_roots.ts";
import { partitionOfPath } from "../formats/partitions.ts";
import type { StoredColumn, StoredTable } from "../formats/stored_table.ts";
import { partitionOf } from "../scan/filters/partition.ts";
import type { NamedFile } from "../scan/select/candidate.ts";
import { labelOf } from "../store/location.ts";

/** A column that is stored, or else has one value in all of a file. */
export type Column = { name: string; stored: StoredColumn } | {
  name: string;
  stored?: undefined;
  value: Scalar;
};

/** An open table. */
export class TableFile implements AsyncDisposable {
  readonly label: string;
  /** Those that are shown unless the user chooses. Their names differ. */
  readonly columns: Column[];
  /** Partition values that are the same for all that was named, or are a catalog's own bookkeeping. */
  readonly #unshown: Column[];

  /** `named` has the locations that the user gave, each up to its first wildcard. */
  constructor(
    readonly file: NamedFile,
    readonly table: StoredTable,
    private readonly data: Partial<AsyncDisposable>,
    named: string[],
  ) {
    const label = this.label = labelOf(file.location);
    const names = distinct(table.columns.map(({ name }) => name));
    const stored = table.columns.map((column, at) => ({ name: names[at] ?? "", stored: column }));
    const values = [...partitionOf(file)].map(([name, value]) => ({ name, value }));
    const fields = file.inTable?.tableFields;
    const byName = (columns: Column[]) => new Map(columns.map((one) => [one.name, one]));
    if (fields?.length) {
      const own = byName([...values, ...stored]);
      this.columns = fields.map(({ name }) => own.get(name) ?? { name, value: null });
    } else if (catalogFolderOf(file.location.key) !== undefined) {
      this.columns = stored;
    } else {
      const lead = named.filter((one) => label.startsWith(one)).sort()[0] ?? "";
      const isWholeName = label[lead.length] === "/";
      const below = label.slice(isWholeName ? lead.length : lead.lastIndexOf("/") + 1);
      const shown = values.filter(({ name }) =>
        partitionOfPath(below).has(name) || names.includes(name)
      );
      // As in Hive, the path overrides a column of the same name.
      this.columns = [...byName([...stored, ...shown]).values()];
    }
    this.#unshown = values.filter(({ name }) => !this.columns.some((one) => one.name === name));
  }

  /** The column of this name or dotted path. Case counts only where it tells two apart. */
  column(name: string): Column | undefined {
    const lower = name.toLowerCase();
    const among = (columns: Column[]) =>
      columns.find((one) => one.name === name) ??
        columns.find((one) => one.name.toLowerCase() === lower);
    return among([...this.columns, ...this.#unshown]) ??
      (name.includes(".") ? among(this.#fields()) : undefined);
  }

  /** The columns that a name or a pattern picks. */
  matching(pattern: string): Column[] {
    const own = this.column(pattern);
    if (own || !hasWildcard(pattern)) return own ? [own] : [];
    const passes = wildcardTest([pattern]);
    const top = this.columns.filter(({ name }) => passes(name));
    return top.length > 0 ? top : this.#fields().filter(({ name }) => passes(name));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.data[Symbol.asyncDispose]?.();
  }

  #fields(): Column[] {
    return this.columns.flatMap(({ stored }) => stored?.fields?.() ?? [])
      .map((stored) => ({ name: stored.name, stored }));
  }
}

/** Names of which none is there twice: a second `flux` becomes `flux_1`. */
export function distinct(names: string[], reserved: string[] = []): string[] {
  const [given, taken] = [new Set(names), new Set(reserved)];
  return names.map((name) => {
    let own = name;
    for (let count = 1; taken.has(own) || (own !== name && given.has(own)); count++) {
      own = `${name}_${count}`;
    }
    taken.add(own);
    return own;
  });
}
