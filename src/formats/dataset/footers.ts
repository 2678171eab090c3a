import { Failure, isFailure, withDetail } from "../../base/failure.ts";
import { mapInOrder } from "../../base/streams.ts";
import { grouped } from "../../base/units.ts";
import { FIRST_READ } from "../../store/byte_source.ts";
import { readFooter } from "../parquet/footer.ts";
import { summarizer, type Summary } from "../parquet/summary.ts";
import { ReadSizeHistory } from "../read_size_history.ts";
import { CONCURRENCY, type DatasetContext } from "./dataset.ts";

/** What a dataset needs of one file's footer. */
export interface Footer extends Summary {
  /** How many of the file's last bytes it took. */
  length: number;
}

/** For fewer files, learning how much to read would take longer than it saves. */
const FILES_WORTH_LEARNING = 32;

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
    throw isFailure(error, "corrupt") ? withDetail(error, `In ${path}: ${error.detail}`) : error;
  });
}

/** Each file's footer, or why it has none, in order. */
export async function* footersOf(
  context: DatasetContext,
  paths: string[],
): AsyncGenerator<[string, Footer | Failure]> {
  const summarize = summarizer(context.options.tableFields);
  const history = new ReadSizeHistory(paths.length >= FILES_WORTH_LEARNING);
  let done = 0;
  const read = async (path: string): Promise<[string, Footer | Failure]> => {
    try {
      const footer = await history.inTurn(async () => {
        const footer = await footerOf(context, path, history.sizeAt(0), summarize);
        history.learnFirstRead(footer.length);
        return footer;
      });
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
