import { Markup } from './markup.js';

export const STYLE = new Markup(`
:root { color-scheme: light dark; --ink: #1c2330; --soft: #566173; --line: #d8dde5; --page: #fff;
  --panel: #f5f7fa; --passed: #146c37; --failed: #b3261e; --skipped: #7a5a00; }
@media screen and (prefers-color-scheme: dark) {
  :root { --ink: #e4e8ef; --soft: #9aa5b5; --line: #363e4b; --page: #14181f; --panel: #1d232d;
    --passed: #62cf8c; --failed: #ff8c82; --skipped: #e2c05c; }
}
body { max-width: 70rem; margin: 0 auto; padding: 2rem 1.25rem; background: var(--page);
  color: var(--ink); font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.7rem; }
h2 { margin: 2.2rem 0 .6rem; font-size: 1.2rem; }
h3 { margin: 0 0 .5rem; font-size: 1.05rem; }
h4 { margin: .6rem 0 .3rem; font-size: .85rem; color: var(--soft); }
a { color: inherit; }
p { margin: .5rem 0; }
.verdict { margin: 1rem 0; padding: .6rem 1rem; border-left: 5px solid; background: var(--panel);
  font-size: 1.1rem; }
.passed { color: var(--passed); } .failed { color: var(--failed); } .skipped { color: var(--skipped); }
.passed, .failed, .skipped { font-weight: 600; }
.soft, dt, th, footer { color: var(--soft); }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .15rem 1.5rem; margin: .5rem 0; }
dd { margin: 0; }
table { width: 100%; border-collapse: collapse; margin: .5rem 0; }
th, td { padding: .35rem .9rem .35rem 0; border-bottom: 1px solid var(--line); text-align: left;
  vertical-align: top; }
th { font-size: .85rem; font-weight: 600; }
th, .number, td > span { overflow-wrap: normal; }
.number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
section { margin: 1rem 0; padding: 1rem; border: 1px solid var(--line); border-radius: 6px; }
code, pre { font: 12.5px/1.45 ui-monospace, Menlo, Consolas, monospace; }
pre { margin: 0; padding: .7rem; background: var(--panel); border-radius: 4px; white-space: pre-wrap; }
details { margin-top: .6rem; }
summary { cursor: pointer; }
.sides { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(26rem, 100%), 1fr));
  gap: 0 1rem; }
footer { margin-top: 2rem; font-size: .85rem; }
@media screen { pre { max-height: 36rem; overflow: auto; } }
@media print { details::details-content { content-visibility: visible; } }
`);
