/**
 * What differs where a bucket is on Google Cloud Storage, which is read through its S3-compatible XML API.
 * @module
 */
import { keysOfProfile } from "../aws/chain.ts";
import { Identity } from "../aws/identity.ts";
import { type AwsFiles, Profile } from "../aws/profile.ts";
import { Failure } from "../base/failure.ts";
import { BUCKET_CHECKS } from "../config/settings.ts";

/** Google's own, or the emulator's, which its libraries also take with no scheme. */
export function googleEndpoint({ STORAGE_EMULATOR_HOST: host }: Record<string, string>): string {
  if (!host) return "https://storage.googleapis.com";
  const url = host.includes("://") ? host : `http://${host}`;
  return BUCKET_CHECKS.endpoint_url(url, "STORAGE_EMULATOR_HOST");
}

/** Nobody, or the HMAC keys that a profile holds itself. Any other source would give AWS's credentials. */
export function googleIdentity(
  files: AwsFiles,
  profileName: string | undefined,
  log?: (line: string) => void,
): Identity {
  if (!profileName) return new Identity(undefined, "no HMAC keys are set for the bucket", log);
  const source = keysOfProfile(files, new Profile(files, profileName).name);
  if (source) return new Identity(source, "", log);
  throw new Failure(
    "denied",
    `The profile "${profileName}" has no HMAC keys`,
    "For a gs:// bucket it needs aws_access_key_id and aws_secret_access_key, or credential_process.",
  );
}
