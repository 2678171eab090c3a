import type { ready } from "h5wasm";

/** h5wasm's lower layer. Its upper one has no float16, and reads UTF-8 that is marked ASCII as Latin-1. */
export type H5Module = Awaited<typeof ready>;

/** A type, with the shape of what has it. */
export type Metadata = ReturnType<H5Module["get_dataset_metadata"]>;
