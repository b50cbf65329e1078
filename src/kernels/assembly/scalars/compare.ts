// The other comparisons are these two, swapped or negated.
import { Storage } from "../../codes";
import { get, getLanes, laneCount, set, setMaskLanes, View } from "../access";
import { precedes, sameView } from "../order";

function equalLanes<T>(a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += laneCount<T>()) {
    const left = getLanes<T>(a, row);
    const right = getLanes<T>(b, row);
    let equal = v128.eq<T>(left, right);
    if (isFloat<T>()) equal = v128.or(equal, v128.and(f64x2.ne(left, left), f64x2.ne(right, right)));
    setMaskLanes<T>(out, row, equal);
  }
}

function lessLanes<T>(a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row += laneCount<T>()) {
    const left = getLanes<T>(a, row);
    const right = getLanes<T>(b, row);
    const less = isFloat<T>()
      ? v128.andnot(f64x2.eq(left, left), f64x2.ge(left, right))
      : v128.lt<T>(left, right);
    setMaskLanes<T>(out, row, less);
  }
}

function lessRows<T>(a: usize, b: usize, count: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<bool>(out, row, precedes<T>(get<T>(a, row), get<T>(b, row)));
}

/** `out = a = b` */
export function compareEqual(storage: Storage, a: usize, b: usize, count: i32, out: usize): void {
  if (storage == Storage.Int32) equalLanes<i32>(a, b, count, out);
  else if (storage == Storage.Int64) equalLanes<i64>(a, b, count, out);
  else if (storage == Storage.Float64) equalLanes<f64>(a, b, count, out);
  else if (storage == Storage.Bool) {
    for (let row = 0; row < count; row++) set<bool>(out, row, get<u8>(a, row) == get<u8>(b, row));
  } else if (storage == Storage.Int128) {
    for (let row = 0; row < count; row++)
      set<bool>(out, row, !v128.any_true(v128.xor(get<v128>(a, row), get<v128>(b, row))));
  } else {
    for (let row = 0; row < count; row++) set<bool>(out, row, sameView(get<View>(a, row), get<View>(b, row)));
  }
}

/** `out = a < b` */
export function compareLess(storage: Storage, a: usize, b: usize, count: i32, out: usize): void {
  if (storage == Storage.Int32) lessLanes<i32>(a, b, count, out);
  else if (storage == Storage.Int64) lessLanes<i64>(a, b, count, out);
  else if (storage == Storage.Float64) lessLanes<f64>(a, b, count, out);
  else if (storage == Storage.Bool) lessRows<u8>(a, b, count, out);
  else if (storage == Storage.Int128) lessRows<v128>(a, b, count, out);
  else lessRows<View>(a, b, count, out);
}
