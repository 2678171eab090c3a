import { insideBucket } from "../../client/locations.ts";
import type { Input } from "../../scan/select/input.ts";
import type { Location } from "../../store/location.ts";
import type { Context } from "./context.ts";

/** The locations that were typed, and those on stdin if `-` is among them. */
export async function inputsOf(
  context: Context,
  texts: string[],
  glob: boolean,
): Promise<{ inputs: Input[]; piped?: AsyncGenerator<Location> }> {
  const inputs = await Promise.all(
    texts.filter((text) => text !== "-")
      .map(async (text) => ({ location: insideBucket(await context.locate(text)), glob })),
  );
  return { inputs, piped: texts.includes("-") ? pipedLocations(context) : undefined };
}

async function* pipedLocations(context: Context): AsyncGenerator<Location> {
  const { linesOf, openStdin } = await import("./stdin.ts");
  for await (const line of linesOf(await openStdin())) {
    yield insideBucket(await context.locate(line));
  }
}
