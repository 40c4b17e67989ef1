import { expect, test } from 'vitest';
import { generateFactory } from '../../../src/scaffold/generators/factory.js';
import { generateService } from '../../../src/scaffold/generators/parts.js';
import { readFile, writeFiles } from '../../support/project.js';
import { createApplication, editFile, scaffold } from './support.js';

const ALBUM = 'src/modules/album';
const REPORT = `${ALBUM}/report.ts`;
const IMPORTS = `
import type { Config } from '../../core/config.js';
import type { Services } from '../../core/container.js';
import type { Database } from '../../core/database.js';
import type { AlbumConfig } from './config.js';
import type { AlbumRepository } from './model/album-repository.js';
import type { Albums as Renamed } from './barrel.js';
import * as barrel from './barrel.js';
`;

async function applicationWith(code: string) {
  const root = await createApplication();
  // The browser's types take most of the time to read.
  editFile(root, 'tsconfig.json', '"types"', '"lib": ["es2023"], "types"');
  writeFiles(root, {
    [REPORT]: IMPORTS + code,
    [`${ALBUM}/barrel.ts`]: `
      import type { Database } from '../../core/database.js';
      export type { AlbumRepository as Albums } from './model/album-repository.js';
      export abstract class Base<Source> { constructor(database: Database, source: Source) {} }`,
  });
  return root;
}

const withConstructor = (parameters: string) => `export class Report { constructor(${parameters}) {} }`;
const argumentsIn = (root: string) => /new Report\((.*)\);/.exec(readFile(root, `${ALBUM}/report-factory.ts`))?.[1];

test.each([
  [
    'private readonly a: AlbumRepository, b: Database, c: Renamed, d: barrel.Albums, all: Config, own: AlbumConfig',
    'albumRepository, database, albumRepository, albumRepository, config, config.album',
  ],
  [
    "a: Database | null, b: Date | null, c: string | AlbumRepository, { database }: Pick<Services, 'database' | 'albumForm'>",
    'database, null, albumRepository, { database, albumForm }',
  ],
  ['limit = 5, a?: Database, b?: string, ...more: Database[]', 'undefined, database'],
])('constructor(%s) gets (%s)', async (parameters, expected) => {
  const root = await applicationWith(withConstructor(parameters));
  await scaffold(root, generateFactory, { class: 'Report' });
  expect(argumentsIn(root)).toBe(expected);
  expect(readFile(root, `${ALBUM}/factories.ts`)).toMatch(/report: Report;[^]*report: createReport,/);
});

test('a constructor is inherited through a generic parent', async () => {
  const root = await applicationWith('export default class Report extends barrel.Base<AlbumRepository> {}');
  await scaffold(root, generateFactory, { class: REPORT });
  expect(argumentsIn(root)).toBe('database, albumRepository');
  expect(readFile(root, `${ALBUM}/factories.ts`)).toContain("import type Report from './report.js';");
});

test('an interface gets the service that implements it, and a choice between two is left to the user', async () => {
  const root = await applicationWith(`export interface Clock { now(): number }\n${withConstructor('clock: Clock')}`);
  const addClock = async (name: string) => {
    const code = `export class ${name} implements Clock { now() { return 0; } }`;
    writeFiles(root, { [`src/${name}.ts`]: `import type { Clock } from './modules/album/report.js';\n${code}` });
    await scaffold(root, generateFactory, { class: name });
  };
  await addClock('WallClock');
  await scaffold(root, generateFactory, { class: 'Album/Report' });
  expect(argumentsIn(root)).toBe('wallClock');
  expect(readFile(root, 'src/modules/application/factories.ts')).toContain('wallClock: createWallClock');

  await addClock('TestClock');
  await expect(scaffold(root, generateFactory, { class: 'Report' })).rejects.toThrow(/could be \w+Clock or \w+Clock/);
  await scaffold(root, generateFactory, { class: 'Report', inject: ['clock=TestClock'] }, { force: true });
  expect(argumentsIn(root)).toBe('testClock');
});

test('what cannot be inferred is named, given by flag, or asked', async () => {
  const root = await applicationWith(withConstructor('size: number, site: string'));
  const attempt = (...inject: string[]) => scaffold(root, generateFactory, { class: 'Report', inject });
  await expect(attempt()).rejects.toThrow('for:\n  size: number\n  site: string');
  await expect(attempt('sise=database')).rejects.toThrow('has no parameter named sise');
  await expect(attempt('size=nothing')).rejects.toThrow('no service or setting named nothing');
  await expect(attempt('size=albumForm')).rejects.toThrow('does not have the type of size');
  await expect(attempt('size=config:album.a);evil(')).rejects.toThrow('no setting named');

  const prompter = { input: async () => 'config:application.name' };
  await scaffold(root, generateFactory, { class: 'Report', inject: ['size=config:album.pageSize'] }, { prompter });
  expect(argumentsIn(root)).toBe('config.album.pageSize, config.application.name');
});

test.each(['AlbumController', 'SqlAlbumRepository'])('%s has the factory it would get', async (name) => {
  expect(await scaffold(await createApplication(), generateFactory, { class: name })).toEqual({
    files: [],
    findings: [],
  });
});

test("a service's empty factory is replaced, and an edited one is not", async () => {
  const root = await createApplication();
  const [service, factory] = ['', '-factory'].map((suffix) => `${ALBUM}/services/pricing-service${suffix}.ts`);
  await scaffold(root, generateService, { name: 'Album/Pricing' });
  const imported = "import type { Database } from '../../../core/database.js';";
  writeFiles(root, { [service]: `${imported}\nexport class PricingService { constructor(db: Database) {} }` });
  expect((await scaffold(root, generateFactory, { class: 'PricingService' })).files).toEqual([factory]);

  editFile(root, factory, '  return', '  // Mine.\n  return');
  await expect(scaffold(root, generateFactory, { class: 'PricingService' })).rejects.toThrow(
    'exist with other content',
  );
});

test.each([
  ['() => new Report()', 'createReport', []],
  ['() => new Report(mine)', '() => new Report(mine)', ['manual-edit']],
])('the entry %s becomes %s', async (before, after, codes) => {
  const root = await applicationWith(withConstructor('database: Database'));
  const registry = (entry: string) =>
    `interface S { sales: Report }\nexport const factories: Factories<S> = { sales: ${entry} };\n`;
  writeFiles(root, { [`${ALBUM}/factories.ts`]: `import { Report } from './report.js';\n${registry(before)}` });
  const { findings } = await scaffold(root, generateFactory, { class: 'Report' });
  expect(readFile(root, `${ALBUM}/factories.ts`)).toContain(registry(after));
  expect(findings.map(({ code }) => code)).toEqual(codes);
});

test.each([
  ['export abstract class Report {}', 'Report is abstract'],
  ['class Report {}', 'is not exported'],
  ['export class Report { private constructor() {} }', 'is private'],
  ["import { Base } from 'absent';\nexport class Report extends Base {}", 'from Base, which cannot be found'],
  ['export class A {}\nexport class B {}', 'declares several classes: A, B'],
  ['export const report = 1;', 'declares no named class'],
  ['export class Report {', 'has a syntax error'],
])('%s is refused', async (code, message) => {
  await expect(scaffold(await applicationWith(code), generateFactory, { class: REPORT })).rejects.toThrow(message);
});
