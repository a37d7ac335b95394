/** Lists, changes and tests DSNs. */
import fs from 'node:fs';
import path from 'node:path';
import { listHostedDatabases } from '../../library/channels.js';
import { UserError } from '../../model/errors.js';
import type { Pair } from '../../model/pair.js';
import { defaultKeywords } from '../../setup/new-data-source.js';
import * as registration from '../../setup/registration.js';
import { type DataSource, type DataSourceCalls, FORM_KEYWORDS, type FormKeywords, type SourceName } from '../api.js';
import { runTrial } from '../trials.js';
import type { Handlers } from './handlers.js';

const SPELLINGS = Object.entries(FORM_KEYWORDS) as [keyof FormKeywords, readonly string[]][];

function describe({ name, scope, file, ours }: registration.DataSource): DataSource {
  if (!ours) return { name, scope, otherDriver: file.get(name, 'Driver') ?? '', keywords: {} };
  const values = SPELLINGS.map(([keyword, others]) => {
    return [keyword, [keyword, ...others].map((spelling) => file.get(name, spelling)).find(Boolean)];
  });
  return { name, scope, keywords: Object.fromEntries(values) as FormKeywords };
}

/** Every spelling of every keyword of the form. Those that the DSN is not to have are empty. */
function allPairs(keywords: FormKeywords): Pair[] {
  return SPELLINGS.flatMap(([keyword, others]): Pair[] => [
    ...others.map((other): Pair => [other, '']),
    [keyword, keywords[keyword]?.trim() ?? ''],
  ]);
}

const filledPairs = (keywords: FormKeywords, password = ''): Pair[] =>
  [...allPairs(keywords), ['PWD', password] as const].filter(([, value]) => value !== '');

function checked(keywords: FormKeywords): FormKeywords {
  const [Database, Server, Port] = [keywords.Database, keywords.Server, keywords.Port].map((value) => value?.trim());
  if (!Database) throw new UserError(Server ? 'Name the database on that host.' : 'Choose a file.');
  if (!Server && !path.isAbsolute(Database) && !Database.startsWith('~'))
    throw new UserError("Give the file's whole path, since each program has its own current folder.");
  if (Port && !(/^\d+$/.test(Port) && Number(Port) >= 1 && Number(Port) <= 65535))
    throw new UserError('The port must be from 1 to 65535.');
  return keywords;
}

/** A mistyped path would otherwise show only later, in Excel. */
function checkFileExists({ Database = '', Server = '' }: FormKeywords): void {
  const file = Database.trim();
  if (Server.trim() === '' && path.isAbsolute(file) && !fs.statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new UserError(`There is no file ${file}.`);
}

const find = ({ name, scope }: SourceName): registration.DataSource => registration.findDataSource(name, [scope]);

export const DATA_SOURCE_CALLS: Handlers<DataSourceCalls> = {
  dataSources: () => ({
    sources: registration.listDataSources().map(describe),
    defaults: Object.fromEntries(defaultKeywords(process.platform, [])),
  }),

  async addDataSource({ name, scope, keywords }) {
    if (registration.listDataSources().some((source) => source.name.toLowerCase() === name.toLowerCase()))
      throw new UserError(`There is already a data source "${name}". Choose another name.`);
    checkFileExists(keywords);
    const place = { scope: scope === 'system' ? scope : 'user', replace: false } as const;
    await registration.addDataSource(name, filledPairs(checked(keywords)), place);
  },

  async changeDataSource(request) {
    const source = find(request);
    if (request.keywords.Database !== describe(source).keywords.Database) checkFileExists(request.keywords);
    await registration.changeDataSource(source, allPairs(checked(request.keywords)));
  },

  async removeDataSource(request) {
    await registration.removeDataSource(find(request));
  },

  testDataSource: ({ name, scope, login }, { signal }) => runTrial('source', [name, scope, login ?? null], signal),

  testKeywords: ({ keywords, password }, { signal }) =>
    runTrial('keywords', [filledPairs(checked(keywords), password)], signal),

  hostedDatabases: ({ keywords, password }, following) =>
    listHostedDatabases(Object.fromEntries(filledPairs({ ...keywords, Database: '' }, password)), following),

  doctor: (_, { signal }) => runTrial('doctor', [], signal),
};
