import fc from "fast-check";

/** How many threads a case runs on. Sixteen cost more to invite, so they come less often. */
export const threadCounts = fc.constantFrom(1, 2, 3, 1, 2, 16);

/** Ways to reach an answer that must not change it. A planned memory of one byte spills everything. */
export const tunings = fc.record(
  {
    batchRows: fc.constantFrom(4096, 7, 1),
    morselRows: fc.constantFrom(1, 3, 65_536),
    plannedMemory: fc.constantFrom(Infinity, 1, 4096),
    optimize: fc.boolean(),
    collideHashes: fc.boolean(),
  },
  { noNullPrototype: true },
);
