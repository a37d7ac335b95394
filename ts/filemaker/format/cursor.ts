/** Reads the parts of a definition one after another. Past its end each gives 0, and `isWhole` turns false. */
import type { FieldPlace } from '../../model/solution.js';
import { countedInteger } from './integers.js';

const SLOT_SIZE = 6;

export class DefinitionReader {
  constructor(
    private readonly bytes: Buffer,
    private at = 0,
  ) {}

  get isWhole(): boolean {
    return this.at <= this.bytes.length;
  }

  integer(size: 1 | 2 | 4): number {
    this.at += size;
    return this.isWhole ? this.bytes.readUIntBE(this.at - size, size) : 0;
  }

  float(): number {
    this.at += 4;
    return this.isWhole ? this.bytes.readFloatBE(this.at - 4) : 0;
  }

  /** An id behind two length bytes, or a lone 0. */
  id(): number {
    const size = this.integer(1);
    this.at += size;
    return (size > 0 && countedInteger(this.bytes, this.at - size)) || 0;
  }

  /** An id in six bytes, of which the rest are filler. */
  slot(): number {
    const end = this.at + SLOT_SIZE;
    const id = this.id();
    this.at = end;
    return id;
  }

  /** An occurrence, a field and a repetition. The field is 0 for none. */
  place(): FieldPlace {
    const place = { occurrence: this.id(), field: this.id() };
    this.integer(2);
    return place;
  }
}
