// The way in to reading CSV. The rest is loaded on first use.
import type { Decoder } from "../format.js";
import { checkDialect, CSV_RULES, type CsvOptions } from "./options.js";

/** Reads CSV and TSV. */
export const CSV_DECODER: Decoder<CsvOptions> = {
  rules: CSV_RULES,
  extensions: [".csv", ".tsv"],
  async open(source, options, declared, opening) {
    checkDialect(options);
    return (await import("./scan.js")).openCsv(source, options, declared, opening);
  },
  async load(source, options, declared, opening) {
    checkDialect(options);
    return (await import("./load.js")).loadCsv(source, options, declared, opening);
  },
};
