import { unboxed } from '../data/numbers.js';
import { MailWord, type Mailbox } from '../team/layout.js';

/** Triples: the index of a result, the first iteration that the value stands for, and the value. */
export type Parts = unknown[];

/** Booleans are told from numbers by this offset to their result's index. */
const BOOLEAN = 0.5;

/** Succeeds if all values are numbers or booleans, and fit. */
export function writeParts(parts: Parts, mailbox: Mailbox): boolean {
  if (parts.length > mailbox.parts.length) return false;
  for (let at = 0; at < parts.length; at += 3) {
    const value = parts[at + 2];
    if (typeof value !== 'number' && typeof value !== 'boolean') return false;
    mailbox.parts[at] = (parts[at] as number) + (typeof value === 'boolean' ? BOOLEAN : 0);
    mailbox.parts[at + 1] = parts[at + 1] as number;
    mailbox.parts[at + 2] = +value;
  }
  mailbox.words[MailWord.PartsLength] = parts.length;
  return true;
}

export function readParts(mailbox: Mailbox, into: Parts): void {
  const { parts } = mailbox;
  for (let at = 0, length = mailbox.words[MailWord.PartsLength]; at < length; at += 3) {
    const result = parts[at] | 0;
    into.push(result, parts[at + 1], parts[at] === result ? unboxed(parts[at + 2]) : parts[at + 2] === 1);
  }
}
