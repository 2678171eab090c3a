import { Failure } from "../base/failure.ts";

/** Whether any proxy is set. `fetch` would then choose one by rules that are not the AWS CLI's. */
export function hasProxy(env: Record<string, string>): boolean {
  return Object.entries(env).some(([name, value]) => value && /^(https?|all)_proxy$/i.test(name));
}

/**
 * The proxy variables that bear on requests to `origin`, as Node's client takes them. A proxy that we
 * cannot speak to is an error only for a request that would go through it.
 */
export function proxySettings(env: Record<string, string>, origin: URL): Record<string, string> {
  const read = (name: string) => env[name.toLowerCase()] || env[name] || "";
  const name = origin.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY";
  const [value, exempt] = [read(name), read("NO_PROXY")];
  if (!value || isExempt(origin, exempt)) return {};
  // curl and the AWS CLI let people leave out the `http://`.
  const url = value.includes("://") ? value : `http://${value}`;
  if (!/^https?:$/.test(URL.parse(url)?.protocol ?? "")) {
    throw new Failure("usage", `${name} is not an HTTP proxy's URL`, "Use http://host:port.");
  }
  // Node's client also knows ranges of addresses.
  return { [name]: url, NO_PROXY: exempt };
}

/** Whether NO_PROXY names the host or a domain above it, as curl and the AWS CLI read it. */
function isExempt({ hostname, host }: URL, exempt: string): boolean {
  return exempt.toLowerCase().split(/[\s,]+/).filter(Boolean).some((entry) => {
    const domain = entry.replace(/^\*?\./, "");
    return entry === "*" || [hostname, host].some((name) => `.${name}`.endsWith(`.${domain}`));
  });
}
