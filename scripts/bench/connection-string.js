import path from 'node:path';
import { ROOT } from '../commands.js';

export const DRIVER = path.join(ROOT, 'build/Release/libfmsql.so');

/** @param {string} file It is made if need be. */
export const connectionTo = (file) => `Driver=${DRIVER};Database=${file};Create=Yes`;
