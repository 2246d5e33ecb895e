// Draws each <figure> of a report from the JSON inside it.
'use strict';

/**
 * With categories, a coordinate is an index into them.
 * @typedef {{label: string, unit: string, log: boolean, categories: string[]}} Axis
 *
 * A point is x, y and then what its kind adds (see `kinds`), in bytes, seconds and dollars.
 * @typedef {{name: string, points: number[][]}} Series
 * @typedef {{kind: string, title: string, note: string, x: Axis, y: Axis, series: Series[]}} Spec
 * @typedef {{size: number, name: string}} Unit
 *
 * What a kind needs to paint on the chart: pixels for coordinates.
 * @typedef {{pen: CanvasRenderingContext2D, x: (value: number) => number,
 *   y: (value: number) => number}} Canvas
 * @typedef {(canvas: Canvas, series: Series, colour: string) => void} Paint
 * @typedef {{type: string, style: object, stacked?: boolean, more?: string[], paint?: Paint}} Kind
 */

/** @type {any} */
const ChartLibrary = Reflect.get(window, 'Chart');

// Mostly Okabe and Ito's, which colour-blind readers can tell apart.
const colours = ['#0072b2', '#e69f00', '#009e73', '#cc79a7', '#d55e00', '#56b4e9', '#7b52ab',
  '#9aa3ad', '#8c6d31', '#222222'];

/** @type {(suffix: string) => Unit[]} */
const byThousands = (suffix) => ['', 'k', 'M', 'G', 'T', 'P', 'E'].map(
  (prefix, power) => ({size: 1000 ** power, name: prefix + suffix}));

/** @type {Record<string, Unit[]>} */
const ladders = {
  bytes: byThousands('B'),
  rate: byThousands('B/s'),
  bits: byThousands('bps').map(({size, name}) => ({size: size / 8, name})),
  seconds: [{size: 1, name: 's'}, {size: 60, name: 'min'}, {size: 3600, name: 'h'},
    {size: 86400, name: 'days'}],
  hourly: [{size: 1 / 3600, name: 'per hour'}],
  share: [{size: 0.01, name: '%'}],
  usd: [{size: 1, name: 'USD'}],
};

/**
 * The largest in which `value` is still a few.
 * @type {(unit: string, value: number) => Unit}
 */
function unitFor(unit, value) {
  const ladder = ladders[unit] ?? [{size: 1, name: ''}];
  const few = unit === 'seconds' ? 3 : 1;
  return ladder.filter((step) => step.size * few <= value).pop() ?? ladder[0];
}

/** @type {(value: number, digits: number) => string} */
const rounded = (value, digits) => value.toLocaleString('en', {maximumSignificantDigits: digits});

/** @type {(bytes: number) => string} */
function sizeText(bytes) {
  const unit = unitFor('bytes', bytes);
  return `${rounded(bytes / unit.size, 3)} ${unit.name}`;
}

/** @type {(series: Series[], index: number) => number[]} */
const coordinates = (series, index) => series.flatMap((one) => one.points.map((at) => at[index]));

/** @type {(values: number[]) => number} */
const greatest = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

/** @type {(values: number[]) => number} */
const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity);

/** @type {(pen: CanvasRenderingContext2D, from: number[], to: number[]) => void} */
function stroke(pen, from, to) {
  pen.beginPath();
  pen.moveTo(from[0], from[1]);
  pen.lineTo(to[0], to[1]);
  pen.stroke();
}

/** @type {Paint} */
function paintIntervals({pen, x, y}, series, colour) {
  pen.strokeStyle = colour;
  pen.lineWidth = 1.5;
  for (const [at, , low, high] of series.points.filter((point) => point[2] !== null)) {
    stroke(pen, [x(at), y(low)], [x(at), y(high)]);
    for (const end of [low, high]) stroke(pen, [x(at) - 5, y(end)], [x(at) + 5, y(end)]);
  }
}

/** @type {Paint} */
function paintDiagonals({pen, x, y}, series) {
  const both = series.points.flat();
  const [from, to] = [least(both) / 10, greatest(both) * 10];
  pen.strokeStyle = '#46515f';
  for (const factor of [0.5, 1, 2]) {
    pen.setLineDash(factor === 1 ? [] : [4, 4]);
    stroke(pen, [x(from), y(from * factor)], [x(to), y(to * factor)]);
  }
}

/** @type {Paint} */
function paintSpans({pen, x, y}, series, colour) {
  const height = Math.max(1, (y(0) - y(1)) * 0.8);
  pen.fillStyle = colour;
  for (const [start, lane, end] of series.points) {
    pen.fillRect(x(start), y(lane) - height / 2, Math.max(1, x(end) - x(start) - 0.5), height);
  }
}

