import { PERMISSION_FLAGS } from "../../src/base/manifest.ts";

const V8_FLAGS = [
  // V8 starts with a young heap so small that a scan spends a tenth of its time on growing it.
  "--min-semi-space-size=8",
  // It would let each thread's young heap grow so large that it adds a tenth to an index of wide tables.
  "--max-semi-space-size=16",
  // It lets the old heap grow to four times what is in use, which is a quarter of a long run's memory.
  "--heap-growing-percent=100",
  // It takes each file's headers for long-lived data, which costs a fifth of a search of all of them.
  "--no-allocation-site-pretenuring",
];

/** The flags that s3peek runs under, however it was installed. */
export const RUNTIME_FLAGS: string[] = [
  ...PERMISSION_FLAGS,
  "--no-prompt",
  "--no-config",
  `--v8-flags=${V8_FLAGS.join(",")}`,
];

/** The arguments before the bundle's path, for the installed command and the wheel. */
export const DENO_RUN: string[] = ["run", "-q", ...RUNTIME_FLAGS];
