/**
 * What a format is. Each folder beside this file holds one, and mod.ts lists them.
 * @module
 */
import type { Resources } from "../base/resources.ts";
import type { Section } from "../base/section.ts";
import type { ByteSource } from "../store/byte_source.ts";
import type { Capabilities, Capability } from "./capabilities.ts";
import type { FolderSource } from "./folder_source.ts";
import type { ReadOptions } from "./options.ts";
import type { Part } from "./part.ts";
import type { PartialResult } from "./result.ts";
import type { HeaderSaving } from "./saving.ts";

/** An object, decompressed. */
export interface OpenedObject {
  source: ByteSource;
  /** Its name, without a compression suffix. */
  name: string;
  /** Whether its name or the user promised this format. */
  isPromised?: boolean;
  /** Its last bytes, if they are at hand. */
  tail?: Uint8Array;
  /** The text of the file that describes it, where the format's signature names one. */
  description?: string;
  resources: Resources;
}

/** How much of a report is wanted. */
export interface View {
  /**
   * `brief` is for a narrow pane, and `outline` for a screen that `full` would overflow. `whole` shortens
   * and folds nothing.
   */
  detail: "brief" | "outline" | "full" | "whole";
  /** Whether keywords picked what the headers hold. */
  isFiltered: boolean;
  /** Set where no program reads it, so that what tells most may come first. */
  isOnScreen?: boolean;
}

/** Reads a format whose data are one object. */
export interface FileReader<Header, Options> {
  /** Adds to `found` as it goes, so that a failure loses nothing. */
  read(object: OpenedObject, found: PartialResult<Header>, options: Options): Promise<void>;
}

/** Reads a format whose data are a folder. */
export interface FolderReader<Header, Options> {
  /** Adds to `found` as it goes. It gives false if the folder is not of this format. */
  readFolder(
    folder: FolderSource,
    found: PartialResult<Header>,
    options: Options,
  ): Promise<boolean>;
}

/** Shows headers to people and to programs. */
export interface HeaderDisplay<Header> {
  /** What a person should see, most useful first. */
  report(headers: Header[], view: View): Section[];
  /** A header under its JSON names, where that is not the header itself. */
  data?(header: Header): object;
}

/** Gives headers to a scan, and to an index. */
export interface Searchable<Header, Options> {
  /** What a scan judges: the file as one part, or each HDU that the query's pattern matches. */
  parts(headers: Header[], options: Options): Part[];
  /** The few keywords and common fields that say what the object is. */
  summary: string[];
  saving: Capability<HeaderSaving<Header, Options>>;
}

/** All of a format but its reader. Related formats share it. */
export type FormatBase<Header, Options extends ReadOptions = ReadOptions> =
  & HeaderDisplay<Header>
  & Searchable<Header, Options>
  & Capabilities<Header, Options>;

/** A format's code. */
export type Format<Header, Options extends ReadOptions = ReadOptions> =
  & (FileReader<Header, Options> | FolderReader<Header, Options>)
  & FormatBase<Header, Options>;
