import type { Transport } from "../net/transport.ts";
import type { Profile } from "./profile.ts";

/** Keys to sign with. */
export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  expiration?: Date;
}

/** One place that credentials come from. */
export interface CredentialSource {
  /** For messages: `the environment`, `profile "lab" (SSO)`. */
  label: string;
  /** What to do when it fails or its credentials expire. */
  advice: string;
  /** Nothing says that this source exists here, so its failure is not an error. */
  isGuess?: boolean;
  /** Whether loading asks the user something. */
  asks?: boolean;
  /** Asks the source anew each time. */
  load(): Promise<Credentials>;
}

/** What the sources work with. */
export interface CredentialContext {
  /** The profile that was chosen. Its endpoints hold for every profile that it leads to. */
  profile: Profile;
  region: string;
  transport: Transport;
  /** Asks the user. Undefined where there is no terminal to ask on. */
  ask?: (question: string) => Promise<string | undefined>;
}

/** Credentials from the fields that STS, a credential process and the AWS CLI all give. */
export function credentialsOf(
  given?: {
    AccessKeyId?: string;
    SecretAccessKey?: string;
    SessionToken?: string;
    Expiration?: Date | string;
  },
): Credentials {
  if (!given?.AccessKeyId || !given.SecretAccessKey) throw new Error("the answer lacks a key");
  const expiration = new Date(given.Expiration ?? NaN);
  return {
    accessKeyId: given.AccessKeyId,
    secretAccessKey: given.SecretAccessKey,
    sessionToken: given.SessionToken || undefined,
    expiration: Number.isNaN(expiration.getTime()) ? undefined : expiration,
  };
}
