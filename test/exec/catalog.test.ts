import { expect, test } from "vitest";
import { AGGREGATES } from "../../src/compute/aggregates/implementations.js";
import { SCALARS } from "../../src/compute/scalars/compile.js";
import { allDefinitions } from "../../src/functions/catalog.js";
import "../../src/index.js";

test.each([
  ["scalar", SCALARS],
  ["aggregate", AGGREGATES],
])("every %s has both a definition and an implementation", (kind, implementations) => {
  const defined = allDefinitions().filter(
    (definition) => definition.kind === kind && !definition.describesGroup,
  );
  expect(defined.map(({ name }) => name).sort()).toEqual(Object.keys(implementations).sort());
});
