/** The installer and the uninstaller, page by page. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { CACHE, fmsql, FOLDER, picture, PROGRAMS, SHOP, valuesOf, windows } from './installation.js';

const SECOND_NAME = 'HKLM\\SOFTWARE\\ODBC\\ODBCINST.INI\\FileMaker ODBC';

/** Each page is some of its text, and then the buttons to press. Gives the whole of each text. */
function goThrough(title, commandLine, pages) {
  const steps = pages.flatMap(([text, ...buttons], index) => [
    `see:${text}`,
    ...picture(`${title}-${index + 1}`),
    ...buttons.map((button) => `press:${button}`),
  ]);
  return windows.run('C:\\wizard.exe', commandLine, ...steps);
}

export function pageTests() {
  it('welcome a new user, show the licence, and end with what to do next', async () => {
    const said = await goThrough('install', `C:\\setup.exe /D=${FOLDER}`, [
      ['Welcome to fmsql', 'Next'],
      ['Permission is hereby granted', 'Next'],
      ['They will then reach fmsql', 'Also answer', 'Next'],
      ['The usual folder', 'Install'],
      ['Please wait'],
      ['To get at your data', 'Open fmsql now', 'Finish'],
    ]);
    assert.match(said, /Open fmsql from the Start menu/);
    assert.notEqual(await valuesOf(SECOND_NAME), undefined);
  });

  it('say that an upgrade is one, and ask for no folder', async () => {
    await windows.run('reg', 'add', `${PROGRAMS}\\fmsql`, '/v', 'DisplayVersion', '/d', '0.0.9', '/f');
    const said = await goThrough('upgrade', 'C:\\setup.exe', [
      ['Version 0.0.9 is installed. It will be upgraded', 'Next'],
      ['They will then reach fmsql', 'Install'],
      ['Your data sources work as before', 'Finish'],
    ]);
    assert.ok(said.includes(FOLDER), said);
  });

  it('name the DSNs that go with fmsql, and delete the cached copies', async () => {
    await fmsql('dsn', 'add', 'Ventes & été 東京', SHOP);
    fs.writeFileSync(windows.path(`${CACHE}\\mine.fmsql`), '');
    const said = await goThrough('uninstall', `C:\\uninstall.exe _?=${FOLDER}`, [
      ['will no longer connect'],
      ['unencrypted', 'Uninstall'],
      ['were not touched', 'Finish'],
    ]);
    assert.match(said, /^Ventes & été 東京$/m);
    assert.match(said, /You have \d+ cop(y|ies) \(\d+ MB\) in C:\\users/);
    assert.deepEqual(
      fs.readdirSync(windows.path(CACHE)).filter((name) => !name.endsWith('.lock')),
      ['mine.fmsql'],
    );
    assert.equal(await valuesOf(SECOND_NAME), undefined);
  });
}
