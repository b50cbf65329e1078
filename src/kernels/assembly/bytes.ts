// JavaScript fills and copies shared memory a byte or a word at a time. These run at full speed on any memory.

/** Sets `count` bytes. */
export function fillBytes(byte: u8, start: usize, count: usize): void {
  memory.fill(start, byte, count);
}

/** Copies `count` bytes. The two places may overlap. */
export function moveBytes(source: usize, count: usize, target: usize): void {
  memory.copy(target, source, count);
}
