// Appended to a report. Adds to the page what each chart looks like, and what its links save.
'use strict';

function colouredPixels(canvas) {
  const {left, top, width, height} = window.Chart.getChart(canvas).chartArea;
  const scale = canvas.width / canvas.clientWidth;
  const {data} = canvas.getContext('2d').getImageData(
    ...[left, top, width, height].map((length) => length * scale));
  let count = 0;
  for (let at = 0; at < data.length; at += 4) count += Math.abs(data[at] - data[at + 2]) > 40;
  return count;
}

function saved(link) {
  link.addEventListener('click', (event) => event.preventDefault());
  link.click();
  return link.href;
}

const findings = {};
for (const figure of document.querySelectorAll('figure')) {
  const canvas = figure.querySelector('canvas');
  const [csv, png] = [...figure.querySelectorAll('a')].map(saved);
  const {x, y} = window.Chart.getChart(canvas).options.scales;
  findings[canvas.getAttribute('aria-label')] = {
    pixels: colouredPixels(canvas),
    axes: `${x.title.text}; ${y.title.text}`,
    csv: decodeURIComponent(csv.slice(csv.indexOf(',') + 1)),
    png: png.startsWith('data:image/png;base64,') ? png.length : 0,
  };
}
const answer = {findings, text: document.querySelector('main').innerText};
document.documentElement.textContent = `FOUND ${encodeURIComponent(JSON.stringify(answer))} `;
