import { isOverSsh } from "./clipboard.ts";

/** An opener that has not failed by now is showing the page: some stay until it is closed. */
const TIMEOUT_MS = 2000;

/** Opens a URL in the user's web browser. False where there is none to open it in. */
export async function openInBrowser(url: string, env: Record<string, string>): Promise<boolean> {
  if (isOverSsh(env)) return false;
  // On Linux, `open` may be another program altogether.
  const tool = Deno.build.os === "darwin" ? "open" : "xdg-open";
  try {
    const child = new Deno.Command(tool, {
      args: [url],
      stdin: "null",
      stdout: "null",
      stderr: "null",
    }).spawn();
    const waited = new Promise<boolean>((resolve) => setTimeout(() => resolve(true), TIMEOUT_MS));
    const isOpen = await Promise.race([child.status.then(({ success }) => success), waited]);
    child.unref();
    return isOpen;
  } catch {
    return false;
  }
}
