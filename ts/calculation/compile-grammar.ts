/** A build step. Building the grammar takes far longer than a first `Evaluate` should, so its recipe is saved. */
import fs from 'node:fs';
import { grammar } from 'ohm-js';
import { recipeOf } from '../model/ohm-outline.js';

const source = fs.readFileSync(new URL('../../ts/calculation/grammar.ohm', import.meta.url), 'utf8');
fs.writeFileSync(new URL('grammar.json', import.meta.url), JSON.stringify(recipeOf(grammar(source))));
