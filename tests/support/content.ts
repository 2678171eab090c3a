import { concat } from "../../src/base/bytes.ts";

/** An object's bytes, which need not exist until they are read. */
export interface Content {
  size: number;
  read(start: number, end: number): Uint8Array;
}

/** Whatever can be stored as an object. */
export type Body = string | Uint8Array | Content;

/** Text as UTF-8. */
export function utf8(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

/** Text with a byte for each character. */
export function latin1(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Any body as content. */
export function contentOf(body: Body): Content {
  if (typeof body === "string") return contentOf(utf8(body));
  if (!(body instanceof Uint8Array)) return body;
  return { size: body.length, read: (start, end) => body.subarray(start, end) };
}

/** Any body as bytes. */
export function bytesOf(...bodies: Body[]): Uint8Array {
  return concat(bodies.map(contentOf).map(({ size, read }) => read(0, size)));
}

/** Zeros, but for some pieces at their offsets. */
export function sparse(size: number, pieces: [offset: number, body: Body][] = []): Content {
  const contents = pieces.map(([offset, body]) => ({ offset, piece: contentOf(body) }));
  return {
    size,
    read(start, end) {
      const bytes = new Uint8Array(end - start);
      for (const { offset, piece } of contents) {
        if (offset >= end || offset + piece.size <= start) continue;
        bytes.set(
          piece.read(Math.max(0, start - offset), Math.min(end - offset, piece.size)),
          Math.max(0, offset - start),
        );
      }
      return bytes;
    },
  };
}

/** An array of floats, each of which is worked out when it is read. */
export function floats(
  count: number,
  valueAt: (index: number) => number,
  isLittle = false,
): Content {
  return {
    size: 4 * count,
    read(start, end) {
      const [first, last] = [Math.floor(start / 4), Math.ceil(end / 4)];
      const view = new DataView(new ArrayBuffer(4 * (last - first)));
      for (let at = first; at < last; at++) {
        view.setFloat32(4 * (at - first), valueAt(at), isLittle);
      }
      return new Uint8Array(view.buffer, start - 4 * first, end - start);
    },
  };
}

/** The path of a file in fixtures/. */
export function fixturePath(name: string): string {
  return `${import.meta.dirname}/../../fixtures/${name}`;
}

/** The bytes of a file in fixtures/. */
export function fixture(name: string): Uint8Array {
  return Deno.readFileSync(fixturePath(name));
}

/** Numbers from 0 up to 1 that are the same for the same seed. */
export function seededRandom(seed: number): () => number {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** The files of a folder in fixtures/, by their paths below it. */
export function fixtureFolder(name: string): Record<string, Uint8Array> {
  return Object.fromEntries(
    [...Deno.readDirSync(fixturePath(name))].flatMap((entry) =>
      entry.isFile
        ? [[entry.name, fixture(`${name}/${entry.name}`)]]
        : Object.entries(below(`${entry.name}/`, fixtureFolder(`${name}/${entry.name}`)))
    ),
  );
}

/** The same files, in a folder. */
export function below<T>(folder: string, files: Record<string, T>): Record<string, T> {
  return Object.fromEntries(Object.entries(files).map(([path, body]) => [folder + path, body]));
}

/** Bytes as UTF-8 text. */
export function utf8Text(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes);
}
