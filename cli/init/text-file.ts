import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';

export interface TextFile {
  /** With its byte-order mark, if it has one. */
  readonly text: string;
  /** Writes in the encoding that was read, so that untouched text keeps its bytes. */
  save(text: string): void;
}

export function openTextFile(file: string): TextFile {
  const bytes = fs.readFileSync(file);
  const mark = bytes.length % 2 === 0 ? bytes.toString('hex', 0, 2) : '';
  const ordered = (buffer: Buffer): Buffer => (mark === 'feff' ? buffer.swap16() : buffer);
  // Latin-1 maps every byte to itself, so it also preserves the comments of any other code page.
  const encoding = mark === 'fffe' || mark === 'feff' ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1';
  return {
    text: ordered(bytes).toString(encoding),
    save: (text) => fs.writeFileSync(file, ordered(Buffer.from(text, encoding))),
  };
}
