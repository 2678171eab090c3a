import { buildQueryString, type HttpRequest, HttpResponse } from "@smithy/core/protocols";
import { textOfReply } from "../net/transport.ts";
import type { CredentialContext } from "./credentials.ts";

const MAX_REPLY_LENGTH = 1024 * 1024;

/** The options of the SDK's client for STS or SSO: the chosen profile's endpoint, and our transport. */
export function clientOptions(
  { profile, transport }: CredentialContext,
  service: string,
  region: string,
) {
  const endpoint = profile.endpointOf(service);
  return {
    region,
    endpoint,
    ignoreConfiguredEndpointUrls: true,
    useFipsEndpoint: !endpoint && profile.isOn("use_fips_endpoint"),
    useDualstackEndpoint: !endpoint && profile.isOn("use_dualstack_endpoint"),
    // The "auto" mode would ask the instance metadata service where we are.
    defaultsMode: "standard" as const,
    requestHandler: {
      async handle(request: HttpRequest): Promise<{ response: HttpResponse }> {
        const query = buildQueryString(request.query);
        const reply = await transport.send({
          method: request.method,
          origin: `${request.protocol}//${request.hostname}${
            request.port ? `:${request.port}` : ""
          }`,
          path: query ? `${request.path}?${query}` : request.path,
          headers: request.headers,
          body: request.body,
          timeoutMultiplier: 3,
        });
        const body = new TextEncoder().encode((await textOfReply(reply, MAX_REPLY_LENGTH)).text);
        const headers = Object.fromEntries(reply.headers());
        return { response: new HttpResponse({ statusCode: reply.status, headers, body }) };
      },
    },
  };
}
