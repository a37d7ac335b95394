/** A surface that pans and zooms: by dragging, the wheel, a pinch on a trackpad, the keyboard, or its buttons. */
import { Maximize, ZoomIn, ZoomOut } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Button } from '../parts/controls.js';
import type { Box } from './graph-layout.js';

const SCALES = { least: 0.05, most: 3, mostFitted: 1.35, step: 1.25 };
const MARGIN = 40;
const KEY_STEP = 60;

interface CanvasProps {
  readonly label: string;
  readonly bounds: Box;
  /** It is brought into view whenever it changes. */
  readonly focus?: Box;
  readonly children: ComponentChildren;
}

export function Canvas({ label, bounds, focus, children }: CanvasProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const [view, setView] = useState({ x: 0, y: 0, scale: 1 });
  const frame = (): DOMRect => element.current!.getBoundingClientRect();
  const centre = (box: Box, scale: number): typeof view => {
    const { width, height } = frame();
    return {
      scale,
      x: width / 2 - (box.left + box.width / 2) * scale,
      y: height / 2 - (box.top + box.height / 2) * scale,
    };
  };
  const fit = (): void => {
    const { width, height } = frame();
    const scale = Math.min(
      (width - 2 * MARGIN) / bounds.width,
      (height - 2 * MARGIN) / bounds.height,
      SCALES.mostFitted,
    );
    setView(centre(bounds, Math.max(scale, SCALES.least)));
  };
  const pan = (x: number, y: number): void => setView((old) => ({ ...old, x: old.x + x, y: old.y + y }));
  const zoom = (factor: number, x = frame().width / 2, y = frame().height / 2): void =>
    setView((old) => {
      const scale = Math.min(Math.max(old.scale * factor, SCALES.least), SCALES.most);
      return { scale, x: x - ((x - old.x) * scale) / old.scale, y: y - ((y - old.y) * scale) / old.scale };
    });
  useLayoutEffect(fit, []);
  useLayoutEffect(() => {
    if (!focus) return;
    setView((old) => {
      const [x, y] = [old.x + focus.left * old.scale, old.y + focus.top * old.scale];
      const isSeen =
        x > 0 && y > 0 && x + focus.width * old.scale < frame().width && y + focus.height * old.scale < frame().height;
      return isSeen && old.scale > 0.6 ? old : centre(focus, Math.max(old.scale, 1));
    });
  }, [focus]);

  const onWheel = (event: WheelEvent): void => {
    event.preventDefault();
    const { left, top } = frame();
    // A pinch comes as the wheel with Ctrl.
    if (!event.ctrlKey && !event.metaKey) return pan(-event.deltaX, -event.deltaY);
    zoom(Math.exp(-Math.max(Math.min(event.deltaY, 25), -25) / 100), event.clientX - left, event.clientY - top);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const actions: Record<string, () => void> = {
      ArrowLeft: () => pan(KEY_STEP, 0),
      ArrowRight: () => pan(-KEY_STEP, 0),
      ArrowUp: () => pan(0, KEY_STEP),
      ArrowDown: () => pan(0, -KEY_STEP),
      '+': () => zoom(SCALES.step),
      '=': () => zoom(SCALES.step),
      '-': () => zoom(1 / SCALES.step),
      '0': fit,
    };
    if (!event.ctrlKey && !event.metaKey && !event.altKey) actions[event.key]?.();
  };
  return (
    <div
      ref={element}
      class="canvas"
      role="group"
      aria-label={label}
      tabIndex={0}
      onWheel={onWheel}
      onKeyDown={onKeyDown}
      onPointerDown={(event) =>
        (event.target as Element).closest('button') ?? event.currentTarget.setPointerCapture(event.pointerId)
      }
      onPointerMove={(event) =>
        event.currentTarget.hasPointerCapture(event.pointerId) && pan(event.movementX, event.movementY)
      }
    >
      <div class="zoom">
        <Button icon={ZoomOut} look="quiet" label="Zoom out" onClick={() => zoom(1 / SCALES.step)} />
        <span class="figure">{Math.round(view.scale * 100)}%</span>
        <Button icon={ZoomIn} look="quiet" label="Zoom in" onClick={() => zoom(SCALES.step)} />
        <Button icon={Maximize} look="quiet" label="Fit to the window" onClick={fit} />
      </div>
      <div class="world" style={{ transform: `translate(${view.x}px, ${view.y}px) scale(${view.scale})` }}>
        {children}
      </div>
    </div>
  );
}
