import { ROOT } from "./sandbox.ts";

/** The text of a file of the project. */
export function readPage(path: string): string {
  return Deno.readTextFileSync(`${ROOT}/${path}`);
}

/** The README, and every page of the manual. */
export const PAGES: string[] = [
  "README.md",
  ...["docs", "docs/guide", "docs/reference"].flatMap((folder) =>
    Array.from(Deno.readDirSync(`${ROOT}/${folder}`), ({ name }) => `${folder}/${name}`).sort()
  ),
].filter((path) => path.endsWith(".md"));

/** The programs on the library's page. */
export function libraryExamples(): string[] {
  return readPage("docs/reference/library.md").match(/(?<=^```ts\n).*?(?=^```)/gms) ?? [];
}
