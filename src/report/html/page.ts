import { createHash } from 'node:crypto';
import fs from 'node:fs';
import type { Verification } from '../../migrate/verify/trials.js';
import { reportDataOf, type ReportedPlan } from './data.js';

const OPENING =
  '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<meta name="generator" content="Modwright">';

/** One page that needs nothing else. The project's text is in it only as JSON, which the script shows as text nodes. */
export function renderReport(plan: ReportedPlan, verification?: Verification): string {
  const [script, style] = [readAsset('page.js'), readAsset('page.css')];
  const data = JSON.stringify(reportDataOf(plan, verification)).replaceAll('<', '\\u003c');
  return `${OPENING}
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${sourceOf(script)}; style-src ${sourceOf(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Migration report</title>
<style>${style}</style>
<body>
<noscript>This report needs JavaScript.</noscript>
<script type="application/json" id="data">${data}</script>
<script type="module">${script}</script>
</body>
</html>
`;
}

export function isReport(text: string): boolean {
  return text.startsWith(OPENING);
}

/** With the line ends that a browser makes of it before it checks the hash. */
function readAsset(name: string): string {
  return fs.readFileSync(new URL(`../../../assets/report/${name}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');
}

function sourceOf(inline: string): string {
  return `'sha256-${createHash('sha256').update(inline).digest('base64')}'`;
}
