import { type Client, connect, type Hint } from "../../src/mod.ts";
import { addDemoArchive } from "./demo_archive.ts";
import { serverTest } from "./expect.ts";

export const DEMO = "s3://demo-archive/";
export const MOSAIC = `${DEMO}survey/mosaic_0001.fits`;

type Given = Parameters<Parameters<typeof serverTest>[1]>[0];
type Warning = { message: string; hint?: Hint };

/** A test that gets a client of the demo archive, and the warnings that it has given. */
export function clientTest(
  name: string,
  body: (given: Given & { client: Client; warnings: Warning[] }) => Promise<void>,
): void {
  serverTest(name, async (given) => {
    addDemoArchive(given.server);
    const warnings: Warning[] = [];
    const onWarning = (message: string, hint?: Hint) => warnings.push({ message, hint });
    await using client = await connect({ env: given.sandbox.options([]).env, onWarning });
    await body({ ...given, client, warnings });
  });
}
