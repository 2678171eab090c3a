/**
 * What a table that keeps a log, as Delta, Iceberg and Hudi do, says of its data files.
 * @module
 */
import type { Scalar } from "../base/value.ts";

/** A column as the table knows it. A list's item and a map's key and value are its children. */
export interface TableField {
  name: string;
  /** The field id that the files have for it. */
  id?: number;
  /** Its names in files that have no ids. */
  storedNames: string[];
  children: TableField[];
}

/** A data file that the table counts. */
export interface LiveFile {
  /** Unset where only its path tells. */
  partition?: Map<string, Scalar>;
  /** Its size, where the log gives that. */
  size?: number;
  /** How many of its rows the table no longer counts. */
  deletedRows?: number;
}

/** The data files of a table. */
export interface LiveFiles {
  /** By their paths below the table's folder, or why they are not known. */
  files: Map<string, LiveFile> | string;
  /** Set where the files are not known because the log is damaged. */
  isDamaged?: boolean;
  /** The live files that hold no rows, but say which are deleted. */
  deleteFiles?: Map<string, LiveFile>;
  /** Set where the files may have other names for the columns. */
  fields?: TableField[];
  /** The table's columns, where the files have the same names for those that they hold. */
  unmappedFields?: TableField[];
  /** How many more lie outside the folder. */
  outside?: number;
  /** Why the files' own counts of rows do not add up to the table's. */
  whyRowsDiffer?: string;
  /** Why this may not be the table's current state. */
  caveat?: string;
}

/** A table that a folder lies in, or that lies below it. Its files' paths are relative to that folder. */
export interface FoundTable extends LiveFiles {
  layout: "delta" | "iceberg" | "hudi";
  /** What it is: `a Delta table`. */
  what: string;
  uri: string;
  /** The path of its own folder. It is empty for the folder itself, and for any above. */
  root: string;
  /** Whether its own folder lies above. */
  isAbove: boolean;
}

/** Finds the tables that the files below a folder belong to. Each table's log is read once. */
export interface TableFinder {
  /** The nearest table around a data file. */
  around(path: string): Promise<FoundTable | undefined>;
  /** The table whose log has been listed below this path. */
  at(root: string): Promise<FoundTable | undefined>;
}
