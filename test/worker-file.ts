export const workerFile = () => new URL("../dist/sheaf-worker.js", import.meta.url);
