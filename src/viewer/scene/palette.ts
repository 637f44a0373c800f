/** The theme's colours, for what is drawn on a canvas. */
export interface Palette {
  background: string;
  edge: string;
  text: string;
  muted: string;
  grid: string;
  accent: string;
  font: string;
}

export function readPalette(): Palette {
  const style = getComputedStyle(document.documentElement);
  const read = (name: string): string => style.getPropertyValue(`--${name}`).trim();
  return {
    background: read('stage'),
    edge: read('edge'),
    text: read('text'),
    muted: read('muted'),
    grid: read('line'),
    accent: read('accent'),
    font: read('font'),
  };
}