/** @type {Paint} */
function paintCells({pen, x, y}, series) {
  const most = greatest(coordinates([series], 2));
  const [width, height] = [x(1) - x(0), y(1) - y(0)];
  pen.textAlign = 'center';
  pen.textBaseline = 'middle';
  for (const [column, row, bytes] of series.points) {
    const depth = Math.sqrt(bytes / most);
    pen.fillStyle = `hsl(205, 80%, ${94 - 66 * depth}%)`;
    pen.fillRect(x(column - 0.5), y(row - 0.5), width - 1, height - 1);
    pen.fillStyle = depth > 0.6 ? '#fff' : '#1c2430';
    if (width > 50 && height > 13) pen.fillText(sizeText(bytes), x(column), y(row));
  }
}

const unmarked = {pointRadius: 0, pointHitRadius: 6};

/** @type {Record<string, Kind>} */
const kinds = {
  lines: {type: 'line', style: {...unmarked, borderWidth: 1.5}},
  stack: {type: 'line', style: {...unmarked, borderWidth: 0, fill: 'stack'}, stacked: true},
  bars: {type: 'bar', style: {maxBarThickness: 70}, stacked: true},
  curves: {type: 'line', style: {borderWidth: 2}, more: ['low', 'high'], paint: paintIntervals},
  dots: {type: 'scatter', style: {pointRadius: 5}, more: ['low', 'high'], paint: paintIntervals},
  agreement: {type: 'scatter', paint: paintDiagonals,
    style: {pointRadius: 2, borderWidth: 0, backgroundColor: '#0072b266'}},
  spans: {type: 'scatter', style: unmarked, more: ['end'], paint: paintSpans},
  matrix: {type: 'scatter', style: unmarked, more: ['bytes'], paint: paintCells},
};

/**
 * All that an axis must have room for.
 * @type {(spec: Spec, name: 'x' | 'y') => number[]}
 */
function extentOf(spec, name) {
  const indices = name === 'x' ? {spans: [0, 2], agreement: [0, 1]} :
    {curves: [1, 2, 3], dots: [1, 2, 3], agreement: [0, 1]};
  return (Reflect.get(indices, spec.kind) ?? [name === 'x' ? 0 : 1])
    .flatMap((/** @type {number} */ index) => coordinates(spec.series, index))
    .filter((/** @type {number | null} */ value) => value !== null);
}

/** @type {(axis: Axis, unit: Unit) => string} */
const titleOf = (axis, unit) => unit.name ? `${axis.label} (${unit.name})` : axis.label;

/** @type {(axis: Axis) => object} */
const categoryScale = ({categories}) => ({
  min: -0.5,
  max: categories.length - 0.5,
  offset: false,
  grid: {display: false},
  afterBuildTicks: (/** @type {{ticks: object[]}} */ scale) => {
    scale.ticks = categories.map((_, value) => ({value}));
  },
  ticks: {
    autoSkip: categories.length > 30,
    callback: (/** @type {number} */ at) => categories[at].replace(/^(.{28}).{2,}$/u, '$1…'),
  },
});

/** @type {(spec: Spec, name: 'x' | 'y', unit: Unit) => object} */
function scaleFor(spec, name, unit) {
  const axis = spec[name];
  const extent = extentOf(spec, name).map((value) => value / unit.size);
  const [low, high] = [least(extent), greatest(extent)];
  const isTime = name === 'x' && ['lines', 'stack'].includes(spec.kind);
  const isRound = (/** @type {number} */ value) =>
    (high / low > 300 ? /^1\.0/ : /^[125]\.0/).test(value.toExponential(1));
  return {
    type: axis.log ? 'logarithmic' : 'linear',
    title: {display: true, text: titleOf(axis, unit)},
    stacked: kinds[spec.kind].stacked && (name === 'y' || spec.kind === 'bars'),
    reverse: name === 'y' && spec.kind === 'matrix',
    beginAtZero: !axis.log && (name === 'y' || spec.kind !== 'curves'),
    suggestedMin: axis.log ? low / 1.2 : low,
    suggestedMax: axis.log ? high * 1.2 : high + (name === 'y' && spec.kind === 'spans' ? 0.5 : 0),
    max: isTime ? high : undefined,
    grid: {color: '#eceff3'},
    ticks: {
      includeBounds: false,
      precision: extent.every(Number.isInteger) ? 0 : undefined,
      callback: (/** @type {number} */ value) =>
        axis.log && !isRound(value) ? null : rounded(value, 6),
    },
    ...axis.categories.length ? categoryScale(axis) : {},
  };
}

/**
 * Paints white behind the chart, for a saved image, and the kind's own marks on it.
 * @type {(spec: Spec, units: Unit[]) => object}
 */
const painterFor = (spec, units) => ({
  id: 'petaflow',
  beforeDraw(/** @type {any} */ {ctx, width, height}) {
    ctx.fillStyle = '#fff';
    ctx.fillRect(0, 0, width, height);
  },
  afterDatasetDraw(/** @type {any} */ {ctx, chartArea, scales}, /** @type {any} */ {index}) {
    ctx.save();
    ctx.beginPath();
    ctx.rect(chartArea.left - 6, chartArea.top, chartArea.width + 12, chartArea.height);
    ctx.clip();
    kinds[spec.kind].paint?.({
      pen: ctx,
      x: (value) => scales.x.getPixelForValue(value / units[0].size),
      y: (value) => scales.y.getPixelForValue(value / units[1].size),
    }, spec.series[index], colours[index % colours.length]);
    ctx.restore();
  },
});

