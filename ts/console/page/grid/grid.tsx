/** A grid of any number of rows and columns, of which it draws only those on the screen. */
import { ArrowDown, ArrowUp, Paperclip } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useId, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { FieldKind } from '../../../model/schema.js';
import type { Cell } from '../../api.js';
import { KindIcon } from '../parts/layout.js';
import type { Sort } from '../sql/table-sql.js';
import { figure } from '../wording.js';
import type { RowSupply } from './use-rows.js';
import { scrollHeight, topShowing, type Viewport, visibleColumns, visibleRows } from './viewport.js';

export interface GridColumn {
  readonly name: string;
  readonly type: FieldKind;
  readonly canSort?: boolean;
}

interface GridProps {
  readonly label: string;
  readonly supply: RowSupply;
  /** For the first cells of each row. Any further cells are not shown. */
  readonly columns: readonly GridColumn[];
  readonly total: number;
  readonly sort?: Sort;
  readonly onSort?: (field: string) => void;
  readonly onOpen: (cells: readonly Cell[], position: number) => void;
  /** The row to start at. */
  readonly start?: number;
}

const WIDTHS = { least: 72, most: 340, padding: 26, icons: 46 };
const ROWS_MEASURED = 100;

const onOneLine = (text: string): string => text.replace(/[\r\n\v]+/g, ' ¶ ');

function widthsOf(columns: readonly GridColumn[], supply: RowSupply): number[] {
  const ruler = document.createElement('canvas').getContext('2d')!;
  ruler.font = `500 13px ${getComputedStyle(document.body).fontFamily}`;
  const rows = Array.from({ length: ROWS_MEASURED }, (_, at) => supply.row(at));
  // Digits are drawn equally wide.
  const widthOf = (text: string): number => ruler.measureText(onOneLine(text).replace(/\d/g, '0')).width;
  return columns.map(({ name, type }, at) => {
    const longest = rows.map((row) => row?.[at] ?? '').sort((one, other) => other.length - one.length);
    const values = longest.slice(0, 5).map((text) => widthOf(text) + (type === 'container' ? 20 : 4));
    const needed = Math.max(widthOf(name) + WIDTHS.icons, ...values) + WIDTHS.padding;
    return Math.ceil(Math.min(Math.max(needed, WIDTHS.least), WIDTHS.most));
  });
}

function useViewport(element: { current: HTMLElement | null }): [Viewport, () => void] {
  const [viewport, setViewport] = useState<Viewport>({ top: 0, left: 0, width: 0, height: 0 });
  const measure = (): void => {
    const { scrollTop: top, scrollLeft: left, clientWidth: width, clientHeight: height } = element.current!;
    setViewport({ top, left, width, height });
  };
  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    observer.observe(element.current!);
    measure();
    return () => observer.disconnect();
  }, []);
  return [viewport, measure];
}

interface HeadingProps extends Pick<GridProps, 'sort' | 'onSort'> {
  readonly column: GridColumn;
  readonly place: object;
  readonly onResize: (by: number) => void;
}

function Heading({ column: { name, type, canSort }, place, sort, onSort, onResize }: HeadingProps): VNode {
  const order = sort?.field === name ? (sort.descending ? 'descending' : 'ascending') : undefined;
  const content = (
    <>
      <KindIcon kind={type} />
      <span>{name}</span>
      {order && (order === 'descending' ? <ArrowDown class="accent" /> : <ArrowUp class="accent" />)}
    </>
  );
  return (
    <div role="columnheader" class={type} title={name} aria-sort={order} {...place}>
      {canSort ? (
        <button type="button" onClick={() => onSort?.(name)}>
          {content}
        </button>
      ) : (
        <div>{content}</div>
      )}
      <span
        class="resizer"
        onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)}
        onPointerMove={(event) => event.buttons === 1 && onResize(event.movementX)}
      />
    </div>
  );
}

