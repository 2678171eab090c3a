import { decodeText } from "../base/bytes.ts";
import { Failure, messageOf } from "../base/failure.ts";
import { folderOf } from "../store/location.ts";
import type { ConfigFile } from "./file.ts";
import {
  BUCKET_CHECKS,
  type BucketSettings,
  checkAll,
  DEFAULTS,
  type HostSettings,
  SETTING_CHECKS,
  type Settings,
} from "./settings.ts";

/** Every setting, with flags, the environment and the file already weighed. */
export interface Config {
  settings: Settings;
  /** The settings that hold for one bucket. */
  forBucket(name: string): BucketSettings;
  /** The profile whose HMAC keys sign for a bucket on Google. Only a table for that bucket can name one. */
  googleProfileOf(bucket: string): string | undefined;
  /** The settings for a web server's name, with or without a port. */
  forHost(name: string): HostSettings;
  /** Buckets that the file names outright. */
  namedBuckets: string[];
  /** The endpoints that bucket tables name. */
  endpoints: string[];
  /** The commands that the browser can open objects with, by label. */
  programs: Map<string, string[]>;
  env: Record<string, string>;
  warnings: string[];
}

const NO_FILE: ConfigFile = {
  settings: {},
  shared: {},
  buckets: new Map(),
  hosts: new Map(),
  programs: new Map(),
  warnings: [],
};

/** The other bucket settings have no variable, which would turn them on for every store at once. */
const BUCKET_VARIABLES = ["aws_profile", "aws_region"];

/** Loads the settings. `flags` holds only those that the user gave. */
export async function loadConfig(
  env: Record<string, string>,
  flags: BucketSettings,
): Promise<Config> {
  const variable = (key: string) => `S3PEEK_${key.toUpperCase()}`;
  const fromEnv = (key: string) => env[variable(key)] || undefined;
  const overrides = {
    ...checkAll(
      BUCKET_CHECKS,
      (key) => BUCKET_VARIABLES.includes(key) ? fromEnv(key) : undefined,
      variable,
    ),
    ...flags,
  };
  const path = configPath(env);
  const file = path ? await readConfigFile(path, Boolean(env.S3PEEK_CONFIG)) : NO_FILE;
  const tableFor = await tableFinder(file.buckets);
  const googleTableFor = await tableFinder(
    new Map(file.buckets.entries().filter(([name]) => name.startsWith("gs://"))),
  );
  const forHost = await tableFinder(file.hosts);
  return {
    settings: {
      ...DEFAULTS,
      ...file.settings,
      ...fireflyOwn(env),
      ...checkAll(SETTING_CHECKS, fromEnv, variable),
    },
    forBucket(name) {
      const settings = { ...file.shared, ...tableFor(name), ...overrides };
      // A profile on the command line outranks the file's wish to go unsigned.
      if (flags.aws_profile && !flags.anonymous) settings.anonymous = false;
      settings.sse_c_key_file &&= resolvePath(settings.sse_c_key_file, path ?? "", env);
      return settings;
    },
    googleProfileOf(bucket) {
      // A bare glob is for S3, and so is a table with another store's endpoint.
      const bare = file.buckets.get(bucket) ?? {};
      const isGoogles = !bare.endpoint_url ||
        new URL(bare.endpoint_url).host === "storage.googleapis.com";
      const own = googleTableFor(`gs://${bucket}`);
      const { aws_profile, anonymous } = { ...isGoogles && bare, ...own };
      return anonymous || flags.anonymous ? undefined : aws_profile;
    },
    forHost,
    namedBuckets: [...file.buckets.keys()].filter((name) => /^[\w.:-]+$/.test(name)),
    endpoints: [...file.buckets.values()].flatMap(({ endpoint_url }) => endpoint_url ?? []),
    programs: file.programs,
    env,
    warnings: file.warnings,
  };
}

/** Firefly's own tools read this variable. It is theirs, so a value that is not a URL is ignored. */
function fireflyOwn({ FIREFLY_URL = "" }: Record<string, string>): Partial<Settings> {
  return /^https?:\/\//i.test(FIREFLY_URL) && URL.canParse(FIREFLY_URL)
    ? { firefly_url: FIREFLY_URL }
    : {};
}

function configPath(env: Record<string, string>): string | undefined {
  const folder = env.XDG_CONFIG_HOME || (env.HOME && `${env.HOME}/.config`);
  return env.S3PEEK_CONFIG || (folder && `${folder}/s3peek/config.toml`);
}

async function readConfigFile(path: string, mustExist: boolean): Promise<ConfigFile> {
  let bytes: Uint8Array;
  try {
    bytes = Deno.readFileSync(path);
  } catch (error) {
    const isMissing = error instanceof Deno.errors.NotFound ||
      error instanceof Deno.errors.NotADirectory;
    if (isMissing && !mustExist) return NO_FILE;
    const detail = isMissing
      ? "S3PEEK_CONFIG names it, but there is no such file."
      : messageOf(error);
    throw new Failure("usage", `Cannot read the settings file ${path}`, detail);
  }
  const { parseConfigFile } = await import("./file.ts");
  return parseConfigFile(decodeText(bytes), path);
}

/** For each key, in order of precedence: the name's own table, then the globs in file order. */
async function tableFinder<T>(
  tables: Map<string, Partial<T>>,
): Promise<(name: string) => Partial<T>> {
  if (tables.size === 0) return () => ({});
  const { matchesGlob } = await import("../listing/pattern.ts");
  return (name) => {
    const matching = [...tables].filter(([glob]) => name && matchesGlob(glob, name));
    return Object.assign({}, ...matching.map(([, table]) => table).reverse(), tables.get(name));
  };
}

/** A path in the file is relative to the file, or to the home folder after `~/`. */
function resolvePath(path: string, configFile: string, env: Record<string, string>): string {
  if (path.startsWith("~/")) return `${env.HOME}${path.slice(1)}`;
  return path.startsWith("/") ? path : folderOf(configFile) + path;
}
