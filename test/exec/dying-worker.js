// A worker that serves Sheaf, but ends in mid-task. `fuse` counts down the outputs that all such workers send.
import { MessagePort, workerData as fuse } from "node:worker_threads";
import "../../dist/sheaf-worker.js";

const { postMessage } = MessagePort.prototype;
MessagePort.prototype.postMessage = function (reply, ...rest) {
  const isLast = reply?.output && Atomics.sub(fuse, 0, 1) === 1;
  if (!isLast || fuse[1]) postMessage.call(this, reply, ...rest);
  if (isLast) process.exit(1);
};
