/** The parts of a workbook beside its sheets. */

export const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
export const NAMESPACES = `xmlns="${MAIN}" xmlns:r="${RELATIONS}"`;
const MEDIA_TYPE = 'application/vnd.openxmlformats';

/** A style's place in this list is its number. Format 49 is Text, which keeps an edited cell from being run. */
const STYLES = { number: 0, text: 49, heading: 49, date: 164, time: 165, timestamp: 166, link: 49 };
const STYLE_NAMES = Object.keys(STYLES);

export type Style = keyof typeof STYLES;
export const styleNumber = (style: Style): number => STYLE_NAMES.indexOf(style);

/**
 * XML cannot hold most control characters, so workbooks have an escape of their own. Text that looks like one is
 * escaped too, also where the next character's escape would supply its closing underscore.
 */
export function escapeText(text: string): string {
  const escape = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text
    .replace(/_(?=x[\da-f]{4}[_\x00-\x1f\ufffe\uffff])|[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/gi, escape)
    .replace(/[&<>"\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A link leads out of the workbook. The targets need no escaping. */
export function relationships(targets: readonly (readonly [type: string, target: string])[]): string {
  const each = targets.map(([type, to], at) => {
    const mode = type === 'hyperlink' ? ' TargetMode="External"' : '';
    return `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${to}"${mode}/>`;
  });
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function cellStyle([style, format]: [string, number]): string {
  const font = style === 'heading' ? 1 : style === 'link' ? 2 : 0;
  const rest = 'fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"';
  return `<xf numFmtId="${format}" fontId="${font}" ${rest}/>`;
}

const STYLE_SHEET = `<styleSheet xmlns="${MAIN}">
    <numFmts count="3"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/><numFmt numFmtId="165" formatCode="[h]:mm:ss"/>
      <numFmt numFmtId="166" formatCode="yyyy-mm-dd hh:mm:ss"/></numFmts>
    <fonts count="3"><font><sz val="11"/><name val="Calibri"/></font>
      <font><b/><sz val="11"/><name val="Calibri"/></font>
      <font><u/><sz val="11"/><color rgb="FF0563C1"/><name val="Calibri"/></font></fonts>
    <fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
    </fills>
    <borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
    <cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
    <cellXfs count="${Object.keys(STYLES).length}">${Object.entries(STYLES).map(cellStyle).join('')}</cellXfs>
    <cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`;

export const sheetFile = (position: number): string => `sheet${position + 1}.xml`;

/** Each part's XML by its path, for a workbook whose sheets have these names. */
export function workbookParts(names: readonly string[]): Record<string, string> {
  const files = names.map((_, at) => sheetFile(at));
  const type = (file: string, kind: string): string =>
    `<Override PartName="/xl/${file}" ContentType="${MEDIA_TYPE}-officedocument.spreadsheetml.${kind}+xml"/>`;
  const sheets = names.map((name, at) => `<sheet name="${escapeText(name)}" sheetId="${at + 1}" r:id="rId${at + 1}"/>`);
  return {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
      <Default Extension="rels" ContentType="${MEDIA_TYPE}-package.relationships+xml"/>
      ${type('workbook.xml', 'sheet.main')}${type('styles.xml', 'styles')}
      ${files.map((file) => type(file, 'worksheet')).join('')}</Types>`,
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': relationships([
      ...files.map((file) => ['worksheet', file] as const),
      ['styles', 'styles.xml'],
    ]),
    'xl/workbook.xml': `<workbook ${NAMESPACES}><bookViews><workbookView/></bookViews>
      <sheets>${sheets.join('')}</sheets></workbook>`,
    'xl/styles.xml': STYLE_SHEET,
  };
}
