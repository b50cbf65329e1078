// The protocol, against a gRPC server in this process that misbehaves on cue.
import { inspect } from "node:util";
import * as grpc from "@grpc/grpc-js";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import protobuf from "protobufjs";
import { afterEach, describe, expect, test, vi } from "vitest";
import * as F from "../../src/index.js";
import { connect } from "../../src/spark/index.js";
import { parseAddress } from "../../src/spark/protocol/address.js";
import { DEFINITIONS, SERVICE } from "../../src/spark/protocol/messages.js";

const { root } = protobuf.parse(DEFINITIONS);
const METHODS = [
  "Config",
  "AnalyzePlan",
  "ExecutePlan",
  "ReattachExecute",
  "ReleaseExecute",
  "Interrupt",
  "ReleaseSession",
];
const SCHEMA = { schema: { schema: { struct: { fields: [{ name: "n", dataType: { int: {} } }] } } } };
const COMPLETE = { responseId: "last", resultComplete: {} };
const ipc = (...values) => tableToIPC(tableFromArrays({ c0: Int32Array.from(values) }));
const batch = (responseId, startOffset, ...values) => ({
  responseId,
  arrowBatch: { rowCount: values.length, startOffset, data: ipc(...values) },
});
const send =
  (...responses) =>
  (call) => (responses.forEach((each) => call.write(each)), call.end());
const fail = (code, details, status?) => (call) => {
  const metadata = new grpc.Metadata();
  if (status) metadata.set("grpc-status-details-bin", Buffer.from(status));
  call.emit("error", { code, details, metadata });
};
const DROP = fail(grpc.status.UNAVAILABLE, "dropped");

const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

/** `script` lists, for some methods, what each call does in turn. The last entry repeats. */
async function mock(script = {}) {
  const server = new grpc.Server();
  const calls = Object.fromEntries(METHODS.map((method) => [method, []]));
  const usual = {
    AnalyzePlan: [send(SCHEMA)],
    Config: [send({ serverSessionId: "one" })],
    Interrupt: [send({ interruptedIds: ["it"] })],
  };
  for (const method of METHODS) {
    const request = root.lookupType(`${method}Request`);
    const response = root.lookupType(`${method.replace("ReattachExecute", "ExecutePlan")}Response`);
    const steps = script[method] ?? usual[method] ?? [send({})];
    const handle = (call) => {
      const count = calls[method].push({ ...call.request, headers: call.metadata.getMap() });
      steps[Math.min(count, steps.length) - 1](call);
    };
    const [encode, decode] = [
      (message) => response.encode(message).finish(),
      (bytes) => request.toObject(request.decode(bytes)),
    ];
    server.register(`/${SERVICE}/${method}`, handle, encode, decode, "serverStream");
  }
  const port = await new Promise((resolve) =>
    server.bindAsync("127.0.0.1:0", grpc.ServerCredentials.createInsecure(), (_, bound) => resolve(bound)),
  );
  cleanUps.push(() => server.forceShutdown());
  return { calls, server, url: `sc://127.0.0.1:${port}` };
}

async function tableOn(script) {
  const server = await mock(script);
  const spark = await connect(server.url, { reconnectFor: 200 });
  cleanUps.push(() => spark.close());
  return { ...server, spark, table: await spark.table("t") };
}

