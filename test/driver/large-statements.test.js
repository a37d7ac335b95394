import assert from 'node:assert/strict';
import { Workspace } from '../support/cli.js';
import { DRIVER } from '../support/odbc-programs.js';

const PROGRAM = `
import json, sys, pyodbc
connection = pyodbc.connect(sys.argv[1], autocommit=True)
def outcome(sql):
    try:
        return str(connection.execute(sql).fetchval())
    except pyodbc.Error as error:
        return error.args[0]
print(json.dumps([outcome(sql) for sql in json.load(sys.stdin)]))`;

const nested = (depth, open, close) => `SELECT ${open.repeat(depth)}7${close.repeat(depth)}`;

describe('large statements through the driver', () => {
  it('run up to the stated limits, are refused past them, and leave the connection working', () => {
    const space = new Workspace();
    const expected = new Map([
      [nested(200, '(', ')'), '7'],
      [nested(200, 'COALESCE(NULL, ', ')'), '7'],
      [nested(200, 'CASE WHEN 1 = 1 THEN ', ' END'), '7'],
      [nested(50, '(SELECT ', ')'), '7'],
      [nested(201, '(', ')'), '54001'],
      [nested(500_000, '(', ')'), '54001'],
      [`SELECT LENGTH('${'é'.repeat(2 ** 20)}')`, '1048576'],
      [`SELECT 9999 IN (${Array.from({ length: 10_000 }, (_, at) => at)})`, 'True'],
    ]);
    const connection = `Driver=${DRIVER};Database=${space.path('large.fmsql')};Create=Yes`;
    const output = space.run('/usr/bin/python3', ['-c', PROGRAM, connection], {
      input: JSON.stringify([...expected.keys()]),
    });
    assert.deepEqual(JSON.parse(output), [...expected.values()]);
  });
});
