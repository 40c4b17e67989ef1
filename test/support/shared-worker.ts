// Runs before each test file. Files share their worker, so that the product, TypeScript and PHP load once and stay warm.
import v8 from 'node:v8';
import { afterAll, vi } from 'vitest';

// What src/optimiser.ts sets for one short command would slow every later test.
v8.setFlagsFromString = () => {};

const env = { ...process.env };
afterAll(() => {
  vi.restoreAllMocks().unstubAllGlobals().unstubAllEnvs();
  for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
});