/** @type {(spec: Spec, units: Unit[], series: Series, point: number[]) => string} */
function describe(spec, units, series, point) {
  const [x, y] = [spec.x, spec.y].map((axis, index) => axis.categories[point[index]] ??
    `${rounded(point[index] / units[index].size, 4)} ${units[index].name}`.trim());
  return spec.kind === 'matrix' ? `${y} to ${x}: ${sizeText(point[2])}` :
    `${series.name}: ${y} at ${x}`;
}

/** @type {(canvas: HTMLCanvasElement, spec: Spec, units: Unit[]) => void} */
function draw(canvas, spec, units) {
  const kind = kinds[spec.kind];
  const datasets = spec.series.map(({name, points}, index) => ({
    label: name,
    data: points.map(([x, y]) => ({x: x / units[0].size, y: y / units[1].size})),
    borderColor: colours[index % colours.length],
    backgroundColor: colours[index % colours.length],
    showLine: kind.type === 'line' && !spec.x.categories.length,
    ...kind.style,
  }));
  const label = (/** @type {{datasetIndex: number, dataIndex: number}} */ item) => {
    const series = spec.series[item.datasetIndex];
    return describe(spec, units, series, series.points[item.dataIndex]);
  };
  new ChartLibrary(canvas, {
    type: kind.type,
    data: {datasets},
    plugins: [painterFor(spec, units)],
    options: {
      animation: false,
      maintainAspectRatio: false,
      devicePixelRatio: Math.max(2, window.devicePixelRatio),
      interaction: {mode: 'nearest', intersect: false},
      scales: {x: scaleFor(spec, 'x', units[0]), y: scaleFor(spec, 'y', units[1])},
      plugins: {
        title: {display: true, text: spec.title, align: 'start', color: '#222', font: {size: 15}},
        legend: {
          display: datasets.length > 1 || ['lines', 'stack'].includes(spec.kind),
          labels: {boxWidth: 12},
        },
        tooltip: {callbacks: {title: () => '', label}},
      },
    },
  });
}

/**
 * A leading apostrophe keeps a spreadsheet from running a name.
 * @type {(value: string | number | null) => string}
 */
const cell = (value) => typeof value !== 'string' ? String(value ?? '') :
  `"${value.replace(/^[=+\-@]/, '\'$&').replace(/"/g, '""')}"`;

/** @type {(spec: Spec) => string} */
function csvOf(spec) {
  const axes = [spec.x, spec.y];
  const units = axes.map((axis) => unitFor(axis.unit, 0));
  const header = ['Series', ...axes.map((axis, index) => titleOf(axis, units[index])),
    ...kinds[spec.kind].more ?? []];
  const rows = spec.series.flatMap(({name, points}) => points.map((point) => [name,
    ...point.map((value, index) => index > 1 ? value : axes[index].categories[value] ??
      Number((value / units[index].size).toPrecision(7)))]));
  return [header, ...rows].map((row) => `${row.map(cell).join(',')}\n`).join('');
}

/** @type {(spec: Spec, ending: string, address: () => string) => HTMLAnchorElement} */
function downloadLink(spec, ending, address) {
  const link = document.createElement('a');
  link.textContent = `Save as ${ending.toUpperCase()}`;
  link.download = `${spec.title.toLowerCase().replace(/\W+/g, '-')}.${ending}`;
  link.href = '#';
  link.addEventListener('click', () => link.setAttribute('href', address()));
  return link;
}

/** @type {(figure: HTMLElement) => void} */
function show(figure) {
  /** @type {Spec} */
  const spec = JSON.parse(figure.textContent ?? '');
  for (const {points} of spec.series) points.sort((a, b) => a[0] - b[0]);
  const units = /** @type {const} */ (['x', 'y']).map((name) => {
    const extent = extentOf(spec, name);
    return unitFor(spec[name].unit, spec[name].log ? least(extent) * 10 : greatest(extent));
  });
  const canvas = document.createElement('canvas');
  canvas.setAttribute('role', 'img');
  canvas.setAttribute('aria-label', spec.title);
  figure.classList.toggle('tall', spec.y.categories.length > 12);
  figure.appendChild(document.createElement('div')).append(canvas);
  const scale = spec.kind === 'matrix' ?
    ` The darkest is ${sizeText(greatest(coordinates(spec.series, 2)))}.` : '';
  figure.appendChild(document.createElement('figcaption')).append(
    downloadLink(spec, 'csv',
      () => `data:text/csv;charset=utf-8,${encodeURIComponent(csvOf(spec))}`),
    downloadLink(spec, 'png', () => canvas.toDataURL()), spec.note + scale);
  draw(canvas, spec, units);
}

document.querySelectorAll('figure').forEach(show);
