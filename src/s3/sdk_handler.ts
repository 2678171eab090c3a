import { buildQueryString, type HttpRequest, HttpResponse } from "@smithy/core/protocols";
import type { Transport } from "../net/transport.ts";

/** The part of the SDK's request-handler interface that it needs from us. */
export interface SdkHandler {
  handle(
    request: HttpRequest,
    options?: { abortSignal?: unknown; requestTimeout?: number },
  ): Promise<{ response: HttpResponse }>;
}

/**
 * Lets the SDK send through our transport. The SDK passes on no option of ours but
 * `requestTimeout`, so that carries the patience.
 */
export function sdkHandler(transport: Transport): SdkHandler {
  return {
    async handle(request, { abortSignal, requestTimeout } = {}) {
      const query = buildQueryString(request.query);
      const reply = await transport.send({
        method: request.method,
        origin: `${request.protocol}//${request.hostname}${request.port ? `:${request.port}` : ""}`,
        path: query ? `${request.path}?${query}` : request.path,
        headers: request.headers,
        body: request.body,
        patience: requestTimeout,
        signal: abortSignal instanceof AbortSignal ? abortSignal : undefined,
      });
      const headers: Record<string, string> = {};
      for (const name in reply.headers) headers[name] = String(reply.headers[name]);
      return {
        response: new HttpResponse({ statusCode: reply.statusCode ?? 0, headers, body: reply }),
      };
    },
  };
}
