import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './scratch.js';

/** A page's first block of code in that language which has `word` in it. */
export function exampleIn(page, language, word = '') {
  const blocks = fs.readFileSync(path.join(ROOT, page), 'utf8').matchAll(/^```(\w+)\n(.*?)^```$/gms);
  return [...blocks].find(([, each, code]) => each === language && code.includes(word))[2];
}
