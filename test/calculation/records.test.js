import assert from 'node:assert/strict';
import * as calculation from '../../dist/calculation/index.js';
import { disagreements, environmentOf, LOCALES, recordOf, resultOf } from '../support/formulas.js';

const { asText, fromCell, fromText, inspect, numberValue, parseText, toCell } = calculation;
const { en, de } = LOCALES;

const record = recordOf({
  'Here::Name': ['text', 'Ann', 'Bob'],
  'Here::None': ['number', ''],
  'Here::Weight': ['number', '12 kg'],
  'Here::Due': ['date', 'soon'],
  'Here::Scores': ['number', ['1', '', '3']],
  'Lines::Total': ['number', '7', '', '1.5'],
  'Lines::Day': ['date', '1/2/2003', '3/4/2005', ''],
  'Notes::Size': ['number'],
});
const functions = { 'NameOf(f)': 'GetFieldName(f)', 'Total(f)': 'Sum(f)' };
const agree = (cases, options) =>
  assert.deepEqual(
    disagreements(cases, () => environmentOf({ functions }), { record, ...options }),
    [],
  );

describe('formulas and records', () => {
  it('reads fields as they were typed, and an empty number as both 0 and ""', () =>
    agree([
      ['Weight & "|" & Weight + 1', '12 kg|13'],
      ['(None = 0) & (None = "") & (None + None) & (None + 1)', '111'],
      ['IsValid(Due) & IsValid(Name) & IsValid(Notes::Size) & IsValid(Lines::Total)', '0101'],
      ['Missing & "x"', '?'],
    ]));

  it('aggregates one field over its records or repetitions, and several by their first values', () =>
    agree([
      ['Sum(Lines::Total) & " " & Count(Lines::Total) & " " & Max(Lines::Day)', '8.5 2 3/4/2005'],
      ['Sum(Lines::Total; 100) & " " & Sum(Scores) & " " & Sum(Scores; 5) & " " & List(Scores[3])', '107 4 6 1\r3'],
      ['Count(Notes::Size) & Sum(Notes::Size) & List(Notes::Size) & GetNthRecord(Notes::Size; 1)', '0?'],
      ['GetNthRecord(Name; 2) & Last(Lines::Total) & Last(Scores) & NPV(Scores; 1)', 'Bob1.531.25'],
      ['Lookup(Lines::Total) & Lookup(Notes::Size; "none")', '7none'],
    ]));

  it('passes a field as such through Let, If, Evaluate, GetField and custom functions', () =>
    agree([
      ['Let(f = Lines::Total; f & " " & Sum(f))', '7 8.5'],
      ['Sum(If(1; Evaluate("Lines::Total"))) & Sum(GetField("lines::${Total}")) & Total(Lines::Total)', '8.58.58.5'],
      ['NameOf(Scores[2]) & GetFieldName(GetField("Name"))', 'Here::Scores[2]Here::Name'],
      ['Let($f = Name; EvaluationError(GetFieldName($f))) & GetField("Nothing")', '102?'],
    ]));

  it('calculates a repetition from the same repetition of each field', () =>
    agree([['Scores & Name & Extend(Name) & Scores[1] & Scores[4] & Get(CalculationRepetitionNumber)', '3Ann1?3']], {
      repetition: 3,
    }));

  it('leaves a formula empty when all the fields that it read are, unless it inspects one', () =>
    agree(
      [
        ['None * 2', ''],
        ['None & Name', 'Ann'],
        ['If(IsEmpty(None); "none"; None)', 'none'],
        ['If(1; "constant"; None)', 'constant'],
        ['Count(Notes::Size)', ''],
        ['Evaluate("None") + 1', '1'],
      ],
      { emptyIfFieldsAreEmpty: true },
    ));

  it('gives Self its value', () => agree([['Upper(Self)', 'NEW']], { self: 'new' }));

  it('keeps $$ variables for the connection, and $ variables for one evaluation', () => {
    const environment = environmentOf();
    assert.equal(resultOf('Let([$a = 1; $$A = 2; $$a[2] = 3]; $a)', environment), '1');
    assert.equal(resultOf('$a & $$a & $$a[2]', environment), '23');
  });

  it('asks the environment for the clock, the design and SQL', () => {
    const environment = environmentOf({
      locale: de,
      get: () => fromText('2.1.2003 13:00', 'timestamp', de),
      design: (name, args) => `${name} ${args}`,
      executeSql: (sql, [date]) =>
        sql === 'bad'
          ? { errorCode: 8310 }
          : {
              rows: [
                [date, numberValue(0.5)],
                ['', fromText('1:02:03,5', 'time', de)],
              ],
            },
    });
    assert.equal(resultOf('Get(CurrentDate) + 1 & " " & Get(CurrentTime)', environment), '03.01.2003 13:00:00');
    assert.equal(resultOf('FieldNames("a"; 1)', environment), 'FieldNames a,1');
    assert.equal(resultOf('ExecuteSQL("q"; ""; "|"; Date(1;2;2003))', environment), '2003-01-02,.5|,01:02:03.5');
    assert.equal(resultOf('EvaluationError(ExecuteSQL("bad"; ""; ""))', environment), '8310');
  });

  it('throws for a need that only running shows, which IsValid cannot hide', () => {
    const expected = { reason: 'need', message: 'The formula needs a window (Get(WindowName)).' };
    assert.throws(() => resultOf('IsValid(Evaluate("Get(Window" & "Name)"))'), expected);
    assert.throws(() => resultOf('Get(RecordID)'), calculation.FormulaError);
  });
});

