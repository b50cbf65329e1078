import pl from "nodejs-polars";

/** Polars rounds a product of decimals to its operands' scale, which changes the answers, so it gets doubles. */
function scanAsDoubles(path) {
  const scan = pl.scanParquet(path);
  const { schema } = scan.limit(0).collectSync();
  const decimals = Object.keys(schema).filter((name) => schema[name].variant === "Decimal");
  return scan.withColumns(...decimals.map((name) => pl.col(name).cast(pl.Float64)));
}

/** Reads each file into memory, unless it is `scanned`. A timed run collects a lazy query. */
export function load(data, { mode }) {
  const tables = {};
  for (const { name, path, scanned } of data.tables)
    tables[name] = scanned ? scanAsDoubles(path) : scanAsDoubles(path).collectSync().rechunk().lazy();
  return {
    run: (query) => query(tables, data).collectSync({ engine: mode }),
    read: (frame) => Object.fromEntries(frame.columns.map((name) => [name, frame.getColumn(name).toArray()])),
  };
}
