/** Loads the code for linked tables and for formulas on first use, so that other statements pay nothing for it. */
import { createRequire } from 'node:module';
import type * as links from '../../external/links.js';
import { checkLateLoading } from '../../model/version.js';
import type * as calculations from '../calculations/index.js';

export function loadLinks(): typeof links {
  checkLateLoading();
  return createRequire(import.meta.url)('../../external/links.js') as typeof links;
}

export function loadCalculations(): typeof calculations {
  checkLateLoading();
  return createRequire(import.meta.url)('../calculations/index.js') as typeof calculations;
}
