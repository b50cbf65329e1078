import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { parseHTML } from "linkedom";
import { describe, expect, it, onTestFinished } from "vitest";
import { DataFrame } from "../../src/index.js";
import { bar, box, heatmap, histogram, line, scatter } from "../../src/plot/index.js";
import { expectFailure } from "../failure.js";

const all = (chart, selector) => [
  ...parseHTML(`<html><body>${chart.toSvg()}</body></html>`).document.querySelectorAll(selector),
];
const marks = (chart, kind) => all(chart, `[aria-label="${kind}"] > *`);
const ticks = (chart, axis) => marks(chart, `${axis}-axis tick label`).map((node) => node.textContent);
const texts = (chart) => all(chart, "text").map((node) => node.textContent);
/** An attribute of each mark, as a share of the greatest. */
const shares = (nodes, name) => {
  const values = nodes.map((node) => Number(node.getAttribute(name)));
  return values.map((value) => Math.round((100 * value) / Math.max(...values)));
};

const sales = DataFrame.fromColumns({
  shop: ["south", "north", "north", null],
  year: [10, 9, 11, 9],
  units: [4, 2, 1, null],
});

const EVERY_CHART = Object.entries({
  bar: (frame, k, v, more) => bar(frame, { x: k, y: v, color: k, ...more }),
  line: (frame, k, v, more) => line(frame, { x: v, y: v, color: k, ...more }),
  scatter: (frame, k, v, more) => scatter(frame, { x: v, y: v, color: k, ...more }),
  histogram: (frame, k, v, more) => histogram(frame, { x: v, color: k, ...more }),
  box: (frame, k, v, more) => box(frame, { x: k, y: v, ...more }),
  heatmap: (frame, k, v, more) => heatmap(frame, { x: k, y: k, color: v, ...more }),
});

describe.each(EVERY_CHART)("%s", (_, make) => {
  it("keeps names, values and the title as text", () => {
    const frame = DataFrame.fromColumns({
      "<b>k": ["<b>&amp;", "red", "\x1b\uffff"],
      ["__proto__"]: [1, 2, 3],
    });
    const title = `"><b>'0.12345`;
    const chart = make(frame, "<b>k", "__proto__", { title });
    expect(all(chart, 'b, [fill="red"], [stroke="red"]')).toEqual([]);
    expect(texts(chart)).toEqual(expect.arrayContaining([title, "<b>k", "<b>&amp;", "red", "\\u001b\ufffd"]));
    expect(all(chart, "svg")[0].getAttribute("aria-label")).toBe(title);
  });

  it("says what it leaves out", () => {
    const frame = DataFrame.fromColumns({ k: ["a", "b", "c", "d"], v: [1, null, NaN, -Infinity] });
    expect(texts(make(frame, "k", "v"))).toContain("Not drawn: 3 rows with NULL, NaN or infinity");
    expect(texts(make(frame, "k", "v"))).not.toContain("No rows to draw");
    for (const empty of [frame.limit(0), frame.except(frame.limit(1))]) {
      expect(texts(make(empty, "k", "v"))).toContain("No rows to draw");
      expect(make(empty, "k", "v").toSvg()).not.toMatch(/="[^"]*(NaN|undefined)/);
    }
  });

  it.each(["tinyint", "bigint", "float", "decimal(9,2)"])("takes a column of %s", (type) => {
    const frame = DataFrame.fromColumns({ k: [true, false], v: [1, 2] }, { schema: { v: type } });
    expect(texts(make(frame, "k", "v"))).toEqual(expect.arrayContaining(["false", "true", "2"]));
  });

  it("refuses a wrong column or option", () => {
    expectFailure(() => make(sales, "shop", "unit"), "UNRESOLVED_COLUMN", /'units'/);
    expectFailure(() => make(sales, "shop", "shop"), "DATATYPE_MISMATCH", /'shop' is of type string/);
    expectFailure(() => make(sales, "shop", "units", { titel: "" }), "INVALID_PARAMETER_VALUE", /'title'/);
    expectFailure(
      () => make(sales, "shop", "units", { x: undefined, y: undefined }),
      "INVALID_PARAMETER_VALUE",
      /needs the option/,
    );
    expectFailure(() => make([], "shop", "units"), "INVALID_PARAMETER_VALUE", /Expected a DataFrame/);
  });
});

