// Starts Spark's processes, each on loopback only.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { installSpark } from "./install.js";

export const LOOPBACK = "127.0.0.1";
const START_WITHIN_MS = 150_000;

/** A port that nothing listens on: the given one, or else any. */
export async function freePort(wanted = 0) {
  const server = createServer().listen(wanted, LOOPBACK);
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function isListening(port) {
  const socket = connect(port, LOOPBACK);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Runs one of Spark's classes in a temporary folder, and waits until it listens on a port. `stop` removes both. */
export async function startProcess(mainClass, args, port) {
  const home = installSpark();
  const folder = mkdtempSync(join(tmpdir(), "sheaf-spark-"));
  const logFile = join(folder, "spark.log");
  const log = openSync(logFile, "w");
  const env = {
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: "2.13",
    SPARK_LOCAL_IP: LOOPBACK,
    SPARK_MASTER_OPTS: "-Dspark.master.rest.enabled=false",
    SPARK_LOCAL_DIRS: folder,
  };
  const child = spawn(join(home, "bin", "spark-class"), [mainClass, ...args(folder)], {
    cwd: folder,
    env: { ...process.env, ...env },
    stdio: ["ignore", log, log],
  });
  closeSync(log);
  const exited = once(child, "exit");
  const killOnExit = () => child.kill();
  process.once("exit", killOnExit);
  async function stop(signal = "SIGTERM") {
    child.kill(signal);
    await exited;
    process.off("exit", killOnExit);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
  const deadline = Date.now() + START_WITHIN_MS;
  while (!(await isListening(port))) {
    if (child.exitCode !== null || Date.now() > deadline) {
      const tail = readFileSync(logFile, "utf8").slice(-4000);
      await stop("SIGKILL");
      throw new Error(`${mainClass} did not start:\n${tail}`);
    }
    await sleep(200);
  }
  return { folder, logFile, exited, stop };
}

/** Starts a Spark Connect server. `settings` are Spark's own. */
export async function startServer({ port: wanted, master = "local[*]", settings = {} } = {}) {
  const port = await freePort(wanted);
  const all = {
    "spark.connect.grpc.binding.address": LOOPBACK,
    "spark.connect.grpc.binding.port": port,
    "spark.driver.host": LOOPBACK,
    "spark.driver.bindAddress": LOOPBACK,
    "spark.driver.memory": "2g",
    "spark.ui.enabled": false,
    ...settings,
  };
  const args = () => [
    ...["--master", master, "--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
    ...Object.entries(all).flatMap(([key, value]) => ["--conf", `${key}=${value}`]),
    "spark-internal",
  ];
  const server = await startProcess("org.apache.spark.deploy.SparkSubmit", args, port);
  return { ...server, port, url: `sc://${LOOPBACK}:${port}` };
}