const values = async (frame, options) => (await frame.collectAsync(options)).toColumns().n;
const errorOf = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe("results", () => {
  test("a dropped stream is picked up after the last response, and released at the end", async () => {
    const { table, calls } = await tableOn({
      ExecutePlan: [send(batch("a", 0, 1, 2))],
      ReattachExecute: [DROP, send(batch("b", 2, 3), COMPLETE)],
    });
    expect(await values(table)).toEqual([1, 2, 3]);
    const [{ operationId }, ...repeats] = calls.ExecutePlan;
    expect(repeats).toEqual([]);
    expect(calls.ReattachExecute.at(-1)).toMatchObject({
      operationId,
      lastResponseId: "a",
      observedSessionId: "one",
    });
    expect(calls.ReleaseExecute).toContainEqual(expect.objectContaining({ operationId, releaseAll: {} }));
  });

  test("a plan is sent again only if it never arrived", async () => {
    const unknown = fail(grpc.status.INTERNAL, "[INVALID_HANDLE.OPERATION_NOT_FOUND] No such operation.");
    const lost = await tableOn({
      ExecutePlan: [DROP, send(batch("a", 0, 7), COMPLETE)],
      ReattachExecute: [unknown],
    });
    expect(await values(lost.table)).toEqual([7]);
    const begun = await tableOn({ ExecutePlan: [send(batch("a", 0, 7))], ReattachExecute: [unknown] });
    expect((await errorOf(values(begun.table))).code).toBe("INVALID_HANDLE");
    expect(begun.calls.ExecutePlan).toHaveLength(1);
  });

  test("a batch in chunks is put together", async () => {
    const data = ipc(4, 5);
    const chunks = [data.subarray(0, 50), data.subarray(50)].map((part, chunkIndex) => ({
      responseId: `r${chunkIndex}`,
      arrowBatch: { rowCount: 2, data: part, chunkIndex, chunkCount: 2 },
    }));
    expect(await values((await tableOn({ ExecutePlan: [send(...chunks, COMPLETE)] })).table)).toEqual([4, 5]);
    const cut = await tableOn({ ExecutePlan: [send(chunks[0], COMPLETE)] });
    expect((await errorOf(values(cut.table))).code).toBe("INVALID_CURSOR");
  });

  test.each([
    ["a gap", { ExecutePlan: [send(batch("a", 0, 1), batch("c", 2, 3), COMPLETE)] }, "INVALID_CURSOR"],
    [
      "a server that stays away",
      { ExecutePlan: [send(batch("a", 0, 1))], ReattachExecute: [DROP] },
      "SPARK_CONNECTION_FAILED",
    ],
    ["a restart", { ExecutePlan: [send({ ...COMPLETE, serverSessionId: "two" })] }, "INVALID_HANDLE"],
    [
      "Spark's error",
      { ExecutePlan: [fail(grpc.status.INTERNAL, "[CAST_OVERFLOW.SOME] Too big.")] },
      "CAST_OVERFLOW",
    ],
    [
      "an error whose details are cut short",
      { ExecutePlan: [fail(grpc.status.INTERNAL, "[CAST_OVERFLOW] Too big.", [26, 99, 1])] },
      "CAST_OVERFLOW",
    ],
  ])("%s is an error", async (_, script, code) => {
    expect(await errorOf(values((await tableOn(script)).table))).toMatchObject({ name: "SheafError", code });
  });

  test("a server that asks for a retry gets one", async () => {
    const status = root
      .lookupType("Status")
      .encode({ details: [{ typeUrl: "type.googleapis.com/google.rpc.RetryInfo" }] })
      .finish();
    const { table } = await tableOn({
      ExecutePlan: [fail(grpc.status.RESOURCE_EXHAUSTED, "Busy.", status)],
      ReattachExecute: [send(batch("a", 0, 1), COMPLETE)],
    });
    expect(await values(table)).toEqual([1]);
  });

  test("close takes its queries and its rows out of a session that it joined", async () => {
    const done = send(COMPLETE);
    const { url, calls } = await mock({ ExecutePlan: [done, (call) => call.write(batch("a", 0, 1)), done] });
    const spark = await connect(`${url}/;session_id=${crypto.randomUUID()}`);
    const frame = await spark.from(F.DataFrame.fromColumns({ n: Int32Array.of(1) }));
    await frame.stream()[Symbol.asyncIterator]().next();
    await spark.close();
    const [upload, query, drop] = calls.ExecutePlan;
    expect(drop.plan.root.sql.query).toBe(
      `DROP VIEW IF EXISTS ${upload.plan.command.createDataframeView.name}`,
    );
    expect(calls.ReleaseExecute).toContainEqual(
      expect.objectContaining({ operationId: query.operationId, releaseAll: {} }),
    );
    expect(calls.ReleaseSession).toEqual([]);
  });

  test("a session that expired is replaced for the next query", async () => {
    const expired = fail(grpc.status.INTERNAL, "[INVALID_HANDLE.SESSION_CLOSED] Closed.");
    const { table, calls } = await tableOn({ ExecutePlan: [expired, send(batch("a", 0, 1), COMPLETE)] });
    await errorOf(values(table));
    expect(await values(table)).toEqual([1]);
    expect(new Set(calls.Config.map(({ sessionId }) => sessionId)).size).toBe(2);
  });

  test("a signal interrupts the operation, and progress comes from the stages", async () => {
    const progress = { responseId: "p", progress: { stages: [{ tasks: 4, completedTasks: 1 }] } };
    const { table, calls } = await tableOn({ ExecutePlan: [(call) => call.write(progress)] });
    const controller = new AbortController();
    const onProgress = vi.fn(() => controller.abort());
    expect((await errorOf(values(table, { signal: controller.signal, onProgress }))).code).toBe(
      "OPERATION_CANCELED",
    );
    expect(onProgress.mock.calls).toMatchObject([[{ fraction: 0.25 }]]);
    expect(calls.Interrupt).toMatchObject([{ operationId: calls.ExecutePlan[0].operationId }]);
  });

  test("close releases the session, and later queries fail", async () => {
    const { spark, table, calls } = await tableOn({});
    await spark.close();
    expect(calls.ReleaseSession).toMatchObject([{ sessionId: calls.Config[0].sessionId }]);
    expect((await errorOf(values(table))).code).toBe("NO_ACTIVE_SESSION");
  });
});

