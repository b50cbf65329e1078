/* global document */
// Runs each job, and writes the answers into the page.
import {
  col,
  count,
  DataFrame,
  median,
  readArrow,
  readCsv,
  readJson,
  readParquet,
  scanCsv,
  scanParquet,
  SqlSession,
  sum,
} from "sheaf-df";

const violations = [];
document.addEventListener("securitypolicyviolation", (event) => violations.push(event.blockedURI));

const sales = DataFrame.fromRows([
  { shop: "a", units: 3 },
  { shop: "b", units: 4 },
  { shop: "a", units: 5 },
  { shop: "b", units: null },
]);

async function report(frame) {
  const groups = frame.groupBy("shop").agg(count(), sum("units").filter(col("units").gt(3)), median("units"));
  return (await groups.orderBy("shop").collectAsync()).toTuples();
}

async function roundTrip(write, read, options) {
  const pieces = [];
  // Repeated rows give each codec something to compress.
  const many = DataFrame.fromRows(Array(500).fill(sales.toArray()).flat());
  await many[write](new WritableStream({ write: (piece) => void pieces.push(piece) }), options);
  return (await read(new Blob(pieces))).limit(4);
}

const address = (name) => new URL(name, document.baseURI);
const FRAMES = {
  rows: () => sales,
  sql: () => new SqlSession().register("sales", sales).sql("SELECT * FROM sales WHERE shop RLIKE '[ab]'"),
  arrow: () => DataFrame.fromArrow(sales.toArrow()),
  readCsv: () => readCsv(address("sales.csv")),
  scanCsv: () => scanCsv(address("sales.csv")),
  readParquet: () => readParquet(address("snappy.parquet")),
  scanParquet: () => scanParquet(address("gzip.parquet")),
  writeCsv: () => roundTrip("writeCsv", readCsv),
  writeJson: () => roundTrip("writeJson", readJson),
  "writeParquet, Snappy": () => roundTrip("writeParquet", readParquet),
  "writeParquet, Zstandard": () => roundTrip("writeParquet", readParquet, { compression: "zstd" }),
  "writeArrow, LZ4": () => roundTrip("writeArrow", readArrow, { compression: "lz4" }),
  "writeArrow, Zstandard": () => roundTrip("writeArrow", readArrow, { compression: "zstd" }),
};

async function main() {
  const reports = {};
  for (const [name, make] of Object.entries(FRAMES))
    reports[name] = await Promise.resolve().then(make).then(report).catch(String);
  const large = DataFrame.fromColumns({ n: Int32Array.from({ length: 3e6 }, (_, n) => n) });
  const parities = large
    .groupBy({ odd: col("n").mod(2) })
    .agg(sum("n"))
    .orderBy("odd")
    .toTuples();

  // The page's own violation shows that the policy is in force, and its report comes after any of Sheaf's.
  const reported = new Promise((resolve) =>
    document.addEventListener(
      "securitypolicyviolation",
      ({ blockedURI }) => blockedURI === "inline" && resolve(),
    ),
  );
  document.body.append(Object.assign(document.createElement("script"), { textContent: "0" }));
  await reported;

  const textContent = JSON.stringify({ reports, parities, violations });
  document.body.append(Object.assign(document.createElement("output"), { textContent }));
}

void main();
