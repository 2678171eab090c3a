import { grouped } from "../../src/base/units.ts";
import { LOAD_CAP } from "../../src/cli/browse/state.ts";
import { sparse } from "../../tests/support/content.ts";
import { ok } from "../../tests/support/expect.ts";
import { KEY, Pty } from "../../tests/support/pty.ts";
import type { S3Server } from "../../tests/support/s3_server.ts";
import type { Sandbox } from "../../tests/support/sandbox.ts";
import { step } from "../release/steps.ts";

const ENTRIES = 100_000;
const SLOW_LATENCY_MS = 300;
const LOADS = 5;

/** Times the loading of a large folder from a distant store, beside `ls` of the same folder. */
async function benchLoading(server: S3Server, sandbox: Sandbox, program: string): Promise<void> {
  const browseUntil = (shown: string) => async () => {
    await using pty = await Pty.start(sandbox, ["browse", "s3://browse/"], { program });
    await pty.waitFor(shown);
  };
  const works = {
    "the browser's first screen": browseUntil("❯ jw"),
    [`the browser's first ${grouped(LOAD_CAP)}`]: browseUntil("stopped at"),
    [`\`ls\` of all ${grouped(ENTRIES)}`]: () => ok(sandbox.exec(program, ["ls", "s3://browse/"])),
  };
  server.latencyMs = SLOW_LATENCY_MS;
  console.log(`| one folder, at ${SLOW_LATENCY_MS} ms | time |\n| --- | --: |`);
  for (const [title, work] of Object.entries(works)) {
    const times: number[] = [];
    while (times.length < LOADS) {
      const started = performance.now();
      await work();
      times.push((performance.now() - started) / 1000);
    }
    console.log(`| ${title} | ${times.sort((a, b) => a - b)[LOADS >> 1]?.toFixed(2)} s |`);
  }
  console.log();
}

/** Times the real browser as it loads, and from a key going in to the new screen coming out. */
export async function benchBrowser(
  server: S3Server,
  sandbox: Sandbox,
  s3peek: string,
): Promise<void> {
  const content = sparse(1000);
  for (let index = 0; index < ENTRIES; index++) {
    const name = `jw${String(index).padStart(11, "0")}_02101_nrc${"ab"[index % 2]}${
      index % 4 + 1
    }_cal.fits`;
    server.bucket("browse").put(name, content);
  }
  await benchLoading(server, sandbox, s3peek);
  server.latencyMs = 0;
  await using pty = await Pty.start(sandbox, ["browse", "s3://browse/"], {
    program: s3peek,
    width: 99,
    height: 50,
  });
  for (let loaded = LOAD_CAP; loaded < ENTRIES; loaded += LOAD_CAP) {
    await pty.waitFor(`stopped at ${grouped(loaded)}`);
    pty.send("m");
  }
  await pty.waitFor(`1/${grouped(ENTRIES)} `);
  const row = async (title: string, keys: string[]) => {
    const times: number[] = [];
    for (const key of keys) times.push(await pty.timeKey(key));
    times.sort((a, b) => a - b);
    console.log(
      `| ${title} | ${times[times.length >> 1]?.toFixed(1)} ms | ${times.at(-1)?.toFixed(1)} ms |`,
    );
  };
  console.log(
    `| with ${grouped(ENTRIES)} entries loaded | median | slowest |\n| --- | --: | --: |`,
  );
  await row("a cursor move", Array(200).fill(KEY.down));
  await pty.timeKey("/");
  const typed = ["cal.fits", "4217nrcb", "999 a3"].flatMap((
    text,
  ) => [...text, ...Array(text.length).fill(KEY.backspace)]);
  await row("a filter keystroke", typed);
  const kibibytes = Number(await step("ps", ["-o", "rss=", "-p", String(pty.pid)]));
  console.log(`| memory after those | ${Math.round(kibibytes * 1024 / 1e6)} MB | |`);
}
