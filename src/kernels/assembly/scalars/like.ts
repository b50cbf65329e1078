import { Wildcard } from "../../codes";
import { get, set, View, viewLength, viewStart } from "../access";

function nextCharacter(at: usize, end: usize): usize {
  do at++;
  while (at < end && (load<u8>(at) & 0xc0) == 0x80);
  return at;
}

/** Only the last `%` is ever retried, so the work is at most the text's length times the pattern's. */
function matches(text: View, steps: usize, stepCount: i32): bool {
  let at = viewStart(text);
  const end = at + viewLength(text);
  let step = 0;
  let retryStep = -1;
  let retryAt = at;
  while (at < end) {
    const wanted = step < stepCount ? <i32>get<u16>(steps, step) : -1;
    step++;
    if (wanted == <i32>load<u8>(at)) at++;
    else if (wanted == Wildcard.OneCharacter) at = nextCharacter(at, end);
    else if (wanted == Wildcard.AnyText) {
      if (step == stepCount) return true;
      retryStep = step;
      retryAt = at;
    } else if (retryStep < 0) return false;
    else {
      step = retryStep;
      at = retryAt = nextCharacter(retryAt, end);
    }
  }
  while (step < stepCount && get<u16>(steps, step) == Wildcard.AnyText) step++;
  return step == stepCount;
}

/** Matches UTF-8 text against a pattern of 16-bit steps, each a byte or a `Wildcard`. */
export function matchLike(views: usize, count: i32, steps: usize, stepCount: i32, out: usize): void {
  for (let row = 0; row < count; row++) set<bool>(out, row, matches(get<View>(views, row), steps, stepCount));
}
