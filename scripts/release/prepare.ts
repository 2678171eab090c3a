/**
 * Writes a release's checksums, notes and formula from the four archives and the wheel in dist/:
 * `prepare OWNER/NAME TAG`.
 * @module
 */
import { VERSION } from "../../src/base/manifest.ts";
import { ROOT } from "../../tests/support/sandbox.ts";
import { WHEEL_NAME, writeChecksums } from "./archives.ts";
import { formula } from "./formula.ts";
import { DIST, script } from "./steps.ts";

/** A version's entry in the changelog, without its heading. */
export function releaseNotes(changelog: string, version: string): string {
  const entry = changelog.split(/^## /m).find((part) => part.split(/\s/, 1)[0] === version);
  if (!entry) throw new Error(`CHANGELOG.md has no entry for ${version}.`);
  return `${entry.slice(entry.indexOf("\n")).trim()}\n`;
}

/** Checksums come from the archives themselves, so none can be made up. */
export async function prepare(
  repository: string,
  tag: string,
  dist: string,
): Promise<void> {
  if (tag !== `v${VERSION}`) throw new Error(`The tag is "${tag}", but deno.json has ${VERSION}.`);
  const notes = releaseNotes(await Deno.readTextFile(`${ROOT}/CHANGELOG.md`), VERSION);
  const checksums = writeChecksums(dist);
  await Deno.writeTextFile(`${dist}/s3peek.rb`, formula(repository, VERSION, checksums));
  if (!checksums.has(WHEEL_NAME)) throw new Error(`There is no ${WHEEL_NAME}.`);
  // A release's page has no folder that the changelog's links could start from.
  const files = `https://github.com/${repository}/blob/${tag}/`;
  await Deno.writeTextFile(`${dist}/NOTES.md`, notes.replace(/\]\((?!https?:)/g, `](${files}`));
}

if (import.meta.main) {
  const [repository = "", tag = ""] = Deno.args;
  await script(() => prepare(repository, tag, DIST));
}
