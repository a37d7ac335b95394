/** Reads and writes the licences of other people's work. */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, ScriptError } from './commands.js';

/** The build writes it beside the bundle of the console's page. */
export const PAGE_NOTICES = 'dist/console/page/THIRD-PARTY-NOTICES.txt';

/** @typedef {readonly [title: string, text: string]} Notice */

/** @param {string} file */
export const read = (file) => fs.readFileSync(path.resolve(ROOT, file), 'utf8');

/**
 * @param {string} folder
 * @returns {Notice}
 */
export function npmNotice(folder) {
  /** @type {{ name: string, version: string, license?: string, author?: string | { name: string } }} */
  const { name, version, license, author } = JSON.parse(read(`${folder}/package.json`));
  const files = fs.readdirSync(path.join(ROOT, folder)).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0 && !license) throw new ScriptError(`${name} states no licence, so it cannot be packaged.`);
  const credit = `${license} licence. By ${typeof author === 'object' ? author.name : (author ?? 'its authors')}.`;
  return [`${name} ${version}`, files.map((file) => read(`${folder}/${file}`)).join('\n') || credit];
}

/**
 * @param {string} folder
 * @param {readonly Notice[]} notices
 */
export function writeNotices(folder, notices) {
  const sections = notices.map(([title, text]) => `${title}\n${'='.repeat(title.length)}\n\n${text.trim()}\n`);
  fs.writeFileSync(path.join(folder, 'THIRD-PARTY-NOTICES.txt'), sections.join('\n\n'));
}
