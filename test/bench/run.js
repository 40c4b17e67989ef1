// `npm run bench [-- NAME... --OPTION VALUE...]` runs the `*.bench.js` files of this folder.
// A benchmark exports a default function, which gets its options, and may export `options` in the form of `parseArgs`.
import fs from 'node:fs';
import os from 'node:os';
import { parseArgs } from 'node:util';

const SUFFIX = '.bench.js';

function fail(message) {
  console.error(message);
  process.exit(2);
}

const known = fs
  .readdirSync(import.meta.dirname)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const words = process.argv.slice(2);
const firstOption = words.findIndex((word) => word.startsWith('-'));
const names = words.splice(0, firstOption === -1 ? words.length : firstOption);
const unknown = names.find((name) => !known.includes(name));
if (unknown) fail(`There is no benchmark named ${unknown}. Choose from: ${known.join(', ')}.`);

const benchmarks = await Promise.all(
  (names.length > 0 ? names : known).map(async (name) => ({ name, ...(await import(`./${name}${SUFFIX}`)) })),
);
const options = Object.assign({}, ...benchmarks.map((benchmark) => benchmark.options));
let values;
try {
  ({ values } = parseArgs({ args: words, options }));
} catch (error) {
  fail(`${error.message}\nOptions: ${Object.keys(options).join(', ') || 'none'}.`);
}
// npm runs scripts in the package's root, but the paths in the options are the user's.
process.chdir(process.env.INIT_CWD ?? '.');

console.log(`Node ${process.versions.node}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}`);
for (const benchmark of benchmarks) {
  console.log(`\n## ${benchmark.name}`);
  await benchmark.default(values);
}
