// No test draws a seed of its own, so that a failure can be had again.
import fc from "fast-check";
import { SEED } from "./properties/seed.js";

fc.configureGlobal({ seed: SEED });
