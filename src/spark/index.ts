/**
 * The same frames, run on Apache Spark over Spark Connect.
 *
 * @module sheaf-df/spark
 */
import { RUN_RULES } from "../frame/run-options.js";
import { checkArgumentCount } from "../types/argument-count.js";
import { checkOptions, wholeNumber } from "../types/options.js";
import type { ConnectOptions, SparkConnection } from "./api.js";
import { Cluster } from "./cluster.js";
import { Connection } from "./connection.js";
import { parseAddress } from "./protocol/address.js";
import { Transport } from "./protocol/transport.js";

export type { ConnectOptions, SparkConnection, SparkReadOptions, SparkWriteOptions } from "./api.js";

/**
 * Connects to a Spark Connect server. It needs the packages `@grpc/grpc-js` and `protobufjs`.
 *
 * @example
 * ```ts
 * import { connect } from "sheaf-df/spark";
 *
 * const spark = await connect("sc://localhost:15002");
 * await spark.close();
 * ```
 */
export async function connect(url: string, options?: ConnectOptions): Promise<SparkConnection> {
  checkArgumentCount("connect", 2, arguments);
  const { signal, reconnectFor = 5000 } = checkOptions("connect", options, {
    signal: RUN_RULES.signal,
    reconnectFor: wholeNumber(0),
  });
  const transport = await Transport.open(parseAddress(url));
  const cluster = new Cluster(transport, reconnectFor);
  try {
    await cluster.open(signal);
  } catch (error) {
    transport.close();
    throw error;
  }
  return new Connection(cluster);
}