it("keeps text in the frame's order, sorts numbers, and counts rows without y", () => {
  const given = bar(sales, { x: "shop", y: "units" });
  expect(ticks(given, "x")).toEqual(["south", "north", "NULL"]);
  expect(shares(marks(given, "bar"), "height")).toEqual([100, 50, 25]);
  expect(ticks(bar(sales, { x: "year", y: "units" }), "x")).toEqual(["9", "10", "11"]);
  const counts = bar(sales, { x: "shop", horizontal: true });
  expect(ticks(counts, "y")).toEqual(["north", "NULL", "south"]);
  expect(shares(marks(counts, "bar"), "width")).toEqual([100, 50, 50]);
  expect(ticks(counts, "x").filter(Boolean)).toEqual(["0", "1", "2"]);
});

it("joins a line's points in order of x, with a gap at NULL and a dot for a point alone", () => {
  const chart = line(DataFrame.fromColumns({ x: [4, 2, 3, 1], y: [1, 2, null, 3] }), { x: "x", y: "y" });
  expect(marks(chart, "line")[0].getAttribute("d").replace(/[^ML]/g, "")).toBe("MLM");
  expect(marks(chart, "dot").length).toBe(1);
});

it("shows times in the frame's zone", () => {
  const frame = DataFrame.fromColumns({
    at: [new Date("2024-06-03T01:00Z"), new Date("2024-06-03T09:00Z")],
    y: [1, 2],
  });
  const first = (timeZone) => ticks(line(frame.withOptions({ timeZone }), { x: "at", y: "y" }), "x")[0];
  expect([first("UTC"), first("Asia/Tokyo")]).toEqual([
    expect.stringMatching(/^1 AM/),
    expect.stringMatching(/^10 AM/),
  ]);
});

it("counts a heat map's rows, or refuses to hide one behind another", () => {
  const frame = DataFrame.fromColumns({ a: ["y", "x", "y"], b: [1, 1, 1] });
  const chart = heatmap(frame, { x: "a", y: "b" });
  expect(ticks(chart, "x")).toEqual(["x", "y"]);
  expect(new Set(marks(chart, "cell").map((node) => node.getAttribute("fill"))).size).toBe(2);
  expectFailure(
    () => heatmap(frame, { x: "a", y: "b", color: "b" }),
    "INVALID_PARAMETER_VALUE",
    /'y' and '1'/,
  );
});

it("refuses too many marks or colours, but summarises any number of rows", () => {
  const many = DataFrame.fromColumns({ n: Int32Array.from({ length: 200_000 }, (_, i) => i) });
  expectFailure(
    () => scatter(many, { x: "n", y: "n" }),
    "INVALID_PARAMETER_VALUE",
    /at most 50,000 marks.*heatmap/,
  );
  expectFailure(() => box(many, { x: "n", y: "n" }), "INVALID_PARAMETER_VALUE", /at most 100 marks/);
  expectFailure(
    () => line(many.limit(25), { x: "n", y: "n", color: "n" }),
    "INVALID_PARAMETER_VALUE",
    /25 values/,
  );
  expect(shares(marks(histogram(many, { x: "n", bins: 4 }), "rect"), "height")).toEqual([100, 100, 100, 100]);
  expect(marks(box(many, { y: "n" }), "bar").length).toBe(1);
});

it("saves SVG only, and describes itself outside a notebook", async () => {
  const folder = mkdtempSync(join(tmpdir(), "sheaf-plot-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const chart = bar(sales, { x: "shop" });
  await chart.save(join(folder, "a.svg"));
  expect(readFileSync(join(folder, "a.svg"), "utf8")).toBe(`${chart.toSvg()}\n`);
  await expect(chart.save(join(folder, "a.png"))).rejects.toThrow(/saved as SVG, not as .png/);
  expect(inspect(chart)).toMatch(/^Bar chart of rows by shop.*save/);
  expect(chart[Symbol.for("Jupyter.display")]()["image/svg+xml"]).toBe(chart.toSvg());
});
