import { codeArrayFor, type Column } from "../../arrow/layout/chunk.js";
import type { CodedVector } from "../../kernels/vectors/vector.js";
import { DEFAULT_SETTINGS } from "../../types/options.js";
import { Query } from "../query.js";
import { BytesTable } from "./bytes-table.js";

/** A column of text that was read in parts, with one dictionary in place of each part's own. Its codes are changed in place. */
export function withOneDictionary(column: Column): Column {
  const { type } = column;
  const chunks = column.chunks.filter((chunk) => chunk.layout === "dictionary");
  if (chunks.length < column.chunks.length || new Set(chunks.map(({ dictionary }) => dictionary)).size < 2)
    return column;
  return Query.run(DEFAULT_SETTINGS, (query) => {
    const { workspace } = query;
    const values = new BytesTable(query);
    const recoded = chunks.map((chunk) =>
      workspace.scratch.scoped(() => {
        const vector = query.load(type, chunk) as CodedVector;
        const ids = values.idsOf(vector, true);
        if (ids === vector.codes) return chunk.codes;
        const CodeArray = codeArrayFor(values.size);
        const codes =
          CodeArray.BYTES_PER_ELEMENT <= chunk.codes.BYTES_PER_ELEMENT
            ? chunk.codes
            : new CodeArray(chunk.length);
        codes.set(workspace.view(Int32Array, ids, chunk.length));
        return codes;
      }),
    );
    const dictionary = values.values();
    return { type, chunks: chunks.map((chunk, i) => ({ ...chunk, codes: recoded[i], dictionary })) };
  });
}
