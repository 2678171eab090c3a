/**
 * HDF5 takes any bytes for a name. h5wasm decodes them as UTF-8 whatever they are, and the garbled
 * name then leads nowhere.
 * @module
 */

/** Whether a name may have been garbled. */
export function isBeyondAscii(name: string): boolean {
  return /\P{ASCII}/u.test(name);
}

/** A garbled name with a replacement character for what is not known of it. */
export function withoutGarble(name: string): string {
  return name.replace(/\P{ASCII}+/gu, "\ufffd");
}
