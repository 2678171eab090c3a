import { Failure } from "../base/failure.ts";
import type { Hint } from "../base/hint.ts";
import { mapInOrder } from "../base/streams.ts";
import { counted, shortTime } from "../base/units.ts";
import { labelOf, type Location } from "../store/location.ts";
import type { ObjectLink, Store } from "../store/store.ts";

/** A link, with what its sender should know. */
export interface Share {
  url: string;
  /** When the link stops working at the latest, in milliseconds since 1970. Null if it never does. */
  expiresAt: number | null;
  /** When the link really ends, or why it is not signed. */
  lifetime: string;
  hint?: Hint;
  warnings: string[];
}

/** The most links that are made at once. Each takes a request, to see that its object exists. */
export const MAX_LINKS = 1000;

const CONCURRENCY = 32;

/** The links of several objects as one, with a URL on each line. */
export async function shareAll(
  objects: Location[],
  linkOf: (object: Location) => Promise<Share>,
): Promise<Share> {
  const links = await Array.fromAsync(mapInOrder(objects, CONCURRENCY, linkOf));
  const [first] = links;
  if (links.length === 1 && first) return first;
  const ends = links.map(({ lifetime }) =>
    lifetime.replace("The link ends", "Each link ends").replace("This is", "Each is")
  ).sort();
  const expiries = links.flatMap(({ expiresAt }) => expiresAt ?? []);
  const warnings = Map.groupBy(
    links.flatMap(({ warnings }, at) => warnings.map((text) => ({ text, at }))),
    ({ text }) => text,
  );
  return {
    url: links.map(({ url }) => url).join("\n"),
    expiresAt: expiries.length > 0 ? Math.min(...expiries) : null,
    // Links that were signed a moment apart are described by the earliest expiry.
    lifetime: ends.filter((text, at) => text.slice(0, 8) !== ends[at - 1]?.slice(0, 8)).join(" "),
    warnings: [...warnings].map(([text, found]) => {
      const example = objects[found[0]?.at ?? 0];
      return found.length === links.length || !example
        ? text
        : `For ${counted(found.length, "link")}, such as ${labelOf(example)}: ${text}`;
    }),
  };
}

/** Makes a link that lasts `seconds` for an object that exists. */
export async function share(
  store: Store,
  object: Location,
  seconds: number,
  signal?: AbortSignal,
): Promise<Share> {
  if (!store.link) {
    throw new Failure(
      "usage",
      `Only objects on S3 can be shared: ${labelOf(object)}`,
      "Give an s3://bucket/key or a gs://bucket/key location.",
    );
  }
  return describeLink(await store.link(object, seconds, signal), object.key);
}

function describeLink(link: ObjectLink, key: string): Share {
  const { url, signedUntil, credentialsEnd } = link;
  const warnings: string[] = [];
  let lifetime = `This is the plain public URL, as ${link.whyUnsigned}. It does not expire.`;
  let expiresAt = signedUntil;
  if (signedUntil !== null) {
    const end = typeof credentialsEnd === "number"
      ? Math.min(credentialsEnd, signedUntil)
      : signedUntil;
    expiresAt = end;
    lifetime = `The link ends ${shortTime(end)} UTC${
      credentialsEnd === "unknown" ? " at the latest" : ""
    }.`;
    if (end < signedUntil) {
      warnings.push(
        `It ends early, with the temporary credentials that signed it, and not at ${
          shortTime(signedUntil)
        } UTC.`,
      );
    } else if (credentialsEnd === "unknown") {
      warnings.push(
        "Temporary credentials signed it. It ends when they do, and that time is unknown.",
      );
    }
  }
  if (link.needsRestore) {
    warnings.push("The object is archived: the link fails until it is restored.");
  }
  if (link.needsCustomerKey) {
    warnings.push(
      "The link works only with the SSE-C key in the request's headers, so not in a browser.",
    );
  }
  if (link.requesterPays) {
    warnings.push("The bucket is requester-pays: downloads are billed to you.");
  }
  if (/(^|\/)\.\.?(\/|$)/.test(key)) {
    warnings.push(
      'Browsers collapse the "." or ".." in this key, which breaks the link. Use curl --path-as-is.',
    );
  }
  return { url, expiresAt, lifetime, hint: link.hint, warnings };
}
