/** Where a sector keeps its links and its chunks, in each generation of the format. */

export interface SectorLayout {
  readonly size: number;
  /** How many sectors of the header come before the one numbered 0. */
  readonly sectorsBefore: number;
  readonly previousAt: number;
  /** In the root: the number of the file's last sector. */
  readonly nextAt: number;
  readonly payloadAt: number;
  payloadEnd(sector: Buffer): number;
  /** 0 is a leaf. */
  level(sector: Buffer): number;
  /** Where an index sector has its first child's number: in its first value, before which there are only pushes. */
  firstChildAt(sector: Buffer): number | undefined;
}

const INDEX_CHUNK = { kindMask: 0x3f, nodeStart: 0x80, firstPush: 0x20, childSize: 3 };

/** .fp7 and .fmp12. */
export const CURRENT_LAYOUT: SectorLayout = {
  ...{ size: 4096, sectorsBefore: 0, previousAt: 4, nextAt: 8, payloadAt: 20 },
  payloadEnd: (sector) => sector.length - sector.readUInt16BE(14),
  level: (sector) => sector.readUInt16BE(12),
  firstChildAt(sector) {
    for (let at = this.payloadAt; at + 2 < sector.length;) {
      const opcode = sector[at++]!;
      if (opcode === INDEX_CHUNK.nodeStart) continue;
      const keySize = ((opcode >> 3) & 3) + 1;
      // A counted key of no length is followed by one more byte.
      at += keySize < 4 ? keySize : 1 + (sector[at] || 1);
      if ((opcode & INDEX_CHUNK.kindMask) < INDEX_CHUNK.firstPush)
        return (opcode & 7) === INDEX_CHUNK.childSize ? at : undefined;
    }
    return undefined;
  },
};

const OLD_CHUNK = { shortKey: 0x40, member: 0x80, pop: 0xc0 };

/** .fp3 and .fp5. */
export const OLD_LAYOUT: SectorLayout = {
  ...{ size: 1024, sectorsBefore: 1, previousAt: 2, nextAt: 6, payloadAt: 14 },
  payloadEnd: (sector) => OLD_LAYOUT.payloadAt + sector.readUInt16BE(12),
  level: (sector) => sector[1]!,
  firstChildAt(sector) {
    let at = this.payloadAt;
    while (sector[at]! > OLD_CHUNK.pop) at += 1 + sector[at]! - OLD_CHUNK.pop;
    const opcode = sector[at] ?? OLD_CHUNK.member;
    at += 1 + (opcode < OLD_CHUNK.shortKey ? opcode : 0);
    return opcode < OLD_CHUNK.member && sector[at] === 4 ? at + 1 : undefined;
  },
};
