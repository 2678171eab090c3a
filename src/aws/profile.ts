import { decodeText } from "../base/bytes.ts";
import { denied } from "../base/failure.ts";
import { BUCKET_CHECKS } from "../config/settings.ts";
import { type IniSection, parseIni, shellWords } from "./ini.ts";

/** AWS's config and credentials files, and its variables. */
export class AwsFiles {
  readonly #credentials: Map<string, IniSection>;
  /** By kind and name: `profile lab`, `sso-session uni`, `services local`. */
  readonly #config = new Map<string, IniSection>();

  constructor(readonly env: Record<string, string>) {
    this.#credentials = this.read(env.AWS_SHARED_CREDENTIALS_FILE || "~/.aws/credentials");
    for (const [title, section] of this.read(env.AWS_CONFIG_FILE || "~/.aws/config")) {
      const words = title === "default" ? ["profile", title] : shellWords(title);
      if (words.length === 2) this.#config.set(words.join(" "), section);
    }
  }

  /** The names of the profiles in either file. */
  get names(): string[] {
    const configured = [...this.#config.keys()].filter((title) => title.startsWith("profile "));
    return [
      ...new Set([
        ...configured.map((title) => title.slice("profile ".length)),
        ...this.#credentials.keys(),
      ]),
    ];
  }

  /** A section of the config file. */
  section(
    kind: "profile" | "sso-session" | "services",
    name: string | undefined,
  ): IniSection | undefined {
    return name === undefined ? undefined : this.#config.get(`${kind} ${name}`);
  }

  /** A profile's lines in the credentials file. */
  credentialsOf(name: string): IniSection | undefined {
    return this.#credentials.get(name);
  }

  /** A profile's lines in both files. */
  fieldsOf(name: string): IniSection {
    return { ...this.section("profile", name), ...this.credentialsOf(name) };
  }

  /** The name of the profile that the user named, or else of the one that the AWS CLI would use. */
  chosenName(named: string | undefined): string {
    return named ?? (this.env.AWS_DEFAULT_PROFILE || this.env.AWS_PROFILE || "default");
  }

  /** The file of authorities that a profile trusts, found in botocore's order. */
  caBundleOf(name: string): string | undefined {
    const { env } = this;
    const path = env.AWS_CA_BUNDLE || this.fieldsOf(name).ca_bundle || env.REQUESTS_CA_BUNDLE;
    return path ? this.expand(path) : undefined;
  }

  /** A path with `~` and variables filled in. */
  expand(path: string): string {
    return path.replace(/\$\{?(\w+)\}?/g, (all, name) => this.env[name] ?? all)
      .replace(/^~(?=\/|$)/, () => this.env.HOME ?? "~");
  }

  /** An INI file. One that cannot be read has no sections. */
  read(path: string): Map<string, IniSection> {
    try {
      return parseIni(decodeText(Deno.readFileSync(this.expand(path))));
    } catch {
      return new Map();
    }
  }
}

/** What AWS's own files and variables say, for one profile. */
export class Profile {
  readonly name: string;
  /** Named to s3peek itself, so that it outranks keys and web identity in the environment. */
  readonly isExplicit: boolean;
  readonly fields: IniSection;

  constructor(readonly files: AwsFiles, named: string | undefined) {
    const { names } = files;
    this.name = files.chosenName(named);
    this.isExplicit = named !== undefined;
    this.fields = files.fieldsOf(this.name);
    if (!names.includes(this.name) && (named || this.name !== "default")) {
      const known = names.length > 0
        ? `Profiles found: ${names.join(", ")}.`
        : "No profile is set up.";
      throw denied(`There is no AWS profile "${this.name}". ${known}`);
    }
  }

  get region(): string | undefined {
    return this.#checked(BUCKET_CHECKS.aws_region, ["AWS_REGION", "AWS_DEFAULT_REGION"], [
      "region",
    ]);
  }

  get caBundle(): string | undefined {
    return this.files.caBundleOf(this.name);
  }

  get addressingStyle(): "path" | "virtual" | "auto" | undefined {
    return this.#checked(BUCKET_CHECKS.addressing_style, [], [
      "s3.addressing_style",
      "addressing_style",
    ]);
  }

  /** The endpoint that is set for a service, such as `s3` or `sso_oidc`. Unset for AWS's own. */
  endpointOf(service: string): string | undefined {
    if (this.isOn("ignore_configured_endpoint_urls")) return;
    const own = `${service}.endpoint_url`;
    const fields = {
      ...this.fields,
      services: this.files.section("services", this.fields.services)?.[own],
    };
    const variables = [`AWS_ENDPOINT_URL_${service.toUpperCase()}`, "AWS_ENDPOINT_URL"];
    return this.#checked(
      BUCKET_CHECKS.endpoint_url,
      variables,
      ["services", own, "endpoint_url"],
      fields,
    );
  }

  /** Whether a setting is true: by its variable, in the profile's `s3` block, or in the profile. */
  isOn(name: string): boolean {
    const value = this.files.env[`AWS_${name.toUpperCase()}`] ||
      (this.fields[`s3.${name}`] ?? this.fields[name]);
    return /^true$/i.test(value ?? "");
  }

  #checked<T>(
    check: (value: unknown, origin: string) => T,
    variables: string[],
    keys: string[],
    fields = this.fields,
  ): T | undefined {
    const variable = variables.find((name) => this.files.env[name]);
    if (variable) return check(this.files.env[variable], variable);
    const key = keys.find((name) => fields[name]);
    return key ? check(fields[key], `${key} of the AWS profile "${this.name}"`) : undefined;
  }
}
