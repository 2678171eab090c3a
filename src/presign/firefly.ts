import { Failure } from "../base/failure.ts";
import { peek } from "../quicklook/object.ts";
import { labelOf, type Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { type Share, share } from "./share.ts";

/** How long a viewer's link works, unless the user says. A server reads the object at once. */
export const VIEWER_EXPIRY = "1h";

/** An image is nearly always among a file's first HDUs. */
const HDUS_READ = 8;

/** What to show, where, and for how long. */
export interface ViewerRequest {
  server: string | undefined;
  seconds: number;
  title?: string;
  signal?: AbortSignal;
}

/** A link that opens an object in a Firefly viewer, whose server fetches the object itself. */
export async function fireflyLink(
  stores: Stores,
  object: Location,
  { server, seconds, title, signal }: ViewerRequest,
): Promise<Share> {
  if (!server) {
    const advice = "Name one with --server URL, S3PEEK_FIREFLY_URL, or firefly_url in config.toml.";
    throw new Failure("usage", "No Firefly server is set", advice);
  }
  if (object.scheme === "file" || (object.scheme === "http" && new URL(object.key).password)) {
    const sentence = `A Firefly server cannot be given ${labelOf(object)}`;
    throw new Failure("usage", sentence, "It needs an s3:// object, or a URL with no password.");
  }
  const options = { maxHdus: HDUS_READ, maxColumns: 0, keywords: [] };
  const { result } = await peek(await stores.of(object), object, options, { signal });
  if (result.failure && result.headers.length === 0) throw result.failure;
  const link = object.scheme === "http"
    ? { url: object.key, lifetime: "It is the URL as you gave it.", warnings: [] }
    : await share(stores, object, seconds, signal);
  const name = title ?? labelOf(object).split("/").at(-1) ?? "";
  const api = result.format.viewAs?.(result.headers);
  // Firefly wants `api` first, and refuses a parameter that the command does not have.
  const query = api
    ? [["api", api], [api === "image" ? "url" : "source", link.url], ["title", name]]
    : [["api", "load"], ["url", link.url], ["execute", "true"]];
  const { host, origin, pathname } = new URL(server);
  const path = /\.html?$|\/$/.test(pathname) ? pathname : `${pathname}/`;
  const search = query.map(([key, value = ""]) => `${key}=${encodeURIComponent(value)}`).join("&");
  const caveat =
    `Only newer Firefly servers open a file that is no image or table, and not all read ${result.kind.label}.`;
  return {
    url: `${origin}${path}?${search}`,
    lifetime: `${host} will be given a link to the object. ${link.lifetime}`,
    warnings: api ? link.warnings : [...link.warnings, caveat],
  };
}
