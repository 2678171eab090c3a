import { asFailure } from "../../base/failure.ts";
import { listAll } from "../../listing/parallel.ts";
import { addUp, type Total } from "../../listing/usage.ts";
import type { Location } from "../../store/location.ts";
import type { Task } from "./services.ts";

const REPORT_EVERY_MS = 200;

/** Adds up what lies below a folder, and reports as it goes. */
export function sizeTask(folder: Location, uri: string): Task {
  return async ({ stores }, { emit, signal }) => {
    let reportAt = 0;
    const report = ({ objects, size_bytes }: Total, state: "counting" | "done") =>
      emit({ type: "size", uri, size: { folder, objects, size_bytes, state } });
    try {
      const batches = listAll(await stores.of(folder), {
        prefix: folder.key,
        recursive: true,
        signal,
      });
      const total = await addUp(batches, folder.key, 0, (soFar) => {
        if (performance.now() < reportAt) return;
        reportAt = performance.now() + REPORT_EVERY_MS;
        report(soFar, "counting");
      });
      report(total, "done");
    } catch (error) {
      emit({ type: "size", uri, error: asFailure(error).oneLine });
    }
  };
}
