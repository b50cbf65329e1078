import { parseHTML } from "linkedom";
import { afterEach, describe, expect, it, vi } from "vitest";
import { NotebookBar } from "../../src/display/progress.js";
import { DataFrame } from "../../src/index.js";
import { expectFailure } from "../failure.js";

const parse = (html) => parseHTML(`<html><body>${html}</body></html>`).document;
const texts = (html, selector) => [...parse(html).querySelectorAll(selector)].map((node) => node.textContent);
const pets = DataFrame.fromColumns({ pet: ["cat", null, "NULL"], kg: [4.25, 30, null] });

afterEach(() => vi.unstubAllGlobals());

/** Stands in for tslab. Gives its outputs, each a list of all that it has shown. */
function inTslab() {
  const outputs = [];
  const newDisplay = () => {
    const shown = [];
    outputs.push(shown);
    return { raw: (type, text) => shown.push([type, text]) };
  };
  vi.stubGlobal("__tslab__", { require: () => ({ newDisplay }) });
  return outputs;
}

describe("toHtml", () => {
  it("has types in the header, marks NULLs and counts the rows", () => {
    const html = pets.toHtml();
    expect(texts(html, "th span")).toEqual(["string?", "double?"]);
    expect(texts(html, "td")).toEqual(["cat", "4.25", "NULL", "30", '"NULL"', "NULL"]);
    expect(texts(html, "td i")).toEqual(["NULL", "NULL"]);
    expect(html).toContain(">3 rows<");
  });

  it("lines up decimal points", () => {
    const styles = [...parse(pets.toHtml(2)).querySelectorAll("td")].map((cell) =>
      cell.getAttribute("style"),
    );
    expect(styles.map((style) => /align:(\w+);padding:3px (\d+)ch/.exec(style).slice(1).join())).toEqual([
      "left,1",
      "right,1",
      "left,1",
      "right,4",
    ]);
  });

  it("keeps names, values and the names in a type as text", () => {
    const text = `</td><b a='"'>&amp;`;
    const html = DataFrame.fromRows([{ [text]: text, nested: { "<b>": 1 }, code: "\x1b\u202e" }]).toHtml();
    expect(texts(html, "b")).toEqual([]);
    expect(texts(html, "th")).toEqual([`${text}string`, "nestedstruct<`<b>`:double>", "codestring"]);
    expect(texts(html, "td")).toEqual([text, "{`<b>`: 1}", "\\u001b\\u202e"]);
  });

  it("bounds rows, columns and cells", () => {
    const long = Array(100).fill("x".repeat(1000));
    const wide = DataFrame.fromColumns(
      Object.fromEntries(Array.from({ length: 200 }, (_, i) => [`c${i}`, long])),
    );
    const html = wide.toHtml();
    expect(html).toContain(">20 of 100 rows, 60 of 200 columns<");
    expect(texts(html, "th").slice(29, 32)).toEqual(["c29string", "…", "c170string"]);
    expect(texts(html, "td")[0]).toBe(`${"x".repeat(39)}…`);
    expect(texts(wide.select("c0").toHtml({ rows: 1, truncate: Infinity }), "td")).toEqual([long[0]]);
  });

  it("draws a frame without rows or columns, and refuses a wrong option", () => {
    expect(pets.limit(0).toHtml()).toContain(">0 rows<");
    expect(pets.drop("pet", "kg").toHtml()).toContain(">3 rows, 0 columns<");
    expectFailure(() => pets.toHtml({ row: 1 }), "INVALID_PARAMETER_VALUE", /toHtml has no option 'row'/);
  });
});

describe("in a notebook", () => {
  it("shows HTML in tslab", () => {
    const outputs = inTslab();
    pets.show(2);
    expect(outputs).toEqual([[["text/html", pets.toHtml(2)]]]);
  });

  it("shows HTML and text in Deno's kernel, and text in Deno outside it", () => {
    const bundle = { "text/html": pets.toHtml(), "text/plain": pets.toString() };
    expect(pets[Symbol.for("Jupyter.display")]()).toEqual(bundle);
    const broadcast = vi.fn();
    vi.stubGlobal("Deno", { jupyter: { broadcast } });
    pets.show();
    expect(broadcast.mock.calls).toMatchObject([["display_data", { data: bundle }]]);

    vi.stubGlobal("Deno", {
      get jupyter() {
        throw new Error("only available in a notebook");
      },
    });
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    pets.show();
    expect(log.mock.calls).toEqual([[pets.toString()]]);
    log.mockRestore();
  });

  it("describes a stream without running it", () => {
    const stream = DataFrame.fromStream([], { schema: { n: "int" } });
    expect(stream[Symbol.for("Jupyter.display")]()).toEqual({
      "text/plain": expect.stringMatching(/collectAsync/),
    });
  });

  it("keeps one bar for a query, and none if told so", async () => {
    const outputs = inTslab();
    await pets.collectAsync({ progress: false });
    expect(outputs).toEqual([]);
    for await (const part of pets.stream({ progress: true })) expect(part.count()).toBe(3);
    expect(outputs.length).toBe(1);
    expect(outputs[0].at(-1)[1]).toMatch(/<progress value="1.000"><\/progress> 100% {2}3 rows/);
  });

  it("waits before it shows a bar, and marks one that did not come to its end", () => {
    const shown = [];
    const bar = new NotebookBar({ newOutput: () => (bundle) => shown.push(bundle["text/plain"]) }, 1000);
    bar.draw({ rows: 1, fraction: undefined, lateRows: 0, elapsed: 900 });
    bar.draw({ rows: 2, fraction: undefined, lateRows: 0, elapsed: 1100 });
    bar.erase();
    bar.close();
    expect(shown).toEqual(["2 rows  1.1 s", "2 rows  1.1 s, stopped"]);
  });
});
