import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { quoted } from "../seeded-sql.js";
import { temporaryFolder } from "../temporary-folder.js";
import { writeTpch } from "./data.js";
import { TABLES } from "./questions.js";

const ORDERS_AT_SCALE_ONE = 1.5e6;

/** Folders by scale and seed, so that parts share them. */
const generated = new Map();

async function generatedFolder(scale, seed) {
  const key = `${scale} ${seed}`;
  if (!generated.has(key)) {
    console.error(`Generating TPC-H's tables at scale ${scale}...`);
    generated.set(key, temporaryFolder());
    await writeTpch(generated.get(key), scale, seed);
  }
  return generated.get(key);
}

async function scaleOf(folder) {
  const connection = await (await DuckDBInstance.create(":memory:")).connect();
  const result = await connection.run(`SELECT count() FROM ${quoted(join(folder, "orders.parquet"))}`);
  const [[orders]] = await result.getRows();
  return Number(orders) / ORDERS_AT_SCALE_ONE;
}

/** The tables and their scale: those in `folder` if it is given, or else generated ones. */
export async function tpchDataset({ folder, scale, seed }, { names = TABLES, scanned = false } = {}) {
  const source = folder ?? (await generatedFolder(scale, seed));
  return {
    scale: folder ? await scaleOf(folder) : scale,
    tables: names.map((name) => ({ name, path: join(source, `${name}.parquet`), scanned })),
  };
}
