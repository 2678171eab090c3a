import {
  AssumeRoleCommand,
  AssumeRoleWithWebIdentityCommand,
  STSClient,
} from "@aws-sdk/nested-clients/sts";
import { denied } from "../base/failure.ts";
import { shellWord } from "../base/shell.ts";
import { type CredentialContext, type Credentials, credentialsOf } from "./credentials.ts";
import type { IniSection } from "./ini.ts";
import { clientOptions } from "./sdk_clients.ts";

/** Assumes the role of the profile `name`, asking for an MFA code if it needs one. */
export async function assumeRole(
  context: CredentialContext,
  name: string,
  fields: IniSection,
  credentials: Credentials,
): Promise<Credentials> {
  const { mfa_serial: SerialNumber } = fields;
  const TokenCode = SerialNumber &&
    (await context.ask?.(`Enter the MFA code for ${SerialNumber}: `))?.trim();
  if (SerialNumber && !TokenCode) {
    throw denied(
      `The profile "${name}" needs an MFA code, and none could be asked for: that takes a terminal, before the browser starts. ` +
        `Run eval "$(aws configure export-credentials --profile ${
          shellWord(name)
        } --format env)" first, and leave the profile out.`,
    );
  }
  const client = new STSClient({ ...clientOptions(context, "sts", context.region), credentials });
  const reply = await client.send(
    new AssumeRoleCommand({
      RoleArn: fields.role_arn,
      RoleSessionName: sessionName(fields.role_session_name),
      ExternalId: fields.external_id,
      DurationSeconds: Number(fields.duration_seconds) || undefined,
      SerialNumber,
      TokenCode,
    }),
  );
  return credentialsOf(reply.Credentials);
}

/** Assumes a role with the token in a file, which is read anew each time, since it rotates. */
export async function assumeWebRole(
  context: CredentialContext,
  { tokenFile, role, session }: { tokenFile: string; role?: string; session?: string },
): Promise<Credentials> {
  if (!role) throw new Error("neither AWS_ROLE_ARN nor role_arn is set");
  const WebIdentityToken = await Deno.readTextFile(tokenFile);
  const input = { RoleArn: role, RoleSessionName: sessionName(session), WebIdentityToken };
  const client = new STSClient(clientOptions(context, "sts", context.region));
  return credentialsOf(
    (await client.send(new AssumeRoleWithWebIdentityCommand(input))).Credentials,
  );
}

function sessionName(given: string | undefined): string {
  return given || `s3peek-${Date.now()}`;
}
