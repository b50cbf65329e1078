export { jsReader, type ReadOptions } from "./js-reader.js";
export { scalarWriter, toScalar } from "./js-writer.js";
