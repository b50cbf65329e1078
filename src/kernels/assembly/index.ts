export * from "./masks";
export { csvScan } from "./csv/scan";
export { csvBlankMarkers, csvDropMarkers, csvParse } from "./csv/cells";
export { csvEncode, csvGather, csvMeasure, csvRehash } from "./csv/text";
