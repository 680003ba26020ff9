import { INK, MUTED } from './chart.js';

export const STYLE = `
:root { color-scheme: light; --line: #dde2e7; --wash: #f3f6f9; --accent: #0068a3; }
* { box-sizing: border-box; }
body {
  max-width: 1040px; margin: 0 auto; padding: 32px clamp(14px, 4vw, 32px) 48px;
  font: 16px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif;
  color: ${INK}; background: white;
}
h1 { margin: 0 0 4px; font-size: clamp(1.5rem, 4vw, 2rem); line-height: 1.2; }
h2 { margin: 48px 0 8px; padding-top: 20px; border-top: 1px solid var(--line); font-size: 1.35rem; }
h3 { margin: 0; font-size: 1.05rem; overflow-wrap: anywhere; }
h4 { margin: 24px 0 6px; font-size: 0.95rem; }
p { max-width: 50rem; margin: 8px 0; }
a { color: var(--accent); text-decoration: none; }
a:hover { text-decoration: underline; }
nav { display: flex; flex-wrap: wrap; gap: 4px 20px; margin-top: 20px; }
.facts, .note, figcaption, dt, footer { color: ${MUTED}; font-size: 0.875rem; }
.facts { max-width: none; margin: 0; overflow-wrap: anywhere; }
.finding, .left-out { max-width: none; margin: 20px 0; padding: 14px 18px; border-left: 4px solid var(--accent); background: var(--wash); }
.finding { font-size: 1.05rem; overflow-wrap: anywhere; }
.left-out { border-color: #d55e00; background: #fdf3ec; font-size: 0.875rem; overflow-wrap: anywhere; }
.left-out ul { margin: 4px 0 0; padding-left: 20px; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin: 0; }
dl div { display: flex; flex-direction: column-reverse; justify-content: flex-end; padding: 10px 14px; border: 1px solid var(--line); border-radius: 6px; }
dd { margin: 0; font-size: 1.6rem; font-weight: 600; }
.pair { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 360px), 1fr)); gap: 24px 32px; margin: 16px 0; }
.level { align-items: center; margin-top: 0; }
.level thead th { white-space: normal; }
.pair > * { min-width: 0; }
figure { margin: 0; break-inside: avoid; }
figcaption { margin-top: 4px; }
figcaption b { color: ${INK}; }
.chart { display: block; width: 100%; max-width: 520px; height: auto; font-family: inherit; }
.ranking { max-width: 46rem; margin: 16px 0; }
.ranking ol { margin: 0; padding: 0; list-style: none; font-size: 0.85rem; }
.ranking li { display: grid; grid-template-columns: minmax(0, 5fr) minmax(0, 7fr) 3.6em; gap: 8px; align-items: center; }
.ranking li b { font-weight: 400; font-variant-numeric: tabular-nums; text-align: right; }
.ranking div { position: relative; align-self: stretch; display: flex; align-items: center; }
.ranking div::after { content: ""; position: absolute; inset: 0 auto 0 var(--entropy); border-left: 2px dotted ${INK}; }
.ranking i { height: 13px; background: #aab4be; }
.ranking .cut i { background: linear-gradient(to right, #aab4be 85%, transparent); }
.ranking .own i { background: var(--accent); }
.ranking .own span, .ranking .own b { font-weight: 600; }
.scroll {
  overflow-x: auto;
  /* A shadow at the right edge while more columns wait there. */
  background: linear-gradient(to left, white 14px, transparent) right / 28px 100% no-repeat local,
    linear-gradient(to left, #0003, transparent) right / 12px 100% no-repeat;
}
table { width: 100%; border-collapse: collapse; font-size: 0.875rem; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; text-align: right; white-space: nowrap; }
tr > :first-child { position: sticky; left: 0; background: white; text-align: left; }
thead th { border-bottom: 1px solid ${MUTED}; }
tbody tr { border-bottom: 1px solid var(--line); }
tbody th { font-weight: 400; }
tbody th bdi { display: block; width: max-content; max-width: min(24rem, 38vw); white-space: normal; overflow-wrap: anywhere; }
tr.heading th, tr.reference > * { background: var(--wash); font-weight: 600; }
tr.heading span { position: sticky; left: 10px; }
td.best { background: #dcedf8; font-weight: 600; }
article { margin-top: 20px; padding: clamp(10px, 2.5vw, 20px); border: 1px solid var(--line); border-radius: 8px; }
article > .pair { grid-template-columns: repeat(auto-fit, minmax(min(100%, 280px), 1fr)); gap: 12px 20px; margin: 12px 0 8px; }
.picture { position: relative; width: min(100%, 440px * var(--ratio)); aspect-ratio: var(--ratio); }
.picture > * { position: absolute; inset: 0; width: 100%; height: 100%; }
.picture img { outline: 1px solid var(--line); }
.blocky { image-rendering: pixelated; }
.picture rect { fill: none; stroke: white; }
.picture text { font-size: 11px; fill: white; stroke: black; stroke-width: 2.5px; stroke-linejoin: round; paint-order: stroke; }
.key { display: flex; flex-wrap: wrap; gap: 2px 14px; margin: 8px 0; padding: 0; list-style: none; font-size: 0.8rem; }
.key i { display: inline-block; width: 13px; height: 13px; margin-right: 5px; vertical-align: -2px; border-radius: 2px; }
.key small { color: ${MUTED}; font-size: inherit; }
summary { color: var(--accent); cursor: pointer; }
footer { margin-top: 48px; padding-top: 12px; border-top: 1px solid var(--line); }
@media (max-width: 520px) {
  body, .finding { font-size: 15px; }
  table { font-size: 12px; }
  th, td { padding: 3px 5px; }
  thead th { white-space: normal; }
  .key { gap: 2px 8px; font-size: 11px; }
}
@media print {
  body { padding: 0; font-size: 13px; print-color-adjust: exact; }
  nav, details:not([open]) { display: none; }
  .pair { grid-template-columns: 1fr 1fr; }
  th, td { padding: 2px 4px; font-size: 10px; }
  h2, h4 { break-after: avoid; }
  article { break-inside: avoid; }
}
`;
