/** A build step. Building the grammar takes far longer than a first query should, so its recipe is saved. */
import fs from 'node:fs';
import { type ActionDict, grammar } from 'ohm-js';
import { recipeOf } from '../model/ohm-outline.js';
import { ACTIONS } from './syntax/actions.js';
import { Alphabet, type CompiledGrammar } from './syntax/symbols.js';

const TERMINAL = /"([^"\n]+)"/g;

const source = fs.readFileSync(new URL('../../ts/dialect/grammar.ohm', import.meta.url), 'utf8').replace(/\/\/.*/g, '');
const keywords = [...new Set(source.match(/(?<=")[A-Z_]+(?=")/g))];
const alphabet = new Alphabet(keywords);
const built = grammar(source.replace(TERMINAL, (_, terminal: string) => alphabet.pattern(terminal)));
// Ohm checks that each action names a rule, and takes as many nodes as the rule has.
built.createSemantics().addOperation('build', ACTIONS as unknown as ActionDict<unknown>);
const compiled: CompiledGrammar = { keywords, recipe: recipeOf(built) };
fs.writeFileSync(new URL('grammar.json', import.meta.url), JSON.stringify(compiled));
