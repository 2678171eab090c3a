import { createHash } from "node:crypto";
import { VERSION } from "../../src/base/manifest.ts";
import { ROOT } from "../../tests/support/sandbox.ts";
import { step } from "./steps.ts";

/** The platforms that get a binary, by Deno's name for each. */
export const TARGETS = new Map([
  ["x86_64-unknown-linux-gnu", { os: "linux", arch: "x86_64" }],
  ["aarch64-unknown-linux-gnu", { os: "linux", arch: "arm64" }],
  ["x86_64-apple-darwin", { os: "macos", arch: "x86_64" }],
  ["aarch64-apple-darwin", { os: "macos", arch: "arm64" }],
]);

/** The file of checksums, in the form that `sha256sum --check` reads. */
export const CHECKSUMS = "SHA256SUMS";

/** The version as Python writes it, in which `1.0.0-rc.1` is `1.0.0rc1`. */
export const WHEEL_VERSION: string = VERSION.replace(/-([a-z]+)\.?/, "$1");

/** The distribution and its version. The name `s3peek` on PyPI is another project's. */
export const WHEEL_STEM = `s3peek_cli-${WHEEL_VERSION}`;

/** The wheel's file, which is the same for every platform. */
export const WHEEL_NAME = `${WHEEL_STEM}-py3-none-any.whl`;

/** The name of a platform's archive. */
export function archiveName({ os, arch }: { os: string; arch: string }): string {
  return `s3peek-${os}-${arch}.tar.gz`;
}

/** Packs the file `s3peek` in `folder`, with the licence and the README. */
export async function pack(folder: string, archive: string): Promise<void> {
  // Without this variable, tar on macOS adds a file of attributes for each one.
  const env = { COPYFILE_DISABLE: "1" };
  await step("tar", ["-czf", archive, "-C", folder, "s3peek", "-C", ROOT, "LICENSE", "README.md"], {
    env,
  });
}

/** The SHA-256 of each archive and wheel that is in `folder`, by name. It also writes them to {@link CHECKSUMS}. */
export function writeChecksums(folder: string): Map<string, string> {
  const present = Array.from(Deno.readDirSync(folder), ({ name }) => name);
  const sums = new Map(
    [...TARGETS.values().map(archiveName), WHEEL_NAME].filter((name) => present.includes(name)).map(
      (name) => {
        return [
          name,
          createHash("sha256").update(Deno.readFileSync(`${folder}/${name}`)).digest("hex"),
        ];
      },
    ),
  );
  Deno.writeTextFileSync(
    `${folder}/${CHECKSUMS}`,
    [...sums].map(([name, sum]) => `${sum}  ${name}\n`).join(""),
  );
  return sums;
}
