// Queries on two threads, for a bundled program and for a page. Each fails unless a worker answers.
import {
  avg,
  col,
  count,
  DataFrame,
  readArrow,
  readCsv,
  readJson,
  readParquet,
  scanParquet,
  sqrt,
  sum,
} from "sheaf-df";

const ROWS = 20_000;
const TUNING = { [Symbol.for("sheaf.tuning")]: { morselRows: 1024, waitsForWorkers: true } };

const ids = Int32Array.from({ length: ROWS }, (_, i) => (i * 7919) % ROWS);
const names = Array.from(ids, (id) => `é${id}`);
const sameRows = (frame, expected) => JSON.stringify(frame.toTuples()) === JSON.stringify(expected);

async function written(frame, write) {
  const pieces = [];
  await frame[write](new WritableStream({ write: (piece) => void pieces.push(piece) }));
  return new Blob(pieces);
}

/** The name of each check, and whether it held. */
export async function checkThreads(worker) {
  const options = { threads: 2, worker, ...TUNING };
  const rows = DataFrame.fromColumns({ id: ids, name: names }).withOptions(options);
  const roots = rows.agg(avg(sqrt("id")));
  const sorted = rows.orderBy("id");
  const inOrder = Array.from({ length: ROWS }, (_, id) => [id, `é${id}`]);
  const readsBack = async (write, read) => sameRows(await read(await written(sorted, write)), inOrder);
  const usesWorker = async (frame) => /on 2 threads/.test(await frame.explainAsync({ analyze: true }));
  const checks = {
    "a worker answers": () => usesWorker(roots),
    "both kinds of action give the same bits": async () =>
      sameRows(await roots.collectAsync(), roots.toTuples()),
    sort: async () => sameRows(await sorted.collectAsync(), inOrder),
    "synchronous sort": () => sameRows(sorted, inOrder),
    "join and group": async () => {
      const pairs = rows.join(rows.select({ name: "name", other: "id" }), { on: "name" });
      const groups = pairs.groupBy({ odd: col("id").mod(2) }).agg(count(), sum("other"));
      // The first n even numbers sum to n(n - 1), and the first n odd ones to n².
      const n = ROWS / 2;
      return sameRows(await groups.orderBy("odd").collectAsync(), [
        [0, n, n * (n - 1)],
        [1, n, n * n],
      ]);
    },
    "binary values": async () => {
      const bytes = await rows.select(col("name").cast("binary")).collectAsync();
      const texts = await bytes.select(col(bytes.columns[0]).cast("string")).collectAsync();
      return (
        new TextDecoder().decode(bytes.toTuples()[0][0]) === names[0] && texts.toTuples()[1][0] === names[1]
      );
    },
    "apache-arrow reads shared text": () => rows.toArrow().getChild("name").get(1) === names[1],
    CSV: () => readsBack("writeCsv", readCsv),
    JSON: () => readsBack("writeJson", readJson),
    Parquet: () => readsBack("writeParquet", readParquet),
    Arrow: () => readsBack("writeArrow", readArrow),
    "Arrow, of shared columns": async () =>
      (await readArrow(await written(rows, "writeArrow"))).count() === ROWS,
    scan: async () => {
      const scan = (await scanParquet(await written(rows, "writeParquet"))).withOptions(options);
      return sameRows(await scan.orderBy("id").collectAsync(), inOrder);
    },
  };
  const outcomes = {};
  for (const [name, check] of Object.entries(checks))
    outcomes[name] = await Promise.resolve()
      .then(check)
      .catch((error) => `${error} ${error.cause?.stack ?? error.stack}`);
  return outcomes;
}
