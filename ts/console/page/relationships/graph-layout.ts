/** Places the occurrences of the relationships graph, and routes the lines between them. */
import { graphlib, layout } from '@dagrejs/dagre';
import type {
  OccurrenceDescription,
  RelationshipDescription,
  SchemaDescription,
} from '../../../protocol/description.js';
import { findTable, relationshipsFrom } from '../database.js';

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

export interface GraphNode extends Box {
  readonly name: string;
  readonly color?: string;
  readonly isUnavailable: boolean;
  /** Those that fit in the box, the match fields first. */
  readonly fields: readonly string[];
  readonly keys: ReadonlySet<string>;
}

export interface GraphEdge {
  readonly relationship: RelationshipDescription;
  readonly path: string;
  readonly middle: { readonly x: number; readonly y: number };
}

/** As graph.css draws them. */
const TITLE_HEIGHT = 22;
const LINE_HEIGHT = 16;
const AUTOMATIC = { width: 168, mostFields: 10, gap: 40, columns: 5 };

function fieldsOf(schema: SchemaDescription, name: string): { fields: string[]; keys: Set<string> } {
  const matches = relationshipsFrom(schema, [name]).flatMap(({ conditions }) => conditions);
  const keys = new Set(
    matches.filter(({ operator, left }) => operator !== 'x' && left !== '?').map(({ left }) => left),
  );
  return {
    keys,
    fields: [...new Set([...keys, ...(findTable(schema, name)?.fields.map((field) => field.name) ?? [])])],
  };
}

/** Related occurrences are laid out in ranks. The others follow in rows, since one rank of them would be very tall. */
function placeAutomatically(
  schema: SchemaDescription,
  unplaced: readonly OccurrenceDescription[],
  top: number,
): Map<string, Box> {
  const { width, mostFields, gap, columns } = AUTOMATIC;
  const heightOf = (name: string): number =>
    TITLE_HEIGHT + 8 + LINE_HEIGHT * Math.min(fieldsOf(schema, name).fields.length, mostFields);
  const names = new Set(unplaced.map(({ name }) => name));
  const graph = new graphlib.Graph<object, { width: number; height: number; x?: number; y?: number }, object>();
  graph.setGraph({ rankdir: 'LR', nodesep: gap, ranksep: 2 * gap });
  for (const { left, right, foreignKey } of schema.relationships) {
    if (!names.has(left) || !names.has(right)) continue;
    for (const name of [left, right]) graph.setNode(name, { width, height: heightOf(name) });
    // The table that is referred to comes first.
    if (foreignKey) graph.setEdge(right, left, {});
    else graph.setEdge(left, right, {});
  }
  layout(graph as Parameters<typeof layout>[0]);
  const boxes = new Map<string, Box>();
  for (const name of graph.nodes()) {
    const { x = 0, y = 0, height } = graph.node(name);
    boxes.set(name, { left: x - width / 2, top: top + y - height / 2, width, height });
  }
  const alone = [...names].filter((name) => !boxes.has(name));
  for (let at = 0; at < alone.length; at += columns) {
    const rowTop = Math.max(top, ...[...boxes.values()].map((box) => box.top + box.height + gap));
    for (const [column, name] of alone.slice(at, at + columns).entries())
      boxes.set(name, { left: column * (width + gap), top: rowTop, width, height: heightOf(name) });
  }
  return boxes;
}

export function boundsOf(boxes: readonly Box[]): Box {
  const left = Math.min(...boxes.map((box) => box.left));
  const top = Math.min(...boxes.map((box) => box.top));
  const width = Math.max(...boxes.map((box) => box.left + box.width)) - left;
  return { left, top, width, height: Math.max(...boxes.map((box) => box.top + box.height)) - top };
}

/** A file keeps the whole height of a box that FileMaker shows collapsed, so a box ends where another starts in it. */
function shortened(box: Box, all: readonly Box[]): Box {
  const heights = all
    .filter(({ left, width }) => left < box.left + box.width && box.left < left + width)
    .map(({ top }) => top - box.top - 2)
    .filter((height) => height >= TITLE_HEIGHT / 2);
  return { ...box, height: Math.min(box.height, ...heights) };
}

function anchorHeight(node: GraphNode, field: string | undefined): number {
  const at = node.fields.indexOf(field ?? '');
  return node.top + (at < 0 ? Math.min(TITLE_HEIGHT, node.height) / 2 : TITLE_HEIGHT + 3 + (at + 0.5) * LINE_HEIGHT);
}

/** A line leaves each box at its match field, on the side that faces the other, or on the right if neither does. */
function route(relationship: RelationshipDescription, from: GraphNode, to: GraphNode): GraphEdge {
  const [y1, y2] = [
    anchorHeight(from, relationship.conditions[0]?.left),
    anchorHeight(to, relationship.conditions[0]?.right),
  ];
  const sideOf = (node: Box, other: Box): number => (other.left + other.width < node.left ? -1 : 1);
  const [side1, side2] = [sideOf(from, to), sideOf(to, from)];
  const [x1, x2] = [from.left + (side1 > 0 ? from.width : 0), to.left + (side2 > 0 ? to.width : 0)];
  const reach = side1 === side2 ? 40 : Math.max(Math.abs(x2 - x1) / 2, 12);
  const [bend1, bend2] = [x1 + side1 * reach, x2 + side2 * reach];
  const middle = { x: (x1 + x2 + 3 * (bend1 + bend2)) / 8, y: (y1 + y2) / 2 };
  return { relationship, middle, path: `M${x1} ${y1}C${bend1} ${y1} ${bend2} ${y2} ${x2} ${y2}` };
}

export function layOutGraph(schema: SchemaDescription): { nodes: GraphNode[]; edges: GraphEdge[] } {
  const placed = schema.occurrences.flatMap(({ box }) => box ?? []);
  const below = Math.max(0, ...placed.map((box) => box.top + box.height + AUTOMATIC.gap));
  const automatic = placeAutomatically(
    schema,
    schema.occurrences.filter(({ box }) => !box),
    below,
  );
  const nodes = schema.occurrences.map(({ name, box, table }): GraphNode => {
    const place = box ? shortened(box, placed) : automatic.get(name)!;
    const { fields, keys } = fieldsOf(schema, name);
    const room = Math.max(Math.floor((place.height - TITLE_HEIGHT - 4) / LINE_HEIGHT), 0);
    return { ...place, name, keys, fields: fields.slice(0, room), isUnavailable: table === undefined };
  });
  const named = new Map(nodes.map((node) => [node.name, node]));
  return {
    nodes,
    edges: schema.relationships.map((each) => route(each, named.get(each.left)!, named.get(each.right)!)),
  };
}
