import { Failure } from "../base/failure.ts";
import { parseExpiry } from "./expiry.ts";

/** Settings that hold for the whole run, under their TOML names. */
export interface Settings {
  default_expiry: string;
  fits_max_hdus: number;
  parquet_max_cols: number;
  clipboard: boolean;
  page_size: number;
  theme: "auto" | "dark" | "light";
  /** Seconds of silence before a first try is given up. */
  stall_timeout: number;
  firefly_url?: string;
}

const ADDRESSING_STYLES = ["path", "virtual", "auto"] as const;

/** Settings that may differ between buckets, under their TOML names. */
export interface BucketSettings {
  aws_profile?: string;
  aws_region?: string;
  endpoint_url?: string;
  addressing_style?: (typeof ADDRESSING_STYLES)[number];
  anonymous?: boolean;
  requester_pays?: boolean;
  sse_c_key_file?: string;
}

/** Settings for one web server, under their TOML names. */
export interface HostSettings {
  /** The name of the variable that holds a bearer token. */
  token_env?: string;
  max_requests?: number;
}

/** What holds where nothing is set. */
export const DEFAULTS: Settings = {
  default_expiry: "1d",
  fits_max_hdus: 10,
  parquet_max_cols: 50,
  clipboard: true,
  page_size: 200,
  theme: "auto",
  stall_timeout: 5,
};

/** Checks a value from TOML, the environment or a flag. `origin` says which, for the error. */
export type Check<T> = (value: unknown, origin: string) => T;

/** A check for each of a record's fields. */
export type Checks<T> = { [K in keyof T]-?: Check<NonNullable<T[K]>> };

function check<T>(expected: string, read: (text: string) => T | undefined): Check<T> {
  return (value, origin) => {
    const result = typeof value === "object" ? undefined : read(String(value).trim());
    if (result !== undefined) return result;
    throw new Failure(
      "usage",
      `Invalid value for ${origin}`,
      `It is ${JSON.stringify(value)}, and must be ${expected}.`,
    );
  };
}

/** Checks for a whole number from `min` to `max`. */
export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): Check<number> {
  const span = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`;
  return check(`a whole number ${span}`, (text) => {
    return /^\d+$/.test(text) && +text >= min && +text <= max ? +text : undefined;
  });
}

const yesOrNo = check("true or false", (text) => {
  if (/^(true|yes|on|1)$/i.test(text)) return true;
  return /^(false|no|off|0)$/i.test(text) ? false : undefined;
});

const webUrl = check(
  "a URL that starts with http:// or https://",
  (text) => /^https?:\/\//i.test(text) && URL.canParse(text) ? text : undefined,
);

/** How each of {@link Settings} is checked. */
export const SETTING_CHECKS: Checks<Settings> = {
  default_expiry: (value, origin) => {
    parseExpiry(String(value), origin);
    return String(value).trim();
  },
  fits_max_hdus: wholeNumber(1),
  parquet_max_cols: wholeNumber(1),
  clipboard: yesOrNo,
  page_size: wholeNumber(1, 1000),
  theme: check(
    "auto, dark or light",
    (text) => (["auto", "dark", "light"] as const).find((theme) => theme === text.toLowerCase()),
  ),
  stall_timeout: check(
    "a number of seconds above 0, up to 3600",
    (text) => +text > 0 && +text <= 3600 ? +text : undefined,
  ),
  firefly_url: webUrl,
};

/** How each of {@link BucketSettings} is checked. */
export const BUCKET_CHECKS: Checks<BucketSettings> = {
  aws_profile: check("a profile's name", (text) => text || undefined),
  aws_region: check(
    "a region, such as us-west-2",
    (text) => /^[a-z0-9]([a-z0-9-]*[a-z0-9])?$/i.test(text) ? text : undefined,
  ),
  endpoint_url: webUrl,
  addressing_style: check(
    "path, virtual or auto",
    (text) => ADDRESSING_STYLES.find((style) => style === text.toLowerCase()),
  ),
  anonymous: yesOrNo,
  requester_pays: yesOrNo,
  sse_c_key_file: check("a file's path", (text) => text || undefined),
};

/** How each of {@link HostSettings} is checked. */
export const HOST_CHECKS: Checks<HostSettings> = {
  token_env: (value, origin) => {
    if (typeof value === "string" && /^[a-z_]\w*$/i.test(value.trim())) return value.trim();
    // The value is not shown, since it may be the token itself.
    const rule = "It must be a variable's name, such as EARTHDATA_TOKEN, and not the token.";
    throw new Failure("usage", `Invalid value for ${origin}`, rule);
  },
  max_requests: wholeNumber(1, 512),
};

/** The checked values of the keys that `raw` has. */
export function checkAll<T extends object>(
  checks: Checks<T>,
  raw: (key: string) => unknown,
  originOf: (key: string) => string,
): Partial<T> {
  const values: Partial<T> = {};
  for (const key of Object.keys(checks) as (keyof T & string)[]) {
    const value = raw(key);
    if (value !== undefined) values[key] = checks[key](value, originOf(key));
  }
  return values;
}
