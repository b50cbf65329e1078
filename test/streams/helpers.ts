import { expect } from "vitest";
import { SheafError } from "../../src/index.js";

/** The rows of each part that a frame's stream yields. */
export async function partsOf(frame, options?) {
  const parts = [];
  for await (const part of frame.stream(options)) parts.push(part.toArray());
  return parts;
}

/** The rows of any frame. */
export const rowsOf = async (frame, options?) => (await frame.collectAsync(options)).toArray();

/** Asserts that a promise fails with a SheafError, and returns it. */
export async function expectRejection(promise, code, message = /./) {
  const error = await promise.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(SheafError);
  expect([error.code, error.message]).toEqual([code, expect.stringMatching(message)]);
  return error;
}

/** A turn of the event loop. */
export const turn = () => new Promise((resolve) => setImmediate(resolve));