const custom = F.defineAggregate(
  { init: () => 0, update: (s) => s, merge: (a) => a, finish: (s) => s },
  "double",
);

test.each([
  ["A JavaScript function", (t) => t.select(F.udf((n) => n, "int?")("n"))],
  ["A JavaScript function", (t) => t.agg(custom("n"))],
  ["A JavaScript function", (t) => t.select(custom("n").over({ orderBy: "n" }))],
  ["DISTINCT and OVER", (t) => t.select(F.sum("n").distinct().over({ orderBy: "n" }))],
  ["rows that have no order", (t) => t.agg(F.last("n"))],
  ["A moving frame", (t) => t.select(F.sum("n").over({ rows: [-1, 0] }))],
  ["The mode of maps", (t) => t.agg(F.mode(F.expr("map(1, n)")))],
  ["A stream", (t) => t.union(F.DataFrame.fromStream([], { schema: { n: "int" } }))],
])("refused before anything is sent: %s", async (reason, build) => {
  const { table, calls } = await tableOn({});
  expect(await errorOf(build(table).collectAsync())).toMatchObject({
    code: "UNSUPPORTED_FEATURE",
    message: expect.stringContaining(reason),
  });
  expect(calls.ExecutePlan).toEqual([]);
});

describe("connecting", () => {
  test("an unreachable server is named", async () => {
    const { url, server } = await mock();
    server.forceShutdown();
    expect(await errorOf(connect(url))).toMatchObject({
      code: "SPARK_CONNECTION_FAILED",
      message: expect.stringContaining(url.slice(5)),
    });
  });

  test("the token and other parameters are headers, and the token is never shown", async () => {
    const echo = fail(grpc.status.UNAUTHENTICATED, "Bad token s3cr=t");
    const { url, calls } = await mock({ AnalyzePlan: [echo] });
    const spark = await connect(`${url}/;token=s3cr%3Dt;x-cluster=7;user_id=bo`);
    cleanUps.push(() => spark.close());
    expect(calls.Config).toMatchObject([
      { userContext: { userId: "bo" }, headers: { authorization: "Bearer s3cr=t", "x-cluster": "7" } },
    ]);
    const error = await errorOf(spark.table("t"));
    expect(error.code).toBe("SPARK_ACCESS_DENIED");
    expect(inspect([error, spark], { depth: null })).not.toContain("s3cr");
  });

  test("nor is the credential of an authorization header", async () => {
    const { url } = await mock({ Config: [fail(grpc.status.UNAUTHENTICATED, "Bad token s3cret")] });
    expect((await errorOf(connect(`${url}/;authorization=Bearer%20s3cret`))).message).toMatch(
      /Bad token \*{3}$/,
    );
  });

  test("use_ssl never falls back to clear text", async () => {
    const { url, calls } = await mock();
    expect((await errorOf(connect(`${url.replace("127.0.0.1", "localhost")}/;use_ssl=true`))).code).toBe(
      "SPARK_CONNECTION_FAILED",
    );
    expect(calls.Config).toEqual([]);
  });

  test.each([
    ["sc://localhost/;token=t", "localhost:15002", false],
    ["sc://[::1]:9/;token=t", "[::1]:9", false],
    ["sc://spark.invalid:443/;token=t", "spark.invalid:443", true],
    ["sc://127.0.0.1.invalid/;token=t", "127.0.0.1.invalid:15002", true],
    ["sc://spark.invalid", "spark.invalid:15002", false],
  ])("%s is read", (text, target, usesTls) => expect(parseAddress(text)).toMatchObject({ target, usesTls }));

  test.each([
    "sc://spark.invalid/;token=s3cret;use_ssl=false",
    "http://localhost/;token=s3cret",
    "sc://localhost;token=s3cret",
    "sc://localhost:99999/;token=s3cret",
    "sc://localhost/;s3cret",
    "sc://localhost/;token=s3cret%",
    "sc://localhost/;token=s3cret%0A",
    "sc://localhost/;session_id=s3cret",
  ])("%s is refused without being quoted", (text) => {
    expect(() => parseAddress(text)).toThrow(
      expect.objectContaining({
        code: "INVALID_PARAMETER_VALUE",
        message: expect.not.stringContaining("s3cret"),
      }),
    );
  });
});
