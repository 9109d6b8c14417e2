/** The style sheet of every page: one column on a phone, two plots abreast on a desk and on paper. */
import { DARK_COLOURS, GREY, INK, PAPER } from "./palette.js";

/** A plot has its colours as attributes, which these rules override. So a saved plot stays as it is on white. */
const DARK_PLOTS = Object.entries(DARK_COLOURS)
  .flatMap(([light, dark]) =>
    ["fill", "stroke", "color"].map((property) => `figure [${property}="${light}"] { ${property}: ${dark}; }`),
  )
  .join("\n  ");

export const STYLE = `
:root { --paper: ${PAPER}; --ink: ${INK}; --grey: ${GREY}; --shadow: #0003; --rule: #dde2e7; --wash: #f5f7f9; --link: #00629b; color-scheme: light; }
* { box-sizing: border-box; }
body { margin: 0; background: var(--paper); color: var(--ink); font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
main { max-width: 66rem; margin: 0 auto; padding: 2.5rem clamp(.9rem, 3vw, 2rem) 4rem; }
h1 { margin: .2rem 0 .5rem; font-size: clamp(1.35rem, 4vw, 1.9rem); line-height: 1.25; font-weight: 650; }
h2 { margin: 2.75rem 0 .75rem; padding-top: 1rem; border-top: 1px solid var(--rule); font-size: 1.15rem; }
h3 { margin: 1.75rem 0 0; font-size: .95rem; font-weight: 600; }
h1, h2, h3 { break-after: avoid; }
p { margin: .4rem 0; }
.brand, .note, figcaption { color: var(--grey); font-size: .875rem; }
.note { margin-block: .2rem; }
.brand { margin: 0; letter-spacing: .02em; }

.parameters { display: flex; flex-wrap: wrap; gap: .3rem .4rem; margin: .6rem 0; padding: 0; list-style: none; font-size: .9rem; }
.parameters li { padding: .1rem .55rem; border-radius: 6px; background: var(--wash); }

.green { --tone: #00664f; --tint: #e9f6f1; }
.red { --tone: #b03a00; --tint: #fdeee6; }
.yellow { --tone: #7d5a00; --tint: #fdf6e0; }
.bold { --tone: var(--ink); --tint: transparent; }
.dim { --tone: var(--grey); --tint: var(--wash); }
.banner { margin: 1rem 0; padding: .6rem 1rem; border-left: 4px solid var(--tone); background: var(--tint); break-inside: avoid; }
.banner > :first-child { color: var(--tone); font-weight: 650; }
.banner > :not(:first-child) { font-size: .925rem; }
.banner ul { margin: .4rem 0; padding-left: 1.2rem; }
.banner .detail { margin: 0 0 0 1.2rem; }
.tag { padding: .1rem .55rem; border-radius: 1rem; background: var(--tint); color: var(--tone); white-space: nowrap; }
.tag.bold { padding: 0; font-weight: 650; }

.scroll { margin: .75rem 0; overflow-x: auto;
  background: linear-gradient(to left, var(--paper) 60%, transparent) right / 3rem 100% no-repeat local,
    linear-gradient(to left, var(--shadow), transparent) right / .8rem 100% no-repeat scroll; }
table { width: 100%; border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .4rem .7rem; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: baseline; white-space: nowrap; overflow-wrap: normal; }
th { border-bottom-color: var(--grey); color: var(--grey); font-weight: 500; }
tr > :first-child { padding-left: 0; }
tr { break-inside: avoid; }
.right { text-align: right; }
.prose { min-width: 14rem; white-space: normal; overflow-wrap: anywhere; }

.figures { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(100%, 24rem), 1fr)); gap: 1.25rem; margin: 1rem 0; }
figure { display: flex; flex-direction: column; max-width: 35rem; margin: 0; padding: .4rem; border: 1px solid var(--rule); border-radius: 8px; break-inside: avoid; }
figure > svg { width: 100%; height: auto; }
.network { display: flex; flex-wrap: wrap; align-items: start; gap: 1.25rem; margin: 1rem 0; }
.network > figure { flex: 1 1 24rem; min-width: 0; }
.network > .diagram { flex: 1 1 var(--width); max-width: none; overflow-x: auto; }
.diagram > svg { min-width: calc(.7 * var(--width)); max-width: calc(1.1 * var(--width)); margin-inline: auto; }
.diagram > :not(svg) { position: sticky; left: 0; }
.diagram.narrow { display: none; }
figcaption { padding: 0 .65rem; font-size: .8rem; }
.saves { margin: auto 0 0; padding: .3rem; text-align: right; }
button { padding: .3rem .7rem; border: 1px solid var(--rule); border-radius: 6px; background: var(--paper); color: var(--link); font: inherit; font-size: .8rem; cursor: pointer; }
button:hover { background: var(--wash); }
pre, code { font: .85rem/1.5 ui-monospace, monospace; }
pre { max-height: 36rem; margin: .75rem 0; padding: .8rem 1rem; overflow: auto; border-radius: 8px; background: var(--wash); white-space: pre-wrap; }

@media screen {
  table:not(.stacked) tr > :first-child { position: sticky; left: 0; background: var(--paper); }
}
@media screen and (prefers-color-scheme: dark) {
  :root { --paper: ${DARK_COLOURS[PAPER]}; --ink: ${DARK_COLOURS[INK]}; --grey: ${DARK_COLOURS[GREY]}; --shadow: #fff3;
    --rule: #333d48; --wash: #1e252d; --link: #7cbcf5; color-scheme: dark; }
  .green { --tone: #6fd9b5; --tint: #14302a; }
  .red { --tone: #ffa37a; --tint: #3b2118; }
  .yellow { --tone: #ecc967; --tint: #332b14; }
  ${DARK_PLOTS}
}
@media (min-width: 50rem) {
  table:not(:has(.prose)) :is(th, td) { white-space: normal; }
  .prose { min-width: 10rem; }
}
@media screen and (max-width: 56rem) {
  .diagram.wide { display: none; }
  .diagram.narrow { display: flex; }
}
@media screen and (max-width: 34rem) {
  main { padding-top: 1.25rem; }
  figure { margin: 0 -.5rem; padding: 0; }
  table { font-size: .8rem; }
  th, td { padding-inline: .4rem; }
  table:not(.stacked) tr > :first-child { box-shadow: inset -1px 0 var(--rule); }
  table:not(.stacked) .long { width: 38vw; min-width: 38vw; max-width: 38vw; white-space: normal; overflow-wrap: anywhere; }
  .stacked, .stacked tbody { display: block; }
  .stacked thead, .stacked td:empty { display: none; }
  .stacked tr { position: relative; display: flex; flex-wrap: wrap; gap: .15rem 1rem; padding: .5rem 0; border-bottom: 1px solid var(--rule); }
  .stacked td { padding: 0; border: 0; text-align: left; white-space: normal; overflow-wrap: anywhere; }
  .stacked td::before { content: attr(data-heading); display: block; color: var(--grey); font-size: .7rem; }
  .stacked td:first-child { width: 100%; padding-right: 7rem; font-size: .9rem; font-weight: 600; }
  .stacked td[data-heading="verdict"] { position: absolute; right: 0; }
  .stacked td[data-heading=""] { align-self: end; }
  .stacked td:is(:first-child, [data-heading="verdict"])::before { display: none; }
}
@media print {
  @page { margin: 15mm; }
  html { font-size: 12px; print-color-adjust: exact; }
  body { font-size: 1rem; }
  main { max-width: none; padding: 0; }
  button, .saves { display: none; }
  .scroll { overflow: visible; background: none; }
  th, td { white-space: normal; }
  .prose, .diagram > svg { min-width: 0; }
  .figures { grid-template-columns: 1fr 1fr; }
  pre { max-height: none; }
}
`;
