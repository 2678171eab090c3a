import { corrupt, Failure, isFailure } from "../../base/failure.ts";
import { mapInOrder } from "../../base/streams.ts";
import { grouped, KIB } from "../../base/units.ts";
import { FIRST_READ } from "../../store/byte_source.ts";
import { readFooter } from "../parquet/footer.ts";
import { summarizer, type Summary } from "../parquet/summary.ts";
import { CONCURRENCY, type DatasetContext } from "./dataset.ts";

/** What a dataset needs of one file's footer. */
export interface Footer extends Summary {
  /** How many of the file's last bytes it took. */
  length: number;
}

const MIN_READ_BYTES = 8 * KIB;
const MAX_READ_BYTES = 1024 * KIB;

/** One file's footer, by a first read of this size. Its faults name the file. */
export function footerOf(
  { folder, options }: DatasetContext,
  path: string,
  firstRead = FIRST_READ,
  summarize = summarizer(),
): Promise<Footer> {
  return folder.withFile(path, async (source) => {
    const tail = await source.readTail(firstRead);
    const { footer, start } = await readFooter(source, options, tail);
    return { ...summarize(footer, start), length: (source.size ?? 0) - start };
  }).catch((error) => {
    throw isFailure(error, "corrupt") ? corrupt(`In ${path}: ${error.detail}`, error.hint) : error;
  });
}

/** Each file's footer, or why it has none, in order. */
export async function* footersOf(
  context: DatasetContext,
  paths: string[],
): AsyncGenerator<[string, Footer | Failure]> {
  const summarize = summarizer();
  let longest = 0;
  let done = 0;
  const read = async (path: string): Promise<[string, Footer | Failure]> => {
    // The files of a dataset are alike, so earlier footers show how much to read.
    const firstRead = longest
      ? Math.min(Math.max(2 * longest, MIN_READ_BYTES), MAX_READ_BYTES)
      : FIRST_READ;
    try {
      const footer = await footerOf(context, path, firstRead, summarize);
      longest = Math.max(longest, footer.length);
      return [path, footer];
    } catch (error) {
      if (!(error instanceof Failure) || error.kind === "network") throw error;
      return [path, error];
    }
  };
  for await (const outcome of mapInOrder(paths, CONCURRENCY, read)) {
    context.folder.options.onProgress?.(
      `Read ${grouped(++done)} of ${grouped(paths.length)} footers`,
    );
    yield outcome;
  }
}
