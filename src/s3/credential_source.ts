import type { Profile } from "./profile.ts";
import type { SdkHandler } from "./sdk_handler.ts";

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
  /** Nothing says that this source exists here, so its failure is no error. */
  isGuess?: boolean;
  /** Asks the source anew each time. */
  load(): Promise<Credentials>;
}

/** How the SDK reaches STS and SSO. */
export interface AuthClientConfig {
  region: string;
  requestHandler: SdkHandler;
}

const PROFILE_KINDS: [field: string, kind: string][] = [
  ["web_identity_token_file", "web identity"],
  ["role_arn", "assume-role"],
  ["aws_access_key_id", "keys"],
  ["credential_process", "credential_process"],
  ["sso_session", "SSO"],
  ["sso_start_url", "SSO"],
  ["login_session", "login"],
];

/**
 * The first source in the AWS CLI's order that is set up. The SDK's own chain is not used, since it
 * passes over a broken source to the next identity and cannot tell "none" from "broken".
 */
export function findCredentialSource(
  profile: Profile,
  env: Record<string, string>,
  clientConfig: AuthClientConfig,
): CredentialSource | undefined {
  const ambient = profile.isExplicit
    ? undefined
    : fromEnvironment(env) ?? fromWebIdentity(env, clientConfig);
  return ambient ?? fromProfile(profile, clientConfig) ?? fromWebIdentity(env, clientConfig) ??
    fromContainer(env) ?? fromInstance(env);
}

function fromEnvironment(env: Record<string, string>): CredentialSource | undefined {
  const { AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey } = env;
  if (!accessKeyId && !secretAccessKey) return;
  const expiration = new Date(env.AWS_CREDENTIAL_EXPIRATION ?? NaN);
  return {
    label: "the environment",
    advice:
      "Set fresh values of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and of AWS_SESSION_TOKEN if they are temporary.",
    load: () =>
      accessKeyId && secretAccessKey
        ? Promise.resolve({
          accessKeyId,
          secretAccessKey,
          sessionToken: env.AWS_SESSION_TOKEN || undefined,
          expiration: Number.isNaN(expiration.getTime()) ? undefined : expiration,
        })
        : Promise.reject(new Error("only one of the two keys is set")),
  };
}

function fromProfile(
  { name, fields }: Profile,
  clientConfig: AuthClientConfig,
): CredentialSource | undefined {
  const kind = PROFILE_KINDS.find(([field]) => fields[field])?.[1];
  if (!kind) return;
  const login = kind === "SSO" ? "aws sso login" : kind === "login" ? "aws login" : undefined;
  return {
    label: `profile "${name}" (${kind})`,
    advice: login ? `Log in again: ${login} --profile ${name}` : "Check or renew that profile.",
    async load() {
      const { fromIni } = await import("@aws-sdk/credential-provider-ini");
      // The region goes as a fallback only, since SSO has a region of its own.
      const { requestHandler, region } = clientConfig;
      const parentClientConfig = { region: () => Promise.resolve(region) };
      return fromIni({
        profile: name,
        ignoreCache: true,
        clientConfig: { requestHandler },
        parentClientConfig,
      })();
    },
  };
}

function fromWebIdentity(
  env: Record<string, string>,
  clientConfig: AuthClientConfig,
): CredentialSource | undefined {
  const { AWS_WEB_IDENTITY_TOKEN_FILE: tokenFile, AWS_ROLE_ARN: roleArn } = env;
  if (!tokenFile || !roleArn) return;
  return {
    label: `web identity (${roleArn})`,
    advice: "Check AWS_WEB_IDENTITY_TOKEN_FILE and the role's trust policy.",
    async load() {
      const { fromTokenFile } = await import("@aws-sdk/credential-provider-web-identity");
      return fromTokenFile({ clientConfig })();
    },
  };
}

function fromContainer(env: Record<string, string>): CredentialSource | undefined {
  if (!env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI && !env.AWS_CONTAINER_CREDENTIALS_FULL_URI) {
    return;
  }
  return {
    label: "the container",
    advice: "Check the task's role or the pod's identity.",
    async load() {
      const { fromHttp } = await import("@aws-sdk/credential-provider-http");
      return fromHttp({ maxRetries: 1 })();
    },
  };
}

function fromInstance(env: Record<string, string>): CredentialSource | undefined {
  if (/^(true|1)$/i.test(env.AWS_EC2_METADATA_DISABLED ?? "")) return;
  return {
    label: "instance metadata",
    advice: "Check the instance's role.",
    isGuess: true,
    async load() {
      const { fromInstanceMetadata } = await import("@smithy/credential-provider-imds");
      return fromInstanceMetadata({ timeout: 1000, maxRetries: 0 })();
    },
  };
}
