// `npm start` reports on bird strikes. `npm start -- my.csv` summarises a file of your own.
import { resolve } from "node:path";
import { SheafError } from "sheaf-df";
import { reportBirdStrikes } from "./bird-strikes.js";
import { summarise } from "./summarise.js";

const [file, key] = process.argv.slice(2);
try {
  // npm runs a script in the package's folder, and says where it was called from.
  await (file ? summarise(resolve(process.env.INIT_CWD ?? ".", file), key) : reportBirdStrikes());
} catch (error) {
  if (!(error instanceof SheafError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
