// Tells paths from URLs.

/** Whether a source or a target says where the bytes are, and does not hold them. */
export function isLocation(value: unknown): value is string | URL {
  return typeof value === "string" || value instanceof URL;
}

/** Whether it is a URL of any kind. One letter before a colon is a drive. */
export function isUrl(location: string | URL): boolean {
  return typeof location !== "string" || /^[a-z][a-z\d+.-]+:\/\//i.test(location);
}

/** Whether it can be fetched. */
export function isWebAddress(location: string | URL): boolean {
  return /^https?:\/\//i.test(String(location));
}

/** A path as it is, or that of a `file:` URL. Undefined for a URL that names no file here. Only for Node. */
export function localPath(location: string | URL): string | undefined {
  if (!isUrl(location)) return location as string;
  try {
    return process.getBuiltinModule("node:url").fileURLToPath(location);
  } catch {
    return undefined;
  }
}
