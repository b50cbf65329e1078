import { expect } from "vitest";
import { SheafError } from "../src/index.js";

/** Asserts that `action` throws a SheafError with this code, and a message that matches. */
export function expectFailure(action, code, message = /./) {
  let thrown;
  try {
    action();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(SheafError);
  expect([thrown.code, thrown.message]).toEqual([code, expect.stringMatching(message)]);
}
