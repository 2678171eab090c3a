import type { S3Server } from "../support/s3_server.ts";
import type { Sandbox } from "../support/sandbox.ts";
import type { WebServer } from "../support/web_server.ts";

/** The command lines that exercise what one release added. */
export interface Release {
  version: string;
  /** The commands whose flags are recorded. */
  commands: string[];
  /**
   * Arguments are split at blanks outside single quotes. `VAR=value` may come first, and `< text` or
   * `> file` last. `WEB/` stands for the web server's URL.
   */
  lines: string[];
  /** The path of a program that uses the library, and prints JSON. */
  program?: string;
  /** Creates the objects and files that the lines read. `lab` is a second store. */
  fill(server: S3Server, lab: S3Server, sandbox: Sandbox, web: WebServer): void;
}
