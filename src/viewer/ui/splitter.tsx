import type { JSX } from 'preact';
import { useState } from 'preact/hooks';

/** CSS pixels. */
const LEAST = 150;
const KEY_STEPS: Record<string, number> = { ArrowRight: 24, ArrowUp: 24, ArrowLeft: -24, ArrowDown: -24 };

/** The edge of a panel, to be dragged or moved by arrow keys. It sets the CSS variable that sizes that panel. */
export function Splitter({ panel }: { panel: 'study' | 'plots' }): JSX.Element {
  const [share, setShare] = useState<number>();
  const sideways = panel === 'study';
  const box = (): DOMRect => (document.querySelector(`.${panel}`) as HTMLElement).getBoundingClientRect();
  const resize = (size: number): void => {
    const percent = Math.min(sideways ? 48 : 65, (100 * Math.max(size, LEAST)) / (sideways ? innerWidth : innerHeight));
    document.documentElement.style.setProperty(`--${panel}-size`, `${percent}${sideways ? 'vw' : 'vh'}`);
    setShare(Math.round(percent));
  };
  return (
    <hr
      class={`splitter of-${panel}`}
      tabIndex={0}
      aria-label={`Size of the ${panel}`}
      aria-orientation={sideways ? 'vertical' : 'horizontal'}
      aria-valuenow={share ?? 27}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={({ currentTarget, pointerId, clientX, clientY }) => {
        if (currentTarget.hasPointerCapture(pointerId)) resize(sideways ? clientX : box().bottom - clientY);
      }}
      onKeyDown={({ key }) => KEY_STEPS[key] && resize(box()[sideways ? 'width' : 'height'] + KEY_STEPS[key])}
    />
  );
}
