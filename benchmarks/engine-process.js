// The process that holds one engine and its copy of the data, and does what measure.js asks.
import { writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { Checksum } from "./checksum.js";
import { generate } from "./data.js";
import { QUESTIONS } from "./questions.js";
import { peakBytes, statusBytes } from "./resident-memory.js";

let queries, engine, answer;

async function loadH2o({ name, threads, mode, spelling = name, data, extras }) {
  const { load } = await import(`./engines/${name}.js`);
  queries = Object.fromEntries(QUESTIONS.map((question) => [question.id, question[spelling]]));
  engine = await load(generate(data), { strings: data.strings, threads, mode, extras });
}

/** A suite is a folder of queries over Parquet files. */
async function loadSuite({ suite, name, data, ...options }) {
  const { load } = await import(`./parquet-engines/${name}.js`);
  queries = (await import(`./${suite}/queries/${name}.js`)).QUERIES;
  engine = await load(data, options);
}

const steps = {
  load: (setup) => (setup.suite ? loadSuite(setup) : loadH2o(setup)),

  async time(question) {
    // No run pays for freeing the one before it. Native results are freed a turn after they are collected.
    answer = undefined;
    globalThis.gc();
    await new Promise(setImmediate);
    const [start, cpuBefore] = [performance.now(), process.cpuUsage()];
    answer = await engine.run(queries[question.id], question);
    const [end, { user, system }] = [performance.now(), process.cpuUsage(cpuBefore)];
    return { wall: end - start, cpu: (user + system) / 1000 };
  },

  async peak(question) {
    // What loading left behind is freed first, or the query could hide in it.
    for (let round = 0; round < 3; round++) await setTimeout(100, globalThis.gc());
    writeFileSync("/proc/self/clear_refs", "5");
    const before = statusBytes("VmRSS");
    await steps.time(question);
    return (statusBytes("VmHWM") - before) / 2 ** 20;
  },

  async checksum(question) {
    return engine.read && new Checksum(question).add(await engine.read(answer));
  },

  /** The checksum's time is left out, as it would pull any ratio of two times towards one. */
  async stream(question) {
    const checksum = new Checksum(question);
    let [wall, resumed] = [0, performance.now()];
    for await (const readColumns of engine.stream(queries[question.id])) {
      wall += performance.now() - resumed;
      checksum.add(readColumns());
      resumed = performance.now();
    }
    return { wall: wall + performance.now() - resumed, peak: peakBytes(), checksum };
  },
};

process.on("message", ({ step, argument }) =>
  steps[step](argument).then(
    (value) => process.send({ value }),
    (error) => process.send({ error: String(error) }),
  ),
);
