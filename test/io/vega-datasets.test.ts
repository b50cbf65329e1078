import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readArrow, readCsv, readJson } from "../../src/index.js";

const FOLDER = "node_modules/vega-datasets/data/";
const READERS = { csv: readCsv, tsv: readCsv, json: readJson, arrow: readArrow };
const files = readdirSync(FOLDER).filter((file) => file.split(".").at(-1) in READERS);
const read = (file) => READERS[file.split(".").at(-1)](FOLDER + file);

/** Types that a careless reader gets wrong. */
const TYPES = {
  "airports.csv": { iata: "string", latitude: "double" },
  "birdstrikes.csv": { "Flight Date": "date", "Speed IAS in knots": "int?" },
  "cars.json": { Year: "date", Horsepower: "int?", Displacement: "double" },
  "flights-10k.json": { date: "timestamp" },
  "flights-200k.arrow": { delay: "smallint?", time: "float?" },
  "gallery-examples.json": { categories: "array<string>" },
  "github.csv": { time: "timestamp" },
  "movies.json": { Title: "string?", "Worldwide Gross": "bigint?", "Release Date": "date" },
  "stocks.csv": { date: "date" },
  "unemployment.tsv": { id: "int", rate: "double" },
  "weekly-weather.json": { actual: "struct<high:int,low:int>?" },
  "zipcodes.csv": { zip_code: "string" },
};

test("the files are there", () => expect(files).toEqual(expect.arrayContaining(Object.keys(TYPES))));

test.each(files)("%s", async (file) => {
  const text = readFileSync(FOLDER + file, "utf8");
  const rows = file.endsWith(".json") ? JSON.parse(text) : undefined;
  if (rows && !Array.isArray(rows))
    return expect(read(file)).rejects.toMatchObject({ code: "INVALID_JSON_ROOT_FIELD" });

  const frame = await read(file);
  expect(Object.fromEntries(frame.dtypes)).toMatchObject(TYPES[file] ?? {});
  if (file.endsWith(".arrow")) return expect(frame.count()).toBe(200_000);
  expect(frame.count()).toBe(rows?.length ?? text.trim().split(/\r?\n/).length - 1);

  const columns = frame.toColumns();
  for (const [name, type] of frame.dtypes) {
    const isNumber = /^(?:int|bigint|double)\??$/.test(type);
    if (rows) {
      const own = rows.map((row) => row[name] ?? null);
      expect(isNumber, name).toBe(
        own.some((value) => value !== null) &&
          own.every((value) => value === null || typeof value === "number"),
      );
      if (isNumber)
        expect(
          own.findIndex((value, row) => value !== columns[name][row]),
          name,
        ).toBe(-1);
    } else if (type.startsWith("string")) {
      // Text is left only where some cell is neither a plain number nor a date.
      const isTyped = (cell) => cell === null || /^-?(?:0|[1-9]\d*)(?:\.\d+)?$|^\d{4}-\d\d-\d\d/.test(cell);
      expect(columns[name].every(isTyped), name).toBe(false);
    }
  }
  return undefined;
});
