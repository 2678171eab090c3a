import { toPlain } from "../../src/base/plain.ts";
import { CLI_WORDING, noteText } from "../../src/cli/render/wording.ts";
import { rowRecord, tallyRecord } from "../../src/client/records.ts";
import type { ScanOptions } from "../../src/client/types.ts";
import { LiveRows } from "../../src/scan/live/mod.ts";
import { Scanner } from "../../src/scan/mod.ts";
import { parseQuery } from "../../src/scan/query/mod.ts";
import { planOf } from "../../src/scan/query/plan.ts";
import { below, type Body } from "./content.ts";
import { CONTEXT, CountingStore } from "./read.ts";

type Options = Omit<ScanOptions, "targets">;

const FOLDER = "s3://b/t/";
const inputsOf = (path: string) => [
  { location: { scheme: "s3", bucket: "b", key: `t/${path}` } as const, glob: true },
];

function prepare(files: Record<string, Body>, options: Options, isTally: boolean) {
  const store = new CountingStore(below("t/", files));
  const stores = { of: () => Promise.resolve(store) };
  const plan = planOf({ ...parseQuery(options), isTally });
  const scanner = new Scanner(plan, new LiveRows(stores, CONTEXT.resources, plan));
  const notes = async (level?: string) =>
    (await scanner.notes.all()).filter((note) => !level || (note.level ?? "warning") === level).map(
      (note) => noteText(note).replaceAll(FOLDER, ""),
    );
  return { store, scanner, notes };
}

/** Scans a folder of these files, or the path or glob `at` in it. It gives the rows, their files' names, all notes, the warnings among them, and the cost. */
export async function scan(
  files: Record<string, Body>,
  { at = "", ...options }: Options & { at?: string } = {},
  chunkSize = Infinity,
) {
  const { store, scanner, notes } = prepare(files, options, false);
  store.chunkSize = chunkSize;
  const rows = (await Array.fromAsync(scanner.scan(inputsOf(at)))).flat().filter(({ matches }) =>
    matches
  )
    .map((row) => toPlain(rowRecord(row, CLI_WORDING)));
  const names = rows.map(({ s3_uri }) => s3_uri.slice(FOLDER.length));
  const values = rows.map((row) => Object.values(row.values));
  return {
    rows,
    names,
    values,
    notes: await notes(),
    warnings: await notes("warning"),
    log: store.log,
    bytes: store.bytesSent,
  };
}

/** Tallies a folder of these files. */
export async function tally(files: Record<string, Body>, options: Options = {}) {
  const { scanner, notes } = prepare(files, options, true);
  const tallies = (await scanner.tally(inputsOf(""))).map((one) => toPlain(tallyRecord(one)));
  return { tallies, notes: await notes() };
}