describe('what a formula reaches', () => {
  const { customFunction } = environmentOf({ functions: { 'Loop(n)': 'Loop(n) & Get(LayoutName) & T::Deep & $$x' } });
  const reach = (text) => inspect(parseText(text), customFunction);

  it('follows custom functions and constant text', () => {
    const { fieldNames, needs, isVolatile, readsUnknownFields } = reach(
      'Let(x = A; Loop(x)) & Evaluate("GetField(\\"T::B\\")")',
    );
    assert.deepEqual(fieldNames.map(({ name }) => name).sort(), ['A', 'B', 'Deep']);
    assert.deepEqual([needs, isVolatile, readsUnknownFields], [['a layout (Get(LayoutName))'], true, false]);
  });

  it('tells what it asks of the environment', () => {
    const found = reach('Get(CurrentDate) & TableNames("") & ExecuteSQL(""; ""; "") & GetField(If(1; "a"; "b"))');
    assert.deepEqual([found.selectors, found.designFunctions], [['CurrentTimestamp'], ['TableNames']]);
    assert.deepEqual([found.usesSql, found.readsUnknownFields, found.needs], [true, true, []]);
  });
});

describe('the values of fields', () => {
  it('come back from a formula as the cells that they were', () => {
    const cells = {
      number: [
        null,
        0,
        -7,
        0.1,
        1234.5678,
        0.1 + 0.2,
        1e-30,
        1e300,
        2n ** 62n,
        Buffer.from('0.12345678901234567890123'),
      ],
      text: [null, 'é\r'],
      date: [1, 730_486],
      time: [-1, 3_600_000_000],
      timestamp: [0, 63_113_904_000_000_001n],
    };
    for (const [kind, values] of Object.entries(cells))
      for (const cell of values) assert.deepEqual(toCell(fromCell(cell, kind, en), kind, en), cell);
  });

  it("are read from a result as the field's type", () => {
    const stored = (text, kind) => toCell(calculation.evaluate(parseText(text), environmentOf()), kind, en);
    assert.deepEqual(
      [stored('2/3*3', 'number'), stored('"1 match"', 'number'), stored('"1/1/2001"', 'date')],
      [2, 1, 730_486],
    );
    assert.deepEqual(
      [stored('1/0', 'text'), stored('"abc"', 'number'), stored('Time(1;0;0)', 'date')],
      [null, null, null],
    );
    assert.equal(asText(fromCell(12, 'number', en, '12 kg'), en), '12 kg');
  });

  it('are summarized as they come', () => {
    const running = calculation.accumulator('average', en);
    const averages = ['1', '', '2'].map((value) => (running.add(value), asText(running.result(), en)));
    assert.deepEqual(averages, ['1', '1', '1.5']);
    assert.ok(calculation.isEmpty(calculation.summarize('total', [''], en)));
  });

  it('fold to lower case where they are ASCII', () => {
    const printable = String.fromCharCode(...Array.from({ length: 95 }, (_, at) => 32 + at));
    for (const locale of Object.values(LOCALES))
      assert.equal(calculation.foldText(printable, locale), printable.toLowerCase());
    assert.equal(calculation.foldText('RÉSUMe\u0301 Ø', en), 'resume o');
  });
});
