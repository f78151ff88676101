const SVG = 'http://www.w3.org/2000/svg';
const PAINT = [
  'fill',
  'fill-opacity',
  'stroke',
  'stroke-width',
  'stroke-dasharray',
  'opacity',
  'font-size',
  'font-weight',
];
const MARGIN = 16;
const LINE = 22;

/** A copy with the page's styles written in, since the file will be opened without them. */
function painted<T extends SVGElement>(original: T): T {
  const copy = original.cloneNode(true) as T;
  const copies = [copy, ...copy.querySelectorAll('*')];
  [original, ...original.querySelectorAll('*')].forEach((element, index) => {
    const style = getComputedStyle(element);
    for (const name of PAINT) copies[index].setAttribute(name, style.getPropertyValue(name));
    for (const name of ['class', 'style', 'tabindex']) copies[index].removeAttribute(name);
  });
  return copy;
}

function create(parent: Element | null, name: string, attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  parent?.append(element);
  return element;
}

/** A chart with its title and legend, as one SVG element. Text enters only as text nodes. */
function compose(figure: HTMLElement, title: string): SVGElement {
  const plot = figure.querySelector<SVGSVGElement>('.plot svg:not(.swatch)')!;
  const box = plot.getBoundingClientRect();
  const { color, fontFamily, backgroundColor } = getComputedStyle(figure.closest('.card')!);
  const width = Math.ceil(box.width) + 2 * MARGIN;
  const image = create(null, 'svg', { width, 'font-family': fontFamily, 'font-size': 13, fill: color });
  create(image, 'rect', { width: '100%', height: '100%', fill: backgroundColor });
  create(image, 'text', { x: MARGIN, y: MARGIN + 12, 'font-size': 16, 'font-weight': 600 }).textContent = title;
  const place = (element: SVGElement, x: number, y: number): void =>
    create(image, 'g', { transform: `translate(${x} ${y})` }).append(element);
  const copy = painted(plot);
  copy.setAttribute('width', String(box.width));
  copy.setAttribute('height', String(box.height));
  place(copy, MARGIN, MARGIN + LINE);

  let x = MARGIN;
  let y = Math.ceil(box.height) + MARGIN + 2 * LINE;
  for (const item of figure.querySelectorAll('.legend [aria-pressed=true]')) {
    const itemWidth = item.getBoundingClientRect().width + MARGIN;
    if (x > MARGIN && x + itemWidth > width) [x, y] = [MARGIN, y + LINE];
    place(painted(item.querySelector('svg')!), x, y - 10);
    create(image, 'text', { x: x + 24, y }).textContent = item.textContent;
    x += itemWidth;
  }
  image.setAttribute('height', String(y + MARGIN));
  return image;
}

export function svgOf(figure: HTMLElement, title: string): Blob {
  // XML has no way to write most control characters.
  const text = new XMLSerializer().serializeToString(compose(figure, title)).replace(/\p{Cc}/gu, ' ');
  return new Blob([text], { type: 'image/svg+xml' });
}

export async function pngOf(figure: HTMLElement, title: string, scale = 2): Promise<Blob> {
  const image = new Image();
  image.src = URL.createObjectURL(svgOf(figure, title));
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  const canvas = new OffscreenCanvas(scale * image.width, scale * image.height);
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: 'image/png' });
}
