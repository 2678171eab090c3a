import { bytewiseText, viewOf } from "../../src/base/bytes.ts";
import { type Content, sparse } from "./content.ts";

/** What comes before a tree. */
export const ASDF_START =
  "#ASDF 1.0.0\n#ASDF_STANDARD 1.6.0\n%YAML 1.1\n%TAG ! tag:stsci.edu:asdf/\n--- !core/asdf-1.1.0\n";

/** An ASDF file with this YAML as its tree. */
export function asdfFile(yaml: string): string {
  return `${ASDF_START}${yaml}\n...\n`;
}

/** An ASDF file whose tree has about this many bytes. */
export function largeAsdf(bytes: number): string {
  const item = (index: number) =>
    `item${
      String(index).padStart(7, "0")
    }: !unit/quantity-1.1.0 {unit: !unit/unit-1.0.0 m, value: 1.5}`;
  return asdfFile(
    Array.from({ length: bytes / (item(0).length + 1) }, (_, index) => item(index)).join("\n"),
  );
}

/** A fixture of gwcs/, with the zeros of its large blocks put back. */
export function withZeroBlocks(bytes: Uint8Array): Content {
  const [text, view] = [bytewiseText(bytes), viewOf(bytes)];
  const pieces: [number, Uint8Array][] = [];
  let [from, added] = [0, 0];
  for (let at = text.indexOf("\xd3BLK"); text.startsWith("\xd3BLK", at) && at >= 0;) {
    const allocated = Number(view.getBigUint64(at + 14));
    at += 54;
    if (allocated <= 2 ** 20) at += allocated;
    else {
      pieces.push([from + added, bytes.subarray(from, at)]);
      [from, added] = [at, added + allocated];
    }
  }
  return sparse(bytes.length + added, [...pieces, [from + added, bytes.subarray(from)]]);
}
