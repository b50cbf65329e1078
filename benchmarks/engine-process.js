// The process that holds one engine and its copy of the data, and does what measure.js asks.
import { checksum } from "./checksum.js";
import { generate } from "./data.js";
import { QUESTIONS } from "./questions.js";

let engineName, engine, answer;

const steps = {
  async load({ name, threads, mode, data }) {
    const { load } = await import(`./engines/${name}.js`);
    engineName = name;
    engine = await load(generate(data), { strings: data.strings, threads, mode });
  },

  async time(id) {
    const spelling = QUESTIONS.find((question) => question.id === id)[engineName];
    // No run pays for freeing the one before it. Native results are freed a turn after they are collected.
    answer = undefined;
    globalThis.gc();
    await new Promise(setImmediate);
    const start = performance.now();
    answer = await engine.run(spelling);
    return performance.now() - start;
  },

  async checksum(inexact) {
    return checksum(await engine.read(answer), inexact);
  },
};

process.on("message", ({ step, argument }) =>
  steps[step](argument).then(
    (value) => process.send({ value }),
    (error) => process.send({ error: String(error) }),
  ),
);
