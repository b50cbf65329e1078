// `npm run spark [-- port]`: a Spark Connect server to try sheaf-df/spark against.
import { startServer } from "./processes.js";

const server = await startServer({
  port: Number(process.argv[2] ?? 15002),
  settings: { "spark.sql.shuffle.partitions": 4 },
});
console.log(`Spark is at ${server.url}, and logs to ${server.logFile}.`);
console.log("Ctrl-C stops it and deletes its tables.");
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => server.stop());
await server.exited;
