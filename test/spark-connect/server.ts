import { startServer } from "../../scripts/spark/processes.js";

/** Two partitions, so that rows do lose their order. The rest makes small queries quick. */
export const SMALL_SERVER = {
  master: "local[2]",
  settings: {
    "spark.sql.shuffle.partitions": 2,
    "spark.sql.adaptive.enabled": false,
    "spark.sql.codegen.wholeStage": false,
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
  },
};

/** Starts the tests' server, unless `SHEAF_SPARK` names one that is running. */
export default async function setup({ provide }) {
  if (process.env.SHEAF_SPARK) return provide("url", process.env.SHEAF_SPARK);
  const server = await startServer(SMALL_SERVER);
  provide("url", server.url);
  return () => server.stop();
}
