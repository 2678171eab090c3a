import type { Reply } from "../net/transport.ts";
import type { Route } from "../store/store.ts";

/** The reply at the end of a URL's redirects. */
export interface Arrival {
  reply: Reply;
  route: Route;
  /** The headers that told the last host who we are. */
  credentials: { authorization?: string; cookie?: string };
  /** Set where the reply is a refusal that has been read already. */
  reason?: Reason;
}

/** A server's own words, and the page where the user can put the matter right. */
export interface Reason {
  words?: string;
  link?: string;
  /** The start of the reply, which is never shown. */
  text: string;
}
