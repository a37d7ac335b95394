/** install.ps1 and uninstall.ps1, in PowerShell 7. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { fromConda } from '../../support/conda.js';
import { writeFileMakerFile } from '../../support/filemaker-files/file-writer.js';
import { SHOP } from '../../support/filemaker-files/shop.js';
import { packageFile, succeed } from '../../support/packages.js';
import { CACHE, DATA, PROGRAMS, settings, valuesOf, windows } from './installation.js';

const TARGET = 'C:\\Outils [été]\\fmsql';

/** PowerShell runs nothing without a console, and a console loses the exit code, so that comes back in a file. */
async function runScript(line) {
  const script = `try { & ${line} *> C:\\said.txt; $status = $LASTEXITCODE } catch { $status = "$_" }
    Set-Content C:\\status.txt $status`;
  fs.writeFileSync(windows.path('C:\\line.ps1'), script);
  fs.rmSync(windows.path('C:\\status.txt'), { force: true });
  const env = { ...windows.env, WINEDLLOVERRIDES: windows.env.WINEDLLOVERRIDES.replace('mscoree,', '') };
  const options = ['-NoProfile', '-NonInteractive', '-ExecutionPolicy', 'Bypass', '-File', 'C:\\line.ps1'];
  await windows.launch(['wineconsole', 'C:\\pwsh\\pwsh.exe', ...options], '', env).ended;
  const [status, said] = ['status', 'said'].map((name) => fs.readFileSync(windows.path(`C:\\${name}.txt`), 'utf8'));
  assert.equal(status.trim(), '0', said);
  return said;
}

export function scriptTests() {
  let unpacked, registryBefore;

  before(async function () {
    const folder = fromConda(this, 'powershell');
    fs.cpSync(`${folder}/powershell`, windows.path('C:\\pwsh'), { recursive: true });
    succeed('unzip', ['-q', packageFile('windows', '.zip'), '-d', windows.path('C:\\zip')]);
    unpacked = `C:\\zip\\${fs.readdirSync(windows.path('C:\\zip'))[0]}`;
    writeFileMakerFile(windows.path(`${DATA}\\Shop.fmp12`), SHOP);
    registryBefore = await settings();
  });

  it('install the driver, with a DSN', async () => {
    await runScript(
      `'${unpacked}\\install.ps1' -Folder '${TARGET}' -Dsn Scripted -Database '${DATA}\\Shop.fmp12' -System`,
    );
    assert.equal(await windows.query('DSN=Scripted', 'SELECT Name FROM Customers WHERE Id = 1'), 'Zoë\n');
    assert.match((await valuesOf(`${PROGRAMS}\\fmsql`)).UninstallString, /uninstall\.ps1"$/);
  });

  it('uninstall it, name the DSN that goes, and clear the cache', async () => {
    const copies = () => fs.readdirSync(windows.path(CACHE)).filter((name) => /^\w+-\w+\.fmsql$/.test(name));
    assert.notDeepEqual(copies(), []);
    assert.match(await runScript(`'${TARGET}\\uninstall.ps1' -ClearCache`), /Removed the DSN "Scripted"/);
    assert.deepEqual(await settings(), registryBefore);
    assert.ok(!fs.existsSync(windows.path(TARGET)));
    assert.deepEqual(copies(), []);
  });
}
