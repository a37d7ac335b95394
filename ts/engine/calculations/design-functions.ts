/** Answers FileMaker's design functions from the schema, as far as the account may see it. */
import type { DesignFunction } from '../../calculation/environment.js';
import { textValue, type Value } from '../../calculation/index.js';
import { type BaseTable, type Field, findNamed, isStored, nameKey } from '../../model/schema.js';
import { idInFile, type Named, ORIGINAL_VALUES, partOf } from '../../model/solution.js';
import type { Calculator } from './calculator.js';
import type { PartEnvironment } from './part-environment.js';
import type { RecordContext } from './record-context.js';
import { findList, listItems } from './value-lists.js';

const KIND_NAMES = { text: 'Text', number: 'Number', date: 'Date', time: 'Time', timestamp: 'Timestamp' };

/** How a container is stored is not known. */
function fieldType(table: BaseTable, field: Field): string | undefined {
  const { kind } = field.type;
  const calculation = isStored(field) ? 'StoredCalc' : 'UnstoredCalc';
  const storage = field.global ? 'Global' : { normal: 'Standard', summary: 'Summary', calculation }[field.class];
  const isIndexed = field.wasIndexed ?? table.indexes.some(({ fields }) => fields[0] === field.id);
  return kind === 'container'
    ? undefined
    : `${storage} ${KIND_NAMES[kind]} ${isIndexed ? 'Indexed' : 'Unindexed'} ${field.repetitions}`;
}

class Design {
  constructor(
    private readonly calculator: Calculator,
    private readonly part: PartEnvironment,
    private readonly record: RecordContext | undefined,
  ) {}

  answer(name: DesignFunction, subject: string): string | undefined {
    const named = this.named(name.replace(/(Name|ID)s$/, ''), subject);
    if (named) return named.map((each) => (name.endsWith('IDs') ? each.id : each.name)).join('\r');
    if (name === 'ValueListItems') return this.items(subject)?.join('\r');
    if (name !== 'FieldType' && name !== 'FieldComment') return undefined;
    const [first = '', second] = subject.split('::');
    const table = second === undefined ? this.record?.viewpoint.table : this.tableNamed(first);
    const field = table && findNamed(table.fields, second ?? first);
    if (!table || !field || !this.calculator.access.sees(table, field)) return '';
    return name === 'FieldType' ? fieldType(table, field) : (field.comment ?? '');
  }

  private named(kind: string, subject: string): readonly Named[] | undefined {
    const { graph, number } = this.part;
    const { access, schema } = this.calculator;
    switch (kind) {
      case 'Table': {
        const nodes = graph.part.nodes.length > 0 ? graph.part.nodes : graph.allNodes;
        return nodes.filter(({ table = 0 }) => access.seesTable({ id: table }));
      }
      case 'BaseTable':
        return schema.tables
          .filter((table) => partOf(table.id) === number && table.name !== ORIGINAL_VALUES && access.seesTable(table))
          .map(({ id, name }) => ({ id: idInFile(id), name }));
      case 'Field': {
        // A layout's name means the fields on that layout, which are not read.
        const table = findNamed(graph.part.layouts, subject) ? undefined : this.tableNamed(subject);
        return table?.fields.filter((field) => access.sees(table, field));
      }
      case 'ValueList':
        return graph.part.valueLists;
      case 'Script':
        return graph.part.scripts;
      case 'Layout':
        return graph.part.layouts;
      default:
        return undefined;
    }
  }

  private tableNamed(name: string): BaseTable | undefined {
    const table = this.part.graph.tableOf(this.part.graph.nodeNamed(name)?.id ?? 0);
    return table && this.calculator.access.seesTable(table) ? table : undefined;
  }

  private items(name: string): readonly string[] | undefined {
    const { calculator, part } = this;
    const list = findNamed(part.graph.part.valueLists, name);
    const found = list && findList(calculator, part, list.id);
    if (!found) return [];
    if (!calculator.access.seesList(found.part, found.items)) throw calculator.access.refusal('value list');
    return listItems(calculator, part, list.id, this.record?.row);
  }
}

/** The first argument is a file's name, or empty for the formula's own. Only the solution's files are known. */
export function designAnswer(
  calculator: Calculator,
  own: PartEnvironment,
  record: RecordContext | undefined,
  name: DesignFunction,
  [file = '', subject = '']: readonly string[],
): Value | undefined {
  const parts = (calculator.schema.solution ?? [own]).map((_, number) => calculator.part(number));
  const open = parts.filter((part) => part === own || !calculator.access.hidesAny);
  if (name === 'DatabaseNames') return textValue(open.map((part) => part.name).join('\r'));
  const key = nameKey(file.replace(/\.(fmp12|fp7)$/i, ''));
  const part = key === '' ? own : open.find((each) => [each.name, each.graph.part.name].map(nameKey).includes(key));
  const answer = part && new Design(calculator, part, record).answer(name, subject);
  return answer === undefined ? undefined : textValue(answer);
}
