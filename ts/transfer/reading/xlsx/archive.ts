/** The zip archive that holds a workbook's parts. */
import iconv from 'iconv-lite';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { ExportError } from '../export-error.js';
import type { Progress } from '../raw-table.js';
import { markedEncoding } from '../text/text-file.js';

const openZip = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);

function damaged(cause: unknown): ExportError {
  const detail = cause instanceof Error ? cause.message : String(cause);
  return new ExportError(`The workbook is damaged or cut off (${detail}). Save it again.`);
}

export class Archive {
  readonly #zip: yauzl.ZipFile;
  /** By name in lower case, as part names ignore case. */
  readonly #entries = new Map<string, yauzl.Entry>();

  private constructor(zip: yauzl.ZipFile) {
    this.#zip = zip;
  }

  static async open(path: string): Promise<Archive> {
    let opened: yauzl.ZipFile | undefined;
    try {
      const zip = (opened = await openZip(path, { autoClose: false }));
      const archive = new Archive(zip);
      zip.on('entry', (entry: yauzl.Entry) => archive.#entries.set(entry.fileName.toLowerCase(), entry));
      await new Promise((resolve, reject) => zip.on('end', resolve).on('error', reject));
      return archive;
    } catch (error) {
      opened?.close();
      throw damaged(error);
    }
  }

  /** A part's unpacked size, if it is there. */
  sizeOf(part: string): number | undefined {
    return this.#entries.get(part.toLowerCase())?.uncompressedSize;
  }

  async *read(part: string, onProgress?: Progress): AsyncGenerator<string> {
    const entry = this.#entries.get(part.toLowerCase());
    if (!entry) throw damaged(`${part} is missing`);
    let decoder: ReturnType<typeof iconv.getDecoder> | undefined;
    let done = 0;
    let checksum = 0;
    try {
      const stream = await new Promise<Readable>((resolve, reject) =>
        this.#zip.openReadStream(entry, (error, opened) => (error ? reject(error) : resolve(opened))),
      );
      for await (const chunk of stream as AsyncIterable<Buffer>) {
        decoder ??= iconv.getDecoder(markedEncoding(chunk.subarray(0, 100)) ?? 'utf-8');
        checksum = crc32(chunk, checksum);
        onProgress?.((done += chunk.length), entry.uncompressedSize);
        yield decoder.write(chunk);
      }
    } catch (error) {
      throw damaged(error);
    }
    if (checksum !== entry.crc32) throw damaged(`${part} fails its checksum`);
  }

  close(): void {
    this.#zip.close();
  }
}
