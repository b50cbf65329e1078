export * from "./masks";
