/**
 * The order in which the AWS CLI looks for credentials. The SDK's own chain has another order, passes
 * over a broken source to the next identity, and cannot tell "none" from "broken".
 * @module
 */
import { shellWord } from "../base/shell.ts";
import {
  type CredentialContext,
  type Credentials,
  credentialsOf,
  type CredentialSource,
} from "./credentials.ts";
import type { IniSection } from "./ini.ts";
import type { AwsFiles } from "./profile.ts";

type OptionalSource = CredentialSource | undefined;

/** The first source that is set up. */
export function findCredentialSource(context: CredentialContext): OptionalSource {
  const { name, isExplicit, files } = context.profile;
  return (isExplicit ? undefined : fromEnvironment(files.env)) ?? fromRole(context, [name]) ??
    fromProfile(context, name, !isExplicit) ?? fromBotoFile(context) ?? fromContainer(files.env) ??
    fromInstance(context);
}

function fromEnvironment(env: Record<string, string>): OptionalSource {
  if (!env.AWS_ACCESS_KEY_ID) return;
  const advice =
    "Set fresh values of AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and of AWS_SESSION_TOKEN if they are temporary.";
  const fields = {
    aws_access_key_id: env.AWS_ACCESS_KEY_ID,
    aws_secret_access_key: env.AWS_SECRET_ACCESS_KEY,
    aws_security_token: env.AWS_SECURITY_TOKEN,
    aws_session_token: env.AWS_SESSION_TOKEN,
  };
  return {
    label: "the environment",
    advice,
    load: () => keysIn(fields, env.AWS_CREDENTIAL_EXPIRATION),
  };
}

function keysIn(fields: IniSection, Expiration?: string): Promise<Credentials> {
  const { aws_access_key_id: AccessKeyId, aws_secret_access_key: SecretAccessKey } = fields;
  if (!AccessKeyId || !SecretAccessKey) {
    return Promise.reject(new Error("only one of the two keys is set"));
  }
  const SessionToken = fields.aws_security_token || fields.aws_session_token;
  return Promise.resolve(credentialsOf({ AccessKeyId, SecretAccessKey, SessionToken, Expiration }));
}

/** `trail` is the profiles that have led here, and then this one. */
function fromRole(context: CredentialContext, trail: string[]): OptionalSource {
  const name = trail.at(-1) ?? "";
  const fields = context.profile.files.fieldsOf(name);
  if (!fields.role_arn || fields.web_identity_token_file) return;
  const base = baseOfRole(context, trail, fields);
  return {
    ...named(name, "assume-role"),
    asks: Boolean(fields.mfa_serial) || (typeof base !== "string" && base.asks),
    async load() {
      if (typeof base === "string") throw new Error(base);
      const { assumeRole } = await import("./sts.ts");
      return assumeRole(context, name, fields, await base.load());
    },
  };
}

/** The source of the credentials that assume a role, or what is wrong with it. */
function baseOfRole(
  context: CredentialContext,
  trail: string[],
  fields: IniSection,
): CredentialSource | string {
  const { files } = context.profile;
  const { source_profile: next, credential_source: kind } = fields;
  if (next && kind) return "it has both source_profile and credential_source";
  if (kind) {
    const sources = new Map([
      ["environment", fromEnvironment(files.env)],
      ["ecscontainer", fromContainer(files.env)],
      ["ec2instancemetadata", fromInstance(context)],
    ]);
    return sources.get(kind.toLowerCase()) ?? `its credential_source ${kind} is not available here`;
  }
  if (!next) return "it has neither source_profile nor credential_source";
  if (!files.names.includes(next)) return `its source_profile "${next}" does not exist`;
  const { aws_access_key_id: hasKeys } = files.fieldsOf(next);
  // A profile may hold both a role and the keys that assume it.
  if (trail.includes(next) && !(hasKeys && next === trail.at(-1))) {
    return "its chain of source_profile settings forms a loop";
  }
  return (hasKeys ? undefined : fromRole(context, [...trail, next])) ??
    fromProfile(context, next, false) ??
    `its source_profile "${next}" has no credentials`;
}

/** `takesPod` lets the variables of web identity come before the profile's own lines. */
function fromProfile(context: CredentialContext, name: string, takesPod: boolean): OptionalSource {
  const { files } = context.profile;
  const fields = files.fieldsOf(name);
  const env = takesPod ? files.env : {};
  const tokenFile = env.AWS_WEB_IDENTITY_TOKEN_FILE || fields.web_identity_token_file;
  if (tokenFile) {
    const role = env.AWS_ROLE_ARN || fields.role_arn;
    const session = env.AWS_ROLE_SESSION_NAME || fields.role_session_name;
    return {
      label: env.AWS_WEB_IDENTITY_TOKEN_FILE
        ? `web identity (${role ?? "no role"})`
        : named(name, "web identity").label,
      advice: "Check the token's file, the role's ARN and the role's trust policy.",
      load: async () =>
        (await import("./sts.ts")).assumeWebRole(context, { tokenFile, role, session }),
    };
  }
  if (fields.sso_role_name || fields.sso_account_id) {
    const advice = `Log in again: aws sso login --profile ${shellWord(name)}`;
    return {
      ...named(name, "SSO"),
      advice,
      load: async () => (await import("./sso.ts")).ssoCredentials(context, name),
    };
  }
  const { login_session: session } = fields;
  const login: OptionalSource = !session ? undefined : {
    ...named(name, "login"),
    advice: `Log in again: aws login --profile ${shellWord(name)}`,
    load: async () => (await import("./programs.ts")).loginCredentials(files, name, session),
  };
  return keysOfProfile(files, name, login);
}

/** The keys that a profile holds, or gets from its program. A `login` session ranks between the two. */
export function keysOfProfile(
  files: AwsFiles,
  name: string,
  login?: CredentialSource,
): OptionalSource {
  const keysFrom = (section?: IniSection): OptionalSource =>
    section?.aws_access_key_id
      ? { ...named(name, "keys"), load: () => keysIn(section) }
      : undefined;
  const { credential_process: command } = files.fieldsOf(name);
  const process: OptionalSource = !command ? undefined : {
    ...named(name, "credential_process"),
    load: async () => (await import("./programs.ts")).processCredentials(command),
  };
  return keysFrom(files.credentialsOf(name)) ?? login ?? process ??
    keysFrom(files.section("profile", name));
}

function named(name: string, kind: string): Pick<CredentialSource, "label" | "advice"> {
  return { label: `profile "${name}" (${kind})`, advice: "Check or renew that profile." };
}

function fromBotoFile({ profile: { files } }: CredentialContext): OptionalSource {
  for (
    const path of files.env.BOTO_CONFIG ? [files.env.BOTO_CONFIG] : ["/etc/boto.cfg", "~/.boto"]
  ) {
    const section = files.read(path).get("Credentials");
    if (section?.aws_access_key_id) {
      return { label: path, advice: "Check that file.", load: () => keysIn(section) };
    }
  }
}

function fromContainer(env: Record<string, string>): OptionalSource {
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

function fromInstance({ profile }: CredentialContext): OptionalSource {
  if (/^(true|1)$/i.test(profile.files.env.AWS_EC2_METADATA_DISABLED ?? "")) return;
  return {
    label: "instance metadata",
    advice: "Check the instance's role.",
    isGuess: true,
    async load() {
      const { fromInstanceMetadata } = await import("@smithy/credential-provider-imds");
      return fromInstanceMetadata({ timeout: 1000, maxRetries: 0, profile: profile.name })();
    },
  };
}
