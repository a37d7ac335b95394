/** The chunks of a .fp3 or .fp5 file. They make the same kind of tree as those of later files. */
import { Tree } from '../tree.js';

/** Each is the first of a range, and the rest of the range counts the key's bytes. `shortKey` holds the key itself. */
const OPCODES = { shortKey: 0x40, member: 0x80, pop: 0xc0, longLength: 0xff };

export class OldTree extends Tree {
  protected override readChunk(): boolean {
    let opcode = this.byte();
    if (opcode === OPCODES.pop) return this.pop();
    const hasLongLength = opcode === OPCODES.longLength;
    if (hasLongLength) opcode = this.byte();
    if (hasLongLength && (opcode === 0 || opcode >= OPCODES.member)) throw this.damaged('an unknown code');
    if (opcode >= OPCODES.member) return this.enter(this.keyOf(opcode & 0x3f), 0, opcode > OPCODES.pop);
    const key = opcode >= OPCODES.shortKey ? String.fromCharCode(opcode - OPCODES.shortKey) : this.keyOf(opcode);
    return this.enter(key, hasLongLength ? this.byte() * 256 + this.byte() : this.byte(), false);
  }
}
