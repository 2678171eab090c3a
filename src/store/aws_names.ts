import { percentDecoded } from "../base/escapes.ts";

/**
 * S3 locations in the forms that AWS's tools print, and that people paste.
 * @module
 */

/** A bucket, or an access point's ARN in its place, and a key in it. */
export interface S3Name {
  bucket: string;
  key: string;
  versionId?: string;
}

const ARN = /^arn:aws[a-z-]*:s3:::([^/]+)(?:\/(.*))?$/s;
const ACCESS_POINT =
  /^(arn:aws[a-z-]*:s3(?:-object-lambda|-outposts)?:[a-z0-9-]*:\d{12}:(?:outpost[/:][\w-]+[/:])?accesspoint[/:][\w.-]+)(?:\/(.*))?$/s;
const REGION = "[a-z]{2}(?:-[a-z]+)+-\\d+";
const DOMAIN = "amazonaws\\.com(?:\\.cn)?";
const S3_HOST = new RegExp(
  `^(?:(.+)\\.)?(?:s3(?:-fips|-accelerate|-external-1)?|s3express-[a-z0-9-]+)(?:\\.dualstack)?(?:[.-](${REGION}))?\\.${DOMAIN}$`,
);
const ACCESS_POINT_HOST = new RegExp(
  `^(.+)-(\\d{12})\\.s3-accesspoint(?:-fips)?(?:\\.dualstack)?\\.(${REGION})\\.${DOMAIN}$`,
);
const CONSOLE_HOST = /(^|\.)console\.(aws\.amazon\.com|amazonaws\.cn|amazonaws-us-gov\.com)$/;

/**
 * What an ARN names. In an object's ARN, `object/` comes between the access point and the key; in
 * an `s3://arn:…` URI it does not.
 */
export function nameOfArn(arn: string, isUri: boolean): S3Name | undefined {
  const [, point, path = ""] = ACCESS_POINT.exec(arn) ?? [];
  if (point) return { bucket: point, key: isUri ? path : path.replace(/^object\//, "") };
  const [, bucket, key = ""] = ARN.exec(arn) ?? [];
  return bucket ? { bucket, key } : undefined;
}

/** What a URL of the S3 console or of AWS's own S3 hosts names, and the region that it names. */
export function nameOfAwsUrl(
  url: string,
): (S3Name & { region?: string; isConsole?: true }) | undefined {
  const { hostname, port, searchParams } = new URL(url);
  if (port) return;
  if (CONSOLE_HOST.test(hostname)) {
    const [, page, bucket, path = ""] =
      /^\/s3\/(object|buckets)\/([^/]+)\/?(.*)$/s.exec(pathOf(url)) ?? [];
    if (!bucket) return;
    const key = searchParams.get("prefix") ?? percentDecoded(path);
    const versionId = page === "object" ? searchParams.get("versionId") ?? undefined : undefined;
    return {
      bucket,
      key,
      versionId,
      region: searchParams.get("region") ?? undefined,
      isConsole: true,
    };
  }
  const [, name, account, pointRegion] = ACCESS_POINT_HOST.exec(hostname) ?? [];
  if (pointRegion) {
    const partition = /^cn-/.test(pointRegion)
      ? "aws-cn"
      : /^us-gov-/.test(pointRegion)
      ? "aws-us-gov"
      : "aws";
    return nameOfUrl(
      url,
      pathOf(url),
      `arn:${partition}:s3:${pointRegion}:${account}:accesspoint/${name}`,
    );
  }
  const host = S3_HOST.exec(hostname);
  // AWS reads a plus in a path as a blank, and its console writes blanks so.
  const found = host && nameOfUrl(url, pathOf(url).replaceAll("+", "%20"), host[1]);
  return found ? { ...found, region: host[2] } : undefined;
}

/** What a URL names on an S3-compatible store, if it lies on that endpoint. */
export function nameOnEndpoint(url: string, endpoint: string): S3Name | undefined {
  const [given, own] = [new URL(url), new URL(endpoint)];
  const root = own.pathname.replace(/\/$/, "");
  const isHosted = given.hostname.endsWith(`.${own.hostname}`);
  const isThere = given.protocol === own.protocol && given.port === own.port &&
    (isHosted || given.hostname === own.hostname) && `${pathOf(url)}/`.startsWith(`${root}/`);
  if (!isThere) return;
  const bucket = isHosted ? given.hostname.slice(0, -own.hostname.length - 1) : undefined;
  return nameOfUrl(url, pathOf(url).slice(root.length), bucket);
}

/** A URL with a password or a query is left as it is: it may be a signed link. */
function nameOfUrl(url: string, path: string, hostedBucket?: string): S3Name | undefined {
  const { searchParams, username, password } = new URL(url);
  const versionId = searchParams.get("versionId") ?? undefined;
  if (username || password || searchParams.size > (versionId ? 1 : 0)) return;
  const [, first = "", rest = ""] = /^\/?([^/]*)\/?(.*)$/s.exec(path) ?? [];
  if (hostedBucket) return { bucket: hostedBucket, key: percentDecoded(path.slice(1)), versionId };
  return /^\w[\w.:-]*$/.test(percentDecoded(first))
    ? { bucket: percentDecoded(first), key: percentDecoded(rest), versionId }
    : undefined;
}

/** As typed, since `URL` would collapse a key such as `a/../b`. */
function pathOf(url: string): string {
  return url.replace(/^[^/]*\/\/[^/?#]*/, "").replace(/[?#].*/s, "");
}
