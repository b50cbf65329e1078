// The characters that the CSV kernels look for.

export const TAB = 0x09;
export const LINE_FEED = 0x0a;
export const RETURN = 0x0d;
export const SPACE = 0x20;
export const PLUS = 0x2b;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const SLASH = 0x2f;
export const ZERO = 0x30;
export const COLON = 0x3a;
export const UPPER_T = 0x54;
export const UPPER_Z = 0x5a;
export const LOWER_E = 0x65;
/** The bit that turns a capital letter into a small one. */
export const LOWER_CASE = 0x20;

/** The byte at an address. */
export function byteAt(at: usize): i32 {
  return <i32>load<u8>(at);
}

/** The digit at an address. Any other character gives more than 9. */
export function digitAt(at: usize): u32 {
  return <u32>(byteAt(at) - ZERO);
}
