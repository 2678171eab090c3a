import { FORMATS, isArchiveName } from "../formats/mod.ts";
import type { PeekRequest } from "../quicklook/request.ts";
import type { HeaderResult } from "../quicklook/result.ts";

/** The options that were given but do not apply to what the object turned out to be, and why. */
export function ignoredOptions(
  request: PeekRequest,
  { kind, containers }: HeaderResult,
): { option: keyof PeekRequest; reason: string }[] {
  const ignored: ReturnType<typeof ignoredOptions> = [];
  for (const option of ["hdu", "compressed"] as const) {
    if (!request[option] || kind.reading.takes?.includes(option)) continue;
    const takers = FORMATS.filter(({ reading }) => reading.takes?.includes(option)).map((
      { label },
    ) => label);
    ignored.push({ option, reason: `only ${takers.join(" and ")} has HDUs` });
  }
  if (request.member && !containers.some(isArchiveName)) {
    ignored.push({ option: "member", reason: "this is not an archive" });
  }
  return ignored;
}
