import { S3Client } from "@aws-sdk/client-s3";
import { Failure, messageOf } from "../base/failure.ts";
import { type Address, type Addressing, isDirectoryBucket } from "./address.ts";

interface AuthScheme {
  name?: string;
  signingName?: string;
  signingRegion?: string;
}

/** The address that the SDK's endpoint rules give. No request is made. */
export function sdkAddress(addressing: Addressing, region: string): Address {
  const { bucket, endpoint, style, isFips, isDualStack, isAccelerated } = addressing;
  const isNamed = !bucket.startsWith("arn:") && !isDirectoryBucket(bucket);
  const { endpointProvider } = new S3Client({ region, defaultsMode: "standard" }).config;
  const resolve = (Endpoint: string | undefined) =>
    endpointProvider({
      Bucket: bucket || undefined,
      Region: region,
      Endpoint,
      ForcePathStyle: isNamed && (endpoint ? style !== "virtual" : style === "path"),
      UseFIPS: !endpoint && isFips === true,
      UseDualStack: !endpoint && isDualStack === true,
      Accelerate: !endpoint && isAccelerated === true && bucket !== "",
      UseArnRegion: true,
    });
  try {
    // The rules put an access point's name before the host, which an IP address cannot take.
    const byPath = bucket.startsWith("arn:") &&
      /^https?:\/\/([\d.]+|\[.*\])(:\d+)?(\/|$)/.test(endpoint ?? "");
    const { url, properties } = resolve(byPath ? undefined : endpoint);
    const { origin, host, pathname } = byPath && endpoint
      ? new URL(`${endpoint.replace(/\/$/, "")}/${encodeURIComponent(bucket)}`)
      : url;
    const schemes = (properties?.authSchemes ?? []) as AuthScheme[];
    const scheme = schemes.find(({ name }) => name !== "sigv4a");
    return {
      origin,
      host,
      root: pathname.replace(/\/$/, ""),
      service: (scheme ?? schemes[0])?.signingName ?? "s3",
      region: scheme?.signingRegion ?? (schemes.length > 0 ? "*" : region),
      isMultiRegion: !scheme && schemes.length > 0 || undefined,
    };
  } catch (error) {
    throw new Failure("usage", `Cannot address s3://${bucket}`, `${messageOf(error)}.`).causedBy(
      error,
    );
  }
}
