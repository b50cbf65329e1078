// Requests to a web server.
import { invalidArgument, SheafError } from "../types/errors.js";

/** As `fetch`, whose own refusal of a URL would print its password and its query. */
export function fetchUrl(address: string | URL, name: string, init: RequestInit): Promise<Response> {
  const url = new URL(address);
  if (url.username === "" && url.password === "") return fetch(url, init);
  throw invalidArgument(
    `Cannot read ${name}: its URL has a user name or a password. Fetch it with an Authorization header, and pass the response's body.`,
  );
}

/** The body of a server's answer, or the reason that it gave none. */
export async function download(
  address: string | URL,
  name: string,
  signal: AbortSignal | undefined,
): Promise<ReadableStream<Uint8Array>> {
  const response = await fetchUrl(address, name, { signal });
  if (response.ok) return response.body ?? new Blob().stream();
  await response.body?.cancel();
  throw new SheafError(
    response.status === 404 ? "PATH_NOT_FOUND" : "FAILED_READ_FILE",
    `Cannot read ${name}: the server answered ${`${response.status} ${response.statusText}`.trim()}.`,
  );
}
