/** A bar or line chart of a result. A number becomes a double only to place its mark: its label has every digit. */
import { scaleBand, scaleLinear, scaleUtc } from 'd3-scale';
import { ChartColumn } from 'lucide-preact';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { FieldKind } from '../../../model/schema.js';
import { CONSOLE_LIMITS, type Rows } from '../../api.js';
import { useCall } from '../calls.js';
import type { RowSupply } from '../grid/use-rows.js';
import { type Option, Select } from '../parts/controls.js';
import { Empty, Outcome } from '../parts/feedback.js';
import { amend, useRoute } from '../route.js';
import { countOf, figure } from '../wording.js';

interface Point {
  readonly label: string;
  readonly text: string;
  readonly value: number;
}

interface PlotProps {
  readonly kind: 'bar' | 'line';
  readonly title: string;
  readonly points: readonly Point[];
  readonly labelKind: FieldKind;
  readonly width: number;
  readonly height: number;
}

const MARGIN = { top: 22, right: 24, bottom: 30 };
const CHARACTER_WIDTH = 6.6;
const MOST_BAR_WIDTH = 72;

const cut = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, Math.max(length - 1, 1))}…` : text;

/** A line over dates or numbers keeps their distances. Anything else is spaced evenly, in the result's order. */
const isScaled = (kind: PlotProps['kind'], labelKind: FieldKind): boolean =>
  kind === 'line' && ['date', 'timestamp', 'number'].includes(labelKind);

function horizontalScale(
  { kind, points, labelKind }: PlotProps,
  range: [number, number],
): { places: number[]; step: number; ticks: [number, string][] } {
  const isDated = labelKind === 'date' || labelKind === 'timestamp';
  const values = points.map(({ label }) =>
    isDated ? Date.parse(`${label.replace(' ', 'T')}${label.length > 10 ? 'Z' : ''}`) : Number(label),
  );
  if (isScaled(kind, labelKind) && values.every((value) => Math.abs(value) < 1e15) && new Set(values).size > 1) {
    const domain = [Math.min(...values), Math.max(...values)];
    const count = (range[1] - range[0]) / 110;
    const linear = scaleLinear(domain, range);
    const times = scaleUtc(domain, range);
    const ticks = isDated
      ? times.ticks(count).map((tick): [number, string] => [times(tick), times.tickFormat()(tick)])
      : linear
          .ticks(count)
          .flatMap((tick): [number, string][] =>
            values.every(Number.isInteger) && tick % 1 ? [] : [[linear(tick), String(tick)]],
          );
    return { places: values.map((value) => linear(value)), step: 0, ticks };
  }
  const band = scaleBand(points.keys(), range);
  const places = points.map((_, at) => band(at)! + band.step() / 2);
  const longest = Math.min(Math.max(...points.map(({ label }) => label.length)), 9);
  const every = Math.ceil(((longest + 1) * CHARACTER_WIDTH) / band.step());
  const room = Math.floor((every * band.step()) / CHARACTER_WIDTH) - 1;
  const ticks = places.flatMap((place, at): [number, string][] =>
    at % every === 0 ? [[place, cut(points[at]!.label, room)]] : [],
  );
  return { places, step: band.step(), ticks };
}

function Plot(props: PlotProps): VNode {
  const { kind, title, points, width, height } = props;
  const values = points.map(({ value }) => value);
  const domain = [Math.min(0, ...values), Math.max(0, ...values)];
  const y = scaleLinear(domain[0] === domain[1] ? [0, 1] : domain, [height - MARGIN.bottom, MARGIN.top]).nice(5);
  const isHuge = domain.some((end) => Math.abs(end) >= 1e12);
  const levels = y
    .ticks(5)
    .map((level) => [y(level), y.tickFormat(5, isHuge && level !== 0 ? '~e' : ',f')(level)] as const);
  const left = 20 + CHARACTER_WIDTH * Math.max(...levels.map(([, text]) => text.length));
  const { places, step, ticks } = horizontalScale(props, [left + 8, width - MARGIN.right]);
  const barWidth = Math.min(step * 0.7, MOST_BAR_WIDTH);
  const hasRoom = points.every(({ text }) => (text.length + 1) * CHARACTER_WIDTH < step);
  const line = places.map((place, at) => [place, y(values[at]!)] as const).sort(([one], [other]) => one - other);
  return (
    <svg width={width} height={height} role="img" aria-label={title}>
      {levels.map(([level, text]) => (
        <g>
          <line x1={left} x2={width - MARGIN.right} y1={level} y2={level} />
          <text x={left - 8} y={level} class="level">
            {text}
          </text>
        </g>
      ))}
      {ticks.map(([place, text]) => (
        <text x={place} y={height - 10}>
          {text}
        </text>
      ))}
      {kind === 'line' && <polyline points={line.join(' ')} />}
      {points.map(({ label, text, value }, at) => (
        <g class="mark">
          <title>{`${label}: ${text}`}</title>
          {kind === 'bar' ? (
            <rect
              x={places[at]! - barWidth / 2}
              width={barWidth}
              y={Math.min(y(0), y(value))}
              height={Math.abs(y(value) - y(0))}
              rx={Math.min(3, barWidth / 3)}
            />
          ) : (
            <circle cx={places[at]} cy={y(value)} r={points.length > 100 ? 2 : 3.5} />
          )}
          {hasRoom && kind === 'bar' && (
            <text x={places[at]} y={Math.min(y(0), y(value)) - 6}>
              {text}
            </text>
          )}
        </g>
      ))}
    </svg>
  );
}

function SizedPlot(props: Omit<PlotProps, 'width' | 'height'>): VNode {
  const element = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<DOMRectReadOnly>();
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => setSize(entry!.contentRect));
    observer.observe(element.current!);
    return () => observer.disconnect();
  }, []);
  return (
    <div class="plot" ref={element}>
      {size && <Plot {...props} width={size.width} height={size.height} />}
    </div>
  );
}

function ChartOf({ kind, result: { columns, rows, total } }: { kind: PlotProps['kind']; result: Rows }): VNode {
  const { parameters } = useRoute();
  const numbers = columns.filter(({ type }) => type === 'number');
  const measure = numbers.find(({ name }) => name === parameters['y']) ?? numbers.at(-1);
  const across =
    columns.find(({ name }) => name === parameters['x']) ??
    columns.find(({ type }) => type !== 'number') ??
    columns[0]!;
  const points = rows.flatMap((row): Point | [] => {
    const text = measure && row[columns.indexOf(measure)];
    const label = row[columns.indexOf(across)] ?? (isScaled(kind, across.type) ? undefined : '(empty)');
    return text && label !== undefined && Number.isFinite(Number(text)) ? { label, text, value: Number(text) } : [];
  });
  if (!measure) {
    return (
      <Empty icon={ChartColumn} title="A chart needs a column of numbers">
        <p>Add a number field, a total or a count.</p>
      </Empty>
    );
  }
  const optionsOf = (some: Rows['columns']): Option[] => some.map(({ name }) => [name, name]);
  return (
    <div class="chart">
      <div class="row">
        <Select bare label="Values" value={measure.name} options={optionsOf(numbers)} onChange={(y) => amend({ y })} />
        <span class="quiet">by</span>
        <Select bare label="Labels" value={across.name} options={optionsOf(columns)} onChange={(x) => amend({ x })} />
        {total > rows.length && <span class="quiet">Only the first {figure(rows.length)} rows are drawn.</span>}
        {points.length < rows.length && (
          <span class="quiet">Leaves out {countOf(rows.length - points.length, 'row')} with nothing to draw.</span>
        )}
      </div>
      {points.length > 0 ? (
        <SizedPlot {...{ kind, points }} labelKind={across.type} title={`${measure.name} by ${across.name}`} />
      ) : (
        <Empty icon={ChartColumn} title="Those columns have no values to draw" />
      )}
    </div>
  );
}

export function Chart({ kind, supply }: { kind: PlotProps['kind']; supply: RowSupply }): VNode {
  const loaded = useCall('rows', { ...supply.query, from: 0, count: CONSOLE_LIMITS.rowsInReply });
  return loaded.value ? <ChartOf kind={kind} result={loaded.value} /> : <Outcome of={loaded} label="Reading" />;
}
