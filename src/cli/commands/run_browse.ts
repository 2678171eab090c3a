import { Failure } from "../../base/failure.ts";
import { withoutPassword } from "../../base/secrets.ts";
import { pathWord } from "../../base/shell.ts";
import { DEFAULTS } from "../../config/settings.ts";
import { formatByName } from "../../formats/mod.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import { baseOfGlob } from "../../listing/glob.ts";
import { BUCKET_LIST, folderOf, isGlob, type Location, uriOf } from "../../store/location.ts";
import { browse } from "../browse/loop.ts";
import { CANCELLED, SilentExit } from "../exit_code.ts";
import { isOnPath, programsOf } from "../hand_off/programs.ts";
import { escapeText } from "../render/escape.ts";
import type { Context } from "./context.ts";

/** The flags of `browse`, parsed. */
export interface BrowseFlags {
  pageSize?: number;
  index?: string;
  pick?: boolean;
  glob?: boolean;
}

/** Runs the browser. With `--pick` it draws on stderr, and prints the chosen URIs on stdout. */
export async function runBrowser(
  context: Context,
  given: Location | undefined,
  flags: BrowseFlags = {},
): Promise<void> {
  const { session, config: { settings, programs, env } } = context;
  const index = flags.index === undefined ? undefined : await context.locate(flags.index);
  const indexed = index && await startOfIndex(context, index);
  const location = given ?? indexed ?? BUCKET_LIST;
  // The browser shows a missing profile, or the like, in its own status line.
  const store = await session.stores.of(location).catch(() => undefined);
  if (store && !store.canList) {
    throw new Failure(
      "usage",
      "An http(s) URL cannot be browsed",
      "A URL with a ? or a # names a single object. A folder's URL ends in a slash.",
    );
  }
  const output = flags.pick && !Deno.stdout.isTerminal() ? Deno.stderr : Deno.stdout;
  if (!Deno.stdin.isTerminal() || !output.isTerminal()) {
    const advice = flags.pick
      ? "With --pick, stdin and stderr must stay on the terminal."
      : `In a script or a pipe, use: s3peek ls ${pathWord(uriOf(location))}`;
    throw new Failure("usage", "The browser needs a terminal; use ls instead", advice);
  }
  await store?.prepare?.();
  // Going up from a relative path needs to know what is above it.
  const whole = await store?.resolve?.(location) ?? location;
  const isPattern = flags.glob !== false && isGlob(location) &&
    !await hasEntries(context, location);
  const { scheme, bucket, key } = whole;
  const here = { scheme, bucket, key: isPattern ? baseOfGlob(key) : key };
  const options = {
    expiry: settings.default_expiry,
    maxHdus: settings.fits_max_hdus,
    programs: programsOf(programs, env.PATH),
    hasStampViewer: isOnPath("ds9", env.PATH ?? ""),
    picks: flags.pick,
    index,
  };
  const isUsualSize = settings.page_size === DEFAULTS.page_size;
  context.isFullScreen = true;
  const picked = await browse({ here, glob: isPattern ? whole : undefined }, options, {
    session,
    pageSize: flags.pageSize ?? (isUsualSize ? undefined : settings.page_size),
    scanFlags: [...index ? ["--index", uriOf(index)] : [], ...accessFlagsOf(context)],
    output,
    takeNotices: (show) => context.showNotice = show,
  }, output === Deno.stdout ? context.theme : context.stderr.theme);
  if (!flags.pick) return;
  if (!picked) throw new SilentExit(CANCELLED);
  await context.print(picked.map((object) => `${escapeText(uriOf(object))}\n`).join(""));
}

/** Whether a location is a folder that holds something. */
export async function hasEntries({ session }: Context, location: Location): Promise<boolean> {
  const request = { prefix: asFolder(location.key), recursive: false, pageSize: 1 };
  return await session.stores.of(location).then((store) => store.list(request))
    .then(({ entries }) => entries.length > 0, () => false);
}

/** Opens the index, so that a wrong name fails at once, and gives the first input that it was made of. */
async function startOfIndex(context: Context, index: Location): Promise<Location | undefined> {
  const first = (await context.session.openIndex(index)).locations.find(({ uri }) => uri !== "-");
  if (!first) return;
  const location = await context.locate(first.uri);
  const isFile = !isGlob(location) && formatByName(location.key);
  return isFile ? { ...location, key: folderOf(location.key) } : location;
}

function accessFlagsOf({ flags }: Context): string[] {
  const { profile, region, endpointUrl, signRequest, requesterPays, requestPayer } = flags;
  return [
    ...profile ? ["--profile", profile] : [],
    ...region ? ["--region", region] : [],
    ...endpointUrl ? ["--endpoint-url", withoutPassword(endpointUrl)] : [],
    ...signRequest ? [] : ["--no-sign-request"],
    ...requesterPays || requestPayer ? ["--requester-pays"] : [],
  ];
}
