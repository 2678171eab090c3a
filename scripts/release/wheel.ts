/**
 * Builds a Python wheel in dist/: the bundle, and a launcher that runs it in PyPI's `deno`. It needs no Python.
 * @module
 */
import { createHash } from "node:crypto";
import { zipSync } from "fflate";
import { VERSION } from "../../src/base/manifest.ts";
import { ROOT } from "../../tests/support/sandbox.ts";
import { WHEEL_NAME, WHEEL_STEM, WHEEL_VERSION } from "./archives.ts";
import { bundleForDenoRun } from "./bundle.ts";
import { DENO_RUN } from "./runtime.ts";
import { DIST, script } from "./steps.ts";

const PACKAGE = "s3peek_cli";
const INFO = `${WHEEL_STEM}.dist-info`;
/** Each file has this time, so that the same bundle gives the same wheel. */
const MODIFIED = new Date(2020, 0, 1);

const read = (path: string) => Deno.readFileSync(`${ROOT}/${path}`);
const lines = (...texts: string[]) => new TextEncoder().encode(`${texts.join("\n")}\n`);

/** The bytes of the wheel that holds the bundle in `folder`. */
export function wheelOf(folder: string): Uint8Array {
  const deno = Deno.readTextFileSync(`${ROOT}/.dvmrc`).trim();
  const bundled = Array.from(Deno.readDirSync(folder), ({ name }) => name).sort()
    .map((name) => [`${PACKAGE}/bundle/${name}`, Deno.readFileSync(`${folder}/${name}`)] as const);
  const files: Record<string, Uint8Array> = {
    [`${PACKAGE}/__init__.py`]: lines(`"""s3peek ${VERSION}, a command with no Python API."""`),
    [`${PACKAGE}/__main__.py`]: read("scripts/release/python/__main__.py"),
    [`${PACKAGE}/deno_arguments.txt`]: lines(...DENO_RUN),
    ...Object.fromEntries(bundled),
    [`${INFO}/licenses/LICENSE`]: read("LICENSE"),
    [`${INFO}/METADATA`]: lines(
      "Metadata-Version: 2.4",
      "Name: s3peek-cli",
      `Version: ${WHEEL_VERSION}`,
      "Summary: A read-only terminal browser for S3, for astronomers and data engineers",
      "License-Expression: MIT",
      "License-File: LICENSE",
      "Classifier: Operating System :: POSIX",
      "Requires-Python: >=3.10",
      `Requires-Dist: deno>=${deno},<${parseInt(deno) + 1}`,
    ),
    [`${INFO}/WHEEL`]: lines(
      "Wheel-Version: 1.0",
      "Generator: s3peek",
      "Root-Is-Purelib: true",
      "Tag: py3-none-any",
    ),
    [`${INFO}/entry_points.txt`]: lines("[console_scripts]", `s3peek = ${PACKAGE}.__main__:main`),
  };
  const records = Object.entries(files).map(([path, bytes]) =>
    `${path},sha256=${createHash("sha256").update(bytes).digest("base64url")},${bytes.length}`
  );
  files[`${INFO}/RECORD`] = lines(...records, `${INFO}/RECORD,,`);
  return zipSync(files, { level: 9, mtime: MODIFIED });
}

if (import.meta.main) {
  await script(async () => {
    const folder = `${DIST}/wheel`;
    await bundleForDenoRun(folder);
    // With another version's wheel beside it, `pip install dist/*.whl` would fail.
    for (const { name } of [...Deno.readDirSync(DIST)]) {
      if (name.endsWith(".whl")) await Deno.remove(`${DIST}/${name}`);
    }
    await Deno.writeFile(`${DIST}/${WHEEL_NAME}`, wheelOf(folder));
    await Deno.remove(folder, { recursive: true });
    console.log(`${DIST}/${WHEEL_NAME}`);
  });
}
