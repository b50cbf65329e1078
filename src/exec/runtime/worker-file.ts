/** Where the workers' script lies, unless a bundler has moved this code away from it. */
export function workerFile(): URL | undefined {
  // The build puts it beside this code. It is not a literal, so that no bundler takes it for an asset.
  const path = ["sheaf-worker", "js"].join(".");
  return import.meta.url?.startsWith("file:") ? new URL(path, import.meta.url) : undefined;
}
