// The process that holds one engine and its copy of the data, and does what measure.js asks.
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { checksum } from "./checksum.js";
import { generate } from "./data.js";
import { QUESTIONS } from "./questions.js";

let spellingName, engine, answer;

const steps = {
  async load({ name, threads, mode, spelling, data, extras }) {
    const { load } = await import(`./engines/${name}.js`);
    spellingName = spelling;
    engine = await load(generate(data), { strings: data.strings, threads, mode, extras });
  },

  async time(id) {
    const spelling = QUESTIONS.find((question) => question.id === id)[spellingName];
    // No run pays for freeing the one before it. Native results are freed a turn after they are collected.
    answer = undefined;
    globalThis.gc();
    await new Promise(setImmediate);
    const start = performance.now();
    answer = await engine.run(spelling);
    return performance.now() - start;
  },

  async peak(id) {
    const megabytes = (name) =>
      new RegExp(`${name}:\\s*(\\d+)`).exec(readFileSync("/proc/self/status", "utf8"))[1] / 1024;
    // What loading left behind is freed first, or the query could hide in it.
    for (let round = 0; round < 3; round++) await setTimeout(100, globalThis.gc());
    writeFileSync("/proc/self/clear_refs", "5");
    const before = megabytes("VmRSS");
    await steps.time(id);
    return megabytes("VmHWM") - before;
  },

  async checksum(inexact) {
    return engine.read && checksum(await engine.read(answer), inexact);
  },
};

process.on("message", ({ step, argument }) =>
  steps[step](argument).then(
    (value) => process.send({ value }),
    (error) => process.send({ error: String(error) }),
  ),
);
