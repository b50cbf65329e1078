import { invalidArgument } from "../../types/errors.js";

/** What a connection string says. */
export interface Address {
  /** `host:port`: the only part that a message may show. */
  readonly target: string;
  readonly isLoopback: boolean;
  readonly usesTls: boolean;
  readonly userId: string;
  readonly userAgent: string;
  readonly sessionId: string | undefined;
  /** Sent with every call. */
  readonly headers: ReadonlyMap<string, string>;
  /** Text that no message may hold. */
  readonly secrets: readonly string[];
}

const DEFAULT_PORT = "15002";
const FORM = /^sc:\/\/(\[[\da-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(?:;(.*))?)?$/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const OWN_PARAMETERS = /^(use_ssl|token|user_id|user_agent|session_id|grpc_\w+)$/;

/** Reads `sc://host:port/;name=value;...`. No refusal quotes the text, which may hold a token. */
export function parseAddress(text: unknown): Address {
  const [, host, port = DEFAULT_PORT, list = ""] = (typeof text === "string" && FORM.exec(text)) || [];
  if (!host || Number(port) < 1 || Number(port) > 65_535)
    throw malformed('has the form "sc://host:port", or "sc://host:port/;use_ssl=true;token=..."');
  const parameters = new Map(list.split(";").filter(Boolean).map(parseParameter));
  const token = parameters.get("token") ?? globalThis.process?.env.SPARK_CONNECT_AUTHENTICATE_TOKEN;
  const [ssl, sessionId] = [parameters.get("use_ssl")?.toLowerCase(), parameters.get("session_id")];
  if (ssl !== undefined && ssl !== "true" && ssl !== "false")
    throw malformed("takes true or false as use_ssl");
  if (sessionId !== undefined && !UUID.test(sessionId)) throw malformed("takes a UUID as session_id");

  const headers = new Map([...parameters].filter(([name]) => !OWN_PARAMETERS.test(name)));
  if (token) headers.set("authorization", `Bearer ${token}`);
  if ([...headers.values()].some((value) => /[^ -~]/.test(value)))
    throw malformed("takes only printable ASCII in a token or a header");
  const isLoopback = /^(localhost|127(\.(25[0-5]|(2[0-4]|1\d|[1-9])?\d)){3}|\[::1\])$/i.test(host);
  const needsTls = headers.has("authorization") && !isLoopback;
  if (needsTls && ssl === "false")
    throw invalidArgument("A token is never sent in clear text beyond this machine. Remove use_ssl=false.");
  return {
    target: `${host}:${port}`,
    isLoopback,
    usesTls: needsTls || ssl === "true",
    userId: parameters.get("user_id") ?? globalThis.process?.env.USER ?? "",
    userAgent: parameters.get("user_agent") ?? "sheaf-df",
    sessionId,
    headers,
    // A server may echo a credential without its scheme.
    secrets: [token, parameters.get("authorization")?.replace(/^\w+ +/, "")].filter(
      (secret): secret is string => !!secret,
    ),
  };
}

function parseParameter(text: string): [name: string, value: string] {
  const [, name, value] = /^([\w.-]+)=(.*)$/.exec(text) ?? [];
  if (!name) throw malformed("lists its parameters as ;name=value");
  try {
    return [name.toLowerCase(), decodeURIComponent(value)];
  } catch {
    throw malformed("writes a percent sign as %25");
  }
}

function malformed(rule: string): Error {
  return invalidArgument(`A Spark connection string ${rule}.`);
}
