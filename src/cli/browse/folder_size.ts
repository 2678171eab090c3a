import { asFailure } from "../../base/failure.ts";
import type { RoughTotal } from "../../listing/usage.ts";
import type { Location } from "../../store/location.ts";
import { failureText } from "../render/wording.ts";
import type { Task } from "./services.ts";

const REPORT_EVERY_MS = 200;

/** Adds up what lies below a folder, and reports as it goes. */
export function sizeTask(folder: Location, uri: string): Task {
  return async ({ session }, { emit, signal }) => {
    let reportAt = 0;
    const report = (
      { objects, size_bytes, unsized_objects, roughBytes }: RoughTotal,
      state: "counting" | "done",
    ) =>
      emit({
        type: "size",
        uri,
        size: { folder, objects, size_bytes, unsized_objects, roughBytes, state },
      });
    try {
      const onBatch = (soFar: RoughTotal) => {
        if (performance.now() < reportAt) return;
        reportAt = performance.now() + REPORT_EVERY_MS;
        report(soFar, "counting");
      };
      const { usage } = await session.usage(folder, { depth: 0, glob: false, signal, onBatch });
      report(usage, "done");
    } catch (error) {
      emit({ type: "size", uri, error: failureText(asFailure(error)) });
    }
  };
}