export function Grid({ label, supply, columns, total, sort, onSort, onOpen, start = 0 }: GridProps): VNode {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const [viewport, measure] = useViewport(scroller);
  const [active, setActive] = useState(0);
  const [stretches, setStretches] = useState<readonly number[]>([]);
  const fitted = useMemo(() => widthsOf(columns, supply), [JSON.stringify(columns)]);
  const widths = fitted.map((width, at) => Math.max(width + (stretches[at] ?? 0), WIDTHS.least));
  const gutter = 28 + 8 * figure(total).length;
  const lefts = [gutter];
  for (const width of widths) lefts.push(lefts.at(-1)! + width);
  const shown = visibleColumns(lefts, viewport);
  const { first, count, shift } = visibleRows(total, viewport);

  const moveTo = (wanted: number): void => {
    const row = Math.max(Math.min(wanted, total - 1), 0);
    const { scrollTop: top, clientHeight: height } = scroller.current!;
    setActive(row);
    scroller.current!.scrollTop = topShowing(row, total, { ...viewport, top, height });
    measure();
  };
  useLayoutEffect(() => moveTo(start), [supply]);
  useEffect(() => supply.want(first, first + count), [supply, first, count]);

  const open = (position: number): void => {
    const cells = supply.row(position);
    setActive(position);
    if (cells) onOpen(cells, position);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const page = Math.max(count - 2, 1);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -total, End: total }[event.key];
    if (event.target !== scroller.current || (step === undefined && event.key !== 'Enter')) return;
    event.preventDefault();
    if (step === undefined) open(active);
    else moveTo((active >= first && active < first + count ? active : first) + step);
  };

  const placeOf = (at: number): object => ({
    'aria-colindex': at + 2,
    style: { left: `${lefts[at]}px`, width: `${widths[at]}px` },
  });
  const resize = (at: number, by: number): void =>
    setStretches((old) => columns.map((_, each) => (old[each] ?? 0) + (each === at ? by : 0)));
  const row = (position: number): VNode => {
    const cells = supply.row(position);
    return (
      <div
        key={position}
        role="row"
        id={`${id}-${position}`}
        class={position === active ? 'active' : ''}
        aria-rowindex={position + 2}
        aria-busy={!cells}
        // Dragging over a value selects it, and opens nothing.
        onClick={() => getSelection()?.isCollapsed !== false && open(position)}
      >
        <div role="rowheader" aria-colindex={1} style={{ width: `${gutter}px` }}>
          {figure(position + 1)}
        </div>
        {shown.map((at) => (
          <div key={at} role="gridcell" class={columns[at]!.type} {...placeOf(at)}>
            {cells?.[at] && columns[at]!.type === 'container' && <Paperclip />}
            {onOneLine(cells?.[at] ?? '')}
          </div>
        ))}
      </div>
    );
  };
  return (
    <div
      ref={scroller}
      class="grid"
      role="grid"
      tabIndex={0}
      aria-label={label}
      aria-rowcount={total + 1}
      aria-colcount={columns.length + 1}
      aria-activedescendant={active >= first && active < first + count ? `${id}-${active}` : undefined}
      onScroll={measure}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: `${scrollHeight(total)}px`, width: `${lefts.at(-1)}px` }}>
        <div class="pane" style={{ height: `${Math.min(viewport.height, scrollHeight(total))}px` }}>
          <div role="row" class="headings" aria-rowindex={1}>
            <div role="columnheader" aria-colindex={1} style={{ width: `${gutter}px` }}>
              <span class="unseen">Row</span>
            </div>
            {shown.map((at) => (
              <Heading
                key={at}
                column={columns[at]!}
                place={placeOf(at)}
                onResize={(by) => resize(at, by)}
                {...{ sort, onSort }}
              />
            ))}
          </div>
          <div role="rowgroup" style={{ marginTop: `${-Math.round(shift)}px` }}>
            {Array.from({ length: count }, (_, at) => row(first + at))}
          </div>
        </div>
      </div>
    </div>
  );
}
