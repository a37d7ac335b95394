/** Expected values are those that the OpenMaker project's notes record of FileMaker Server 26, or follow from them. */
import assert from 'node:assert/strict';
import { disagreements, environmentOf, LOCALES } from '../support/formulas.js';

const agree = (cases, locale = LOCALES.en) =>
  assert.deepEqual(
    disagreements(cases, () => environmentOf({ locale })),
    [],
  );
const codeOf = (text) => `EvaluationError(Evaluate(${JSON.stringify(text)}))`;

describe('the rules of formulas', () => {
  it('holds the same digits as FileMaker beyond those that it shows', () =>
    agree([
      ['(1/3)*(2/3)*10^18', '222222222222222221'],
      ['(2/3)*(1/3)*10^18', '222222222222222222'],
      ['(2/3)*(1/7)*10^18', '95238095238095237'],
      ['(1/3 - .3333333333333333)*10^20', '0'],
      ['1/3 + SetPrecision(1/3;30)', '.666666666666666666333333333333'],
      ['SetPrecision(0.5;20)/3', '.1666666666666667'],
      ['SetPrecision(2/3;17)*10^18', '666666666666666670'],
      ['Mod(-1;1/3)*10^18', '333333333333333332'],
      ['Mod(2/3;1/3) & Div(-1;1/3) & Int((1/3)*3)', '0-31'],
      ['10^15+0.5', '1.0000000000000005E+15'],
      ['Round(15;-4294967297)', '20'],
    ]));

  it('works out powers, logarithms, angles and loans to the same last digit', () =>
    agree([
      ['Exp(1)*10^18', '2718281828459045235.36'],
      ['Exp(-1)*10^18', '367879441171442321.6'],
      ['Ln(2)*10^18', '693147180559945309.4'],
      ['Log(2)*10^18', '301029995663981195.214'],
      ['Lg(3)*10^18', '1584962500721156181.45'],
      ['Sqrt(2)*10^18', '1414213562373095049'],
      ['Sqrt(10^30)', '999999999999999.9999999999999345'],
      ['1.1^30*10^18', '17449402268886407319'],
      ['(-2)^-3 & 0^0 & 2^-1350', '-.12510'],
      ['Right(SetPrecision(Pi;400);10)', '9415116094'],
      ['Sin(1)*10^18', '841470984807896504'],
      ['Sin(Exp(1)) & " " & Sin(10^6)', '.4107812905029084 -.3499935021711554'],
      ['Degrees(1)*10^18', '57295779513082320885'],
      ['PMT(1000;.05/12;12)', '85.6074817884671147'],
      ['FV(50;.11/12;60)*10^18', '3975903984291350008506'],
      ['FV(100;.1;2.5) & " " & PV(100;0;10)', '269.0587062858833719 1000'],
      ['StDev(1;2;3;4)*10^18', '1290994448735805629'],
      ['Combination(10^20;2)', '4.99999999999999999995E+39'],
      ['EvaluationError(Factorial(213)) & EvaluationError(Asin(2)) & EvaluationError(0.1^-404)', '14121815'],
    ]));

  it('finds the sign and the exponent of a number in text', () =>
    agree(
      Object.entries({
        '+-1': '1',
        '-+1': '-1',
        '(1)2': '-12',
        '(a)1': '1',
        '(.)22': '.22',
        '(1(2))': '12',
        '.-22': '.22',
        '( 1e2 )': '-100',
        '(-1e3)': '-13',
        '1,e2': '100',
        '5.e1': '50',
        '1e3.5': '13.5',
        ' ? ': '',
        '−5': '-5',
      }).map(([text, number]) => [`GetAsNumber("${text}")`, number]),
    ));

  it('reads typed dates and times', () =>
    agree([
      ['GetAsTime("1:30.5") & " " & GetAsTime("0 PM") & " " & GetAsTime("- 1:30")', '0:01:30.5 12 PM -1:30:00'],
      ['GetAsTime("13 PM") & GetAsTime("1::30") & GetAsDate("1/2-2003") & GetAsDate("2.1")', '????'],
      ['GetAsTimestamp("1/2/2003 24:00")', '1/3/2003 12:00 AM'],
      ['GetAsTimestamp("1/2/2003 1:75") & GetAsTimestamp("1/2/2003 1 PM")', '??'],
      ['Timestamp("2/30/2003";0)', '3/2/2003 12:00 AM'],
      ['Time(1/3;0;0) & " " & Hour("1/2/2003")', '0:19:59 0'],
      ['Date(1;1;2001) - "abc"', '?'],
      ['Let([t=Time(1;0;0); s=GetAsTimestamp(5)]; (t = s) & (t ≠ s) & (t ≥ s))', '000'],
    ]));

  it("follows the file's locale", () => {
    const stamp = 'Timestamp(Date(1;2;2003);Time(1;5;0))';
    agree(
      [
        [stamp, '02.01.2003 01:05'],
        ['List(1,5;10^20;GetAsNumber("1.234,56"))', '1,5\r1,0E+20\r1234,56'],
        ['GetAsDate("2-1-2003") & GetAsTime("1:05 PM")', '02-01-2003?'],
        ['("ä" = "a") & ("æ" = "ä") & ("ä" < "b") & ("ä" < "af")', '0110'],
        ['DayName(Date(1;2;2003)) & JSONGetElement("[0.1]";0)', 'Donnerstag0,1'],
        ['WordCount("1/2") & SortValues("af¶äb¶ab¶ae")', '2ab\rae\räb\raf\r'],
      ],
      LOCALES.de,
    );
    agree(
      [[`Proper("o'neil") & WordCount("1.2") & GetAsNumber("1 e2") & MonthName(1)`, "O'Neil2100janvier"]],
      LOCALES.fr,
    );
    agree([[`${stamp} & ("z" < "ä") & ("v" = "w") & ("ü" = "y")`, '2003-01-02 01:05111']], LOCALES.sv);
    agree([[`${stamp} & " " & GetAsTime("1:05午後")`, '2003/01/02 1:05 13:05']], LOCALES.ja);
  });

  it('counts characters and words in any script', () =>
    agree([
      [
        'Length("🇯🇵") & Length("a" & Char(65039)) & Length("a" & Char(12441)) & Length(Char(4352) & Char(4449))',
        '2211',
      ],
      ['WordCount("漢字かな abc") & WordCount("日本語のテキストです") & WordCount("コーヒー")', '341'],
      ['("ア" = "ｱ") & ("か" = "カ") & ("①" = "1") & ("ı" = "i") & ("ß" < "st")', '11100'],
      ['Lower("ΑΣ. 1Σ İ")', 'ασ. 1ς i'],
      ['TrimAll("a  b  アイ  c";1;1) & "|" & TrimAll("a  b  アイ  c";1;3)', 'a b アイ c|abアイc'],
      ['SerialIncrement("abc000";-1) & SerialIncrement("x０";-1)', 'abc0-1x－１'],
      ['UniqueValues("1¶01¶1.0¶abc¶¶x";2) & UniqueValues("ß¶ss¶é¶E")', '1\rabc\r\rß\ré\r'],
      ['SortValues("a";1;"Klingon")', '?'],
      ['KanaHankaku("ガヰ") & KanaZenkaku("ｶﾞｱﾞ") & Hiragana("カｶﾞ") & Katakana("か")', 'ｶﾞヰガアﾞかがカ'],
      [
        'NumToJText(110000000;2;0) & NumToJText(1010101010;3;2) & NumToJText(1234;1;1)',
        '1億1000万十億千十万千十１，２３４',
      ],
      ['YearName(Date(5;1;2019);0) & YearName(Date(1;1;2008);2) & DayNameJ(7)', '令和元H20日曜日'],
    ]));

  it('reads and writes JSON with the same leniencies and messages', () =>
    agree([
      [
        'JSONGetElement("[1 2] x";0)',
        "? * Line 1, Column 4\r  Missing ',' or ']' in array declaration\r" +
          '* Line 1, Column 7\r  Extra non-whitespace after JSON value.',
      ],
      ['JSONGetElement("[01,-,+1,1.,1e-7,1e-20,1e15/*c*/]";"")', '[1,0,1.0,1.0,0.0000001,1e-20,1e+15]'],
      ['JSONGetElement("[1e400]";0)', "? * Line 1, Column 2\r  '1e400' is not a number."],
      ['JSONGetElement("[\\"\\ud83d\\ude00\\n\\"]";0)', '😀\r'],
      ['JSONGetElement("{}";"[\'a")', '? * Offset 3 in "[\'a"\r  JSON path syntax error.'],
      ['JSONSetElement("{}";"a";"[1,/*c*/2,] x";JSONRaw)', '{"a":[1,2]}'],
      ['JSONSetElement("{}";"a";10^-5/7;JSONNumber)', '{"a":0.000001428571428571}'],
      ['Let(j="[1]"; JSONGetElement(j;0) & JSONSetElement(j;0;2;JSONNumber) & JSONGetElement(j;0))', '1[2]1'],
      ['JSONMakeArray("1,12abc,";",";JSONNumber)', '[1,12,0]'],
      ['JSONUniqueValues("[1,1,\\"1\\",\\"a\\",\\"A\\"]";"") & JSONRemoveValues("[1,2,3]";"";"[2]")', '[1,"a"][1,3]'],
    ]));

  it('encodes, decodes and digests', () =>
    agree([
      ['HexEncode(CryptDigest("abc";"MD5"))', '900150983CD24FB0D6963F7D28E17F72'],
      ['HexEncode(CryptAuthCode("what do ya want for nothing?";"md5";"Jefe"))', '750C783E6AB0B503EAA86E310A5DB738'],
      ['CryptDecryptBase64(CryptEncryptBase64("é¶";"k");"k") & CryptDecrypt(CryptEncrypt("a";"k");"x")', 'é\r?'],
      ['Base64EncodeRFC(4880;HexDecode("";"a"))', '\r\n=twTO\r\n'],
      ['Base64Decode("QU!JD") & Base64Decode("QQ==QQ==") & Base64Decode("QQ==";"a:b:c.txt")', 'ABCAb.c.txt'],
      [
        'HexEncode(TextEncode("€™¶";"windows-1252";4)) & HexEncode(TextEncode("™あ";"shift_jis";1))',
        '80990D0A544D82A0',
      ],
      ['TextDecode(HexDecode("c341";"a");"utf-8") & TextDecode(HexDecode("c3";"a");"utf-8")', 'A?'],
      ['Let(c=HexDecode("47494638396103000200";"a.gif"); GetWidth(c) & GetContainerAttribute(c;"File Size"))', '310'],
    ]));

  it('scans names, text and comments', () =>
    agree([
      ['Let(Model Year = 1; model year) & Let(a#b = 2; a#b) & Let(and = 3; and) & Let(Pi = 4; Pi)', '1234'],
      ['1 /* a /* b */ c */ + 1 // x\n+ 1', '2'],
      ['“a” & "b""c" & "\\¶\\x"', 'ab"c¶\\x'],
      ['Lower & Lower("A") & Extend & (1 ‹ 2)', '0a163841'],
      ['Let([$r[-1] = 5; $r[1.5] = 6]; $r[-1] & $r)', '56'],
      ['Max(1;2;) & Let([];3) & (not 1 = 2) & -2^2 & 2^3^2', '230464'],
    ]));

  it("gives FileMaker's codes for bad syntax", () =>
    agree(
      Object.entries({
        '1 +': 1204,
        'Abs()': 1204,
        '(1 2)': 1207,
        '1 2': 1212,
        '1)': 1212,
        '"a': 1206,
        '/* a': 1205,
        '1e': 1218,
        'Left("a")': 1201,
        'Get(Nothing)': 1215,
        'Sum(1 + 1)': 1214,
        Self: 1225,
        x: 106,
        'If(0;Nothing(1);1)': 1208,
        'Substitute("a";["a"])': 1201,
        'Substitute("a";["a";"b"];"a";"c")': 1211,
        'Evaluate("1";[1])': 1204,
      }).map(([text, code]) => [codeOf(text), String(code)]),
    ));
});
