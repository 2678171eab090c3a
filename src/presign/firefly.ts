import { Failure } from "../base/failure.ts";
import { peekObject } from "../quicklook/object.ts";
import type { ReadContext } from "../quicklook/request.ts";
import { labelOf, type Location } from "../store/location.ts";
import type { Store } from "../store/store.ts";
import { type Share, share } from "./share.ts";

/** How long a viewer's link works, unless the user says. A server reads the object at once. */
export const VIEWER_EXPIRY = "1h";

/** An image is nearly always among a file's first HDUs. */
const HDUS_READ = 8;

/** What to show, where, and for how long. */
export interface ViewerRequest {
  server?: string;
  seconds: number;
  title?: string;
}

/** A link that opens an object in a Firefly viewer, whose server fetches the object itself. */
export async function fireflyLink(
  store: Store,
  object: Location,
  { server, seconds, title }: ViewerRequest,
  context: ReadContext,
): Promise<Share> {
  if (!server) {
    throw new Failure("usage", "No Firefly server is set", "", { kind: "set-firefly-server" });
  }
  const publicUrl = store.publicUrl?.(object);
  if (!publicUrl && !store.link) {
    const sentence = `A Firefly server cannot be given ${labelOf(object)}`;
    throw new Failure("usage", sentence, "It needs an s3:// object, or a URL with no password.");
  }
  const options = { maxHdus: HDUS_READ, maxColumns: 0, keywords: [] };
  const { result } = await peekObject(store, object, options, context);
  if (result.failure && result.headers.length === 0) throw result.failure;
  const link = publicUrl
    ? { url: publicUrl, expiresAt: null, lifetime: "It is the URL as you gave it.", warnings: [] }
    : await share(store, object, seconds, context.signal);
  const name = title ?? labelOf(object).split("/").at(-1) ?? "";
  const api = (await result.format.viewer?.())?.viewAs(result.headers);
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
    expiresAt: link.expiresAt,
    lifetime: `${host} will be given a link to the object. ${link.lifetime}`,
    warnings: api ? link.warnings : [...link.warnings, caveat],
  };
}
