import { GetRoleCredentialsCommand, SSOClient } from "@aws-sdk/nested-clients/sso";
import { CreateTokenCommand, SSOOIDCClient } from "@aws-sdk/nested-clients/sso-oidc";
import { type CredentialContext, type Credentials, credentialsOf } from "./credentials.ts";
import { cachedJson, cliCredentials, isValidFor } from "./programs.ts";
import { clientOptions } from "./sdk_clients.ts";

/** What `aws sso login` keeps. */
interface Token {
  accessToken?: string;
  expiresAt?: string;
  refreshToken?: string;
  clientId?: string;
  clientSecret?: string;
}

/** Tokens that we have refreshed, which can only be kept in memory. */
const refreshed = new Map<string, Token>();

/** A role's credentials, by the token that `aws sso login` has left. */
export async function ssoCredentials(
  context: CredentialContext,
  name: string,
): Promise<Credentials> {
  const { files } = context.profile;
  const own = files.fieldsOf(name);
  const fields = { ...own, ...files.section("sso-session", own.sso_session) };
  const {
    sso_start_url: url,
    sso_region: region,
    sso_account_id: accountId,
    sso_role_name: roleName,
  } = fields;
  if (!url || !region || !accountId || !roleName) {
    throw new Error("it needs all of sso_start_url, sso_region, sso_account_id and sso_role_name");
  }
  const id = own.sso_session ?? url;
  const saved = await cachedJson<Token>(files.expand("~/.aws/sso/cache"), "SHA-1", id);
  let token = isValidFor(saved?.expiresAt) ? saved : refreshed.get(id) ?? saved;
  if (token?.refreshToken && !isValidFor(token.expiresAt)) {
    // A refresh may replace the refresh token, and only the AWS CLI can save the new one.
    const fromCli = await cliCredentials(name).catch(() => undefined);
    if (fromCli) return fromCli;
    token = await refresh(context, region, token).catch(() => token);
    if (token) refreshed.set(id, token);
  }
  if (!token?.accessToken) throw new Error("there is no SSO session");
  if (!isValidFor(token.expiresAt, 0)) throw new Error("the SSO session has expired");
  const { roleCredentials: keys } = await new SSOClient(clientOptions(context, "sso", region))
    .send(new GetRoleCredentialsCommand({ accountId, roleName, accessToken: token.accessToken }));
  return credentialsOf({
    AccessKeyId: keys?.accessKeyId,
    SecretAccessKey: keys?.secretAccessKey,
    SessionToken: keys?.sessionToken,
    Expiration: new Date(keys?.expiration ?? NaN),
  });
}

async function refresh(context: CredentialContext, region: string, token: Token): Promise<Token> {
  const { clientId, clientSecret, refreshToken } = token;
  const reply = await new SSOOIDCClient(clientOptions(context, "sso_oidc", region))
    .send(
      new CreateTokenCommand({ clientId, clientSecret, refreshToken, grantType: "refresh_token" }),
    );
  return {
    ...token,
    accessToken: reply.accessToken,
    refreshToken: reply.refreshToken ?? refreshToken,
    expiresAt: new Date(Date.now() + (reply.expiresIn ?? 0) * 1000).toISOString(),
  };
}
