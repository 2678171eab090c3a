/**
 * Compares a folder with its manifest. It takes a listing of its own, since a manifest also names what a
 * scan passes over, such as a table's log or the chunks of a store.
 * @module
 */
import { Failure } from "../base/failure.ts";
import { sidecarPart } from "../formats/sidecars.ts";
import { withoutFolderMarks } from "../listing/folder_marks.ts";
import { openListing } from "../listing/mod.ts";
import { candidateAt } from "../scan/select/candidate.ts";
import { globOf, type Input } from "../scan/select/input.ts";
import { baseNameOf, foldersAbove, type Location, uriOf } from "../store/location.ts";
import type { Digest, Entry, Store } from "../store/store.ts";
import { CheckedFile } from "./file.ts";
import type { Manifest } from "./manifest.ts";

const CHECK = "manifest";

/** A folder's objects, and those that its manifest expects. Both are by key. */
export class Delivery {
  readonly #expected = new Map<string, Digest[]>();
  /** The stores of arrays that the manifest names whole. */
  readonly #wholeStores = new Set<string>();
  readonly #taken = new Set<string>();
  /** The key at which the manifest itself would lie. */
  readonly #ownKey?: string;

  private constructor(
    private readonly folder: Location,
    private readonly listed: Map<string, Entry>,
    covers: (key: string) => boolean,
    manifest: Manifest,
  ) {
    const folders = new Set(listed.keys().flatMap((key) => foldersAbove(key)));
    const lead = uriOf(folder);
    for (const [name, digests] of manifest.files) {
      const path = lead && name.startsWith(lead) ? name.slice(lead.length) : name;
      // A list may have come from Windows or macOS, or through an editor.
      const spellings = [
        path,
        path.trim(),
        path.replaceAll("\\", "/"),
        path.normalize("NFC"),
        path.normalize("NFD"),
      ];
      const key = spellings.map((one) => folder.key + one).find((key) => listed.has(key)) ??
        folder.key + path;
      const asFolder = key.replace(/\/?$/, "/");
      if (path === "." || (!listed.has(key) && folders.has(asFolder))) {
        this.#wholeStores.add(asFolder);
      } else if (covers(key)) this.#expected.set(key, digests);
    }
    const own = manifest.location && baseNameOf(manifest.location.key);
    this.#ownKey = listed.keys().find((key) =>
      key === manifest.location?.key || key === folder.key + own
    );
  }

  /** Lists the folder of the one input. */
  static async open(
    store: Store,
    input: Input,
    manifest: Manifest,
    signal?: AbortSignal,
  ): Promise<Delivery> {
    const { location } = input;
    if (!store.canList) throw needsFolder();
    const { base, kind, batches } = await openListing(store, location, {
      recursive: true,
      glob: input.glob,
      signal,
    });
    const listed = new Map<string, Entry>();
    for await (const entries of withoutFolderMarks(store, batches, signal)) {
      for (const entry of entries) if (!entry.isFolder) listed.set(entry.key, entry);
    }
    const glob = kind === "glob" ? await globOf(input) : undefined;
    const covers = glob?.matches ??
      ((key: string) => kind === "object" ? key === location.key : key.startsWith(location.key));
    const { scheme, bucket } = location;
    return new Delivery({ scheme, bucket, key: base }, listed, covers, manifest);
  }

  /** Adds what the manifest says of a file. It gives false for the manifest itself. */
  compare(file: CheckedFile): boolean {
    const { key } = file.candidate.location;
    this.#taken.add(key);
    if (key === this.#ownKey) return false;
    const digests = this.#expected.get(key);
    if (key.endsWith("/")) {
      // The name of a store stands for all that it holds.
      const isNamed = this.#wholeStores.has(key);
      for (const inner of isNamed ? this.listed.keys() : []) {
        if (inner.startsWith(key) && !this.#expected.has(inner)) this.#expected.set(inner, []);
      }
    } else if (this.listed.has(key)) {
      file.digests = digests ?? [];
      file.findings.add(
        CHECK,
        !digests && { kind: "extra", message: "The manifest does not list it." },
      );
    } else if (digests) file.markMissing(CHECK, "the manifest");
    return true;
  }

  /** The objects that were never compared, and the files that are missing. */
  *rest(): Generator<CheckedFile> {
    for (const key of new Set([...this.listed.keys(), ...this.#expected.keys()])) {
      const isBookkeeping = sidecarPart(key.slice(this.folder.key.length)) !== undefined;
      if (this.#taken.has(key) || (isBookkeeping && !this.#expected.has(key))) continue;
      const listed = this.listed.get(key);
      const file = new CheckedFile({ ...candidateAt({ ...this.folder, key }), listed });
      file.isOpaque = true;
      if (this.compare(file)) yield file;
    }
  }
}

/** The failure for a manifest with no one folder that its names could lie in. */
export function needsFolder(): Failure {
  const detail = "Its names are relative to a folder, so give one folder, or one glob in quotes.";
  return new Failure("usage", "A manifest needs one location", detail);
}
