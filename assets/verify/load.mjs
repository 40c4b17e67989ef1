// Loads exports in the given order, and says whether they are one class. `migrate verify` runs it in a fresh process.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

async function load({ file, name, isEsModule }) {
  const loaded = isEsModule ? await import(pathToFileURL(file).href) : createRequire(file)(file);
  return name === 'module.exports' ? loaded : loaded[name];
}

let outcome;
try {
  const values = [];
  for (const place of JSON.parse(process.argv[2])) values.push(await load(place));
  outcome = { isSame: values.every((value) => value !== undefined && value === values[0]) };
} catch (error) {
  outcome = { error: String(error).split('\n')[0] };
}
// The code may have started a timer or a server.
process.stdout.write(`\nmodwright-outcome ${JSON.stringify(outcome)}\n`, () => process.exit(0));
