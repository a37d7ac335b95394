import { Network, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { findTable, relationshipsFrom, useDatabase } from '../database.js';
import { Button, plainOptions, Select } from '../parts/controls.js';
import { Empty } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { amend, linkTo, useRoute } from '../route.js';
import { countOf, OPERATOR_SIGNS } from '../wording.js';
import { Canvas } from './canvas.js';
import { boundsOf, type GraphEdge, type GraphNode, layOutGraph } from './graph-layout.js';

const choose = (name: string): void => amend({ occurrence: name });

function Occurrence({ node, isChosen }: { node: GraphNode; isChosen: boolean }): VNode {
  const { name, left, top, width, height, color, fields, keys } = node;
  const style = { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px`, '--tint': color };
  return (
    <button
      type="button"
      class={`occurrence ${node.isUnavailable ? 'unavailable' : ''}`}
      style={style}
      title={name}
      aria-pressed={isChosen}
      onClick={() => choose(name)}
    >
      <strong>{name}</strong>
      {fields.map((field) => (
        <span class={keys.has(field) ? 'key' : ''} aria-hidden>
          {field}
        </span>
      ))}
    </button>
  );
}

function Line({ edge: { relationship, path, middle }, chosen }: { edge: GraphEdge; chosen?: string }): VNode {
  const signs = new Set(relationship.conditions.map(({ operator }) => OPERATOR_SIGNS[operator]));
  return (
    <g class={chosen === relationship.left || chosen === relationship.right ? 'chosen' : ''}>
      <path d={path} />
      <circle cx={middle.x} cy={middle.y} r={7} />
      <text x={middle.x} y={middle.y}>
        {signs.size === 1 ? [...signs][0] : signs.size === 0 ? '?' : '&'}
      </text>
    </g>
  );
}

function Details({ name }: { name: string }): VNode {
  const { schema } = useDatabase();
  const table = findTable(schema, name);
  const unavailable = schema.occurrences.find((occurrence) => occurrence.name === name)?.unavailable;
  const relationships = relationshipsFrom(schema, [name]);
  return (
    <section class="details stack" aria-label={name}>
      <header>
        <h2>{name}</h2>
        <Button icon={X} look="quiet" label="Close the details" onClick={() => choose('')} />
      </header>
      <p class="quiet">
        {table
          ? `The table ${table.title}, with ${countOf(table.fields.length, 'field')}`
          : `Unavailable: ${unavailable}`}
        {table?.rows !== undefined && ` and ${countOf(table.rows, 'record')}`}.
      </p>
      {table && (
        <a class="button" href={linkTo('table', { table: name })}>
          Open the table
        </a>
      )}
      <h3 class="caption">{countOf(relationships.length, 'relationship')}</h3>
      {relationships.map(({ right, conditions }) => (
        <button type="button" class="relationship" onClick={() => choose(right)}>
          <strong>{right}</strong>
          {conditions.map((on) => (
            <small>
              {on.operator === 'x' ? 'Every record' : `${on.left} ${OPERATOR_SIGNS[on.operator]} ${on.right}`}
            </small>
          ))}
        </button>
      ))}
    </section>
  );
}

export function RelationshipsPage(): VNode {
  const { schema } = useDatabase();
  const { occurrence } = useRoute().parameters;
  const { nodes, edges } = useMemo(() => layOutGraph(schema), [schema]);
  const chosen = nodes.find(({ name }) => name === occurrence);
  if (nodes.length === 0) {
    return (
      <Page title="Relationships">
        <Empty icon={Network} title="Nothing to draw yet">
          <p>Tables appear here, with a line for each relationship or foreign key.</p>
        </Empty>
      </Page>
    );
  }
  const counts = `${countOf(nodes.length, 'table occurrence')} and ${countOf(edges.length, 'relationship')}`;
  const names = plainOptions(nodes.map(({ name }) => name).sort(new Intl.Collator().compare));
  return (
    <Page
      fills
      title="Relationships"
      about={`${counts}. Drag to move, and hold Ctrl as you scroll to zoom.`}
      actions={
        <Select
          bare
          label="Find a table"
          value={chosen?.name ?? ''}
          options={[['', 'Find a table…'], ...names]}
          onChange={choose}
        />
      }
    >
      <div class="sheet graph">
        <Canvas
          label="The graph. The arrow keys move it, and plus and minus zoom."
          bounds={boundsOf(nodes)}
          focus={chosen}
        >
          <svg class="lines" aria-hidden>
            {edges.map((edge) => (
              <Line edge={edge} chosen={chosen?.name} />
            ))}
          </svg>
          {nodes.map((node) => (
            <Occurrence node={node} isChosen={node === chosen} />
          ))}
        </Canvas>
        {chosen && <Details name={chosen.name} />}
      </div>
    </Page>
  );
}
