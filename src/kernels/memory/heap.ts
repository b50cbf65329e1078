/** A position in kernel memory. 0 is never allocated, and stands for "none". */
export type Address = number;

interface Extent {
  address: Address;
  size: number;
}

/** Blocks that are given back together. */
export type Region = Set<Address>;

/** Blocks start on a cache line. */
const ALIGNMENT = 64;

/** The kernels' own constants and static tables lie below this. */
const FIRST_ADDRESS = 1 << 16;

/** Keeps track of which addresses are in use. A query holds few blocks, so a first-fit list is enough. */
export class Heap {
  private readonly sizes = new Map<Address, number>();
  /** Free extents below `top`, by address, never adjacent. */
  private gaps: Extent[] = [];
  private readonly regions = new Map<Address, Region>();
  private region: Region | undefined;
  private top: Address = FIRST_ADDRESS;

  /** `reach` must make every address below its argument usable, or throw. */
  constructor(private readonly reach: (end: Address) => void) {}

  /** Takes a block. Its contents are whatever was there before. */
  allocate(bytes: number): Address {
    const address = this.allocateApart(bytes);
    if (this.region) this.regions.set(address, this.region.add(address));
    return address;
  }

  /** Takes a block that joins no region, because its owner may outlive the region in use. */
  allocateApart(bytes: number): Address {
    const size = aligned(bytes);
    const address = this.takeGap(size) ?? this.raiseTop(size);
    this.sizes.set(address, size);
    return address;
  }

  /** Makes a block larger where it stands, if nothing follows it. */
  extend(address: Address, bytes: number): boolean {
    const size = this.sizes.get(address);
    if (size === undefined || address + size !== this.top) return false;
    this.raiseTop(aligned(bytes) - size);
    this.sizes.set(address, aligned(bytes));
    return true;
  }

  /** Gives a block back. */
  free(address: Address): void {
    const size = this.sizes.get(address);
    if (size === undefined) return;
    this.sizes.delete(address);
    this.regions.get(address)?.delete(address);
    this.regions.delete(address);
    const freed = { address, size };
    let index = this.gaps.length;
    while (index > 0 && this.gaps[index - 1].address > address) index--;
    const [before, after] = [this.gaps[index - 1], this.gaps[index]];
    if (after?.address === address + size) freed.size += this.gaps.splice(index, 1)[0].size;
    if (before && before.address + before.size === address) {
      freed.address = before.address;
      freed.size += this.gaps.splice(--index, 1)[0].size;
    }
    if (freed.address + freed.size === this.top) this.top = freed.address;
    else this.gaps.splice(index, 0, freed);
  }

  /** Runs `work`, and adds the blocks that it takes to a region. */
  inRegion<T>(region: Region, work: () => T): T {
    const outer = this.region;
    this.region = region;
    try {
      return work();
    } finally {
      this.region = outer;
    }
  }

  /** How many bytes some blocks have. */
  sizeOf(blocks: Iterable<Address>): number {
    let bytes = 0;
    for (const address of blocks) bytes += this.sizes.get(address)!;
    return bytes;
  }

  /** How many bytes are in use. */
  get usedBytes(): number {
    return this.gaps.reduce((bytes, { size }) => bytes - size, this.top - FIRST_ADDRESS);
  }

  /** Gives back what is left of a region. */
  freeRegion(region: Region): void {
    for (const address of region) this.free(address);
  }

  /** Gives every block back. */
  clear(): void {
    this.sizes.clear();
    this.regions.clear();
    this.gaps = [];
    this.top = FIRST_ADDRESS;
  }

  private takeGap(size: number): Address | undefined {
    const index = this.gaps.findIndex((gap) => gap.size >= size);
    if (index < 0) return undefined;
    const gap = this.gaps[index];
    if (gap.size === size) this.gaps.splice(index, 1);
    else this.gaps[index] = { address: gap.address + size, size: gap.size - size };
    return gap.address;
  }

  private raiseTop(size: number): Address {
    this.reach(this.top + size);
    this.top += size;
    return this.top - size;
  }
}

/** Rounds a size up to whole cache lines. */
export function aligned(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
}
