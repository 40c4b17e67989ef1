import { createRequire } from 'node:module';
import path from 'node:path';
import { expect, test } from 'vitest';
import { generateFactory } from '../../../src/scaffold/generators/factory.js';
import { generateModel, generateService } from '../../../src/scaffold/generators/parts.js';
import { modwright, mustRun } from '../../support/cli.js';
import { createProject, readFile, snapshot } from '../../support/project.js';
import { scaffold } from './support.js';

const TSC = createRequire(import.meta.url).resolve('typescript/bin/tsc');

function settings(type: string, options: object) {
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    rootDir: 'src',
    outDir: 'out',
    lib: ['es2022'],
    types: [],
    ...options,
  };
  return { 'package.json': JSON.stringify({ type }), 'tsconfig.json': JSON.stringify({ compilerOptions }) };
}

const PROJECTS = [
  {
    title: 'ES modules',
    files: {
      ...settings('module', { module: 'nodenext', verbatimModuleSyntax: true }),
      'src/base/transport.ts': 'export interface Transport {\n  name: string;\n}\n',
      'src/base/sender.ts': `import type { Transport } from './transport.js';
        interface Secret { key: string }
        export class Sender { constructor(readonly transport: Transport, readonly retries = 3, secret?: Secret, ...tags: string[]) {} }`,
      'src/bulk-mailer.ts': "import { Sender } from './base/sender.js';\nexport class BulkMailer extends Sender {}\n",
    },
    factory: 'bulk-mailer-factory',
    service: 'tax-rate-service-factory',
    repository: 'in-memory-invoice-repository',
    expected: "import type { Transport } from './base/transport.js';\nimport { BulkMailer } from './bulk-mailer.js';",
  },
  {
    title: 'imports that end in .ts, and dotted file names',
    files: {
      ...settings('module', { module: 'nodenext', rewriteRelativeImportExtensions: true }),
      'src/services/log.service.ts': 'export class LogService {}\n',
      'src/bulk-mailer.ts':
        'export class BulkMailer<T> { constructor(readonly transport: T, readonly retries = 3) {} }',
    },
    factory: 'bulk-mailer.factory',
    service: 'services/tax-rate-service.factory',
    repository: 'in-memory-invoice.repository',
    expected: "import { BulkMailer } from './bulk-mailer.ts';",
  },
  {
    title: 'CommonJS with default exports, tabs, double quotes and no semicolons',
    files: {
      ...settings('commonjs', { module: 'commonjs' }),
      'src/Transport.ts': 'export default interface Transport {\n\tname: string\n}\n',
      'src/BulkMailer.ts':
        'import Transport from "./Transport"\nexport default class BulkMailer {\n\tconstructor(readonly transport: Transport, readonly retries = 3) {}\n}\n',
    },
    factory: 'BulkMailerFactory',
    service: 'TaxRateServiceFactory',
    repository: 'InMemoryInvoiceRepository',
    expected:
      'import BulkMailer from "./BulkMailer"\nimport Transport from "./Transport"\n\ninterface BulkMailerDependencies {\n\ttransport: Transport\n',
  },
  {
    title: 'CommonJS written as such',
    files: {
      ...settings('commonjs', { module: 'nodenext', verbatimModuleSyntax: true }),
      'src/bulkMailer.ts':
        'class BulkMailer {\n    constructor(readonly transport: { name: string }, readonly retries = 3) {}\n}\nexport = BulkMailer;\n',
    },
    factory: 'bulkMailerFactory',
    service: 'taxRateServiceFactory',
    repository: 'inMemoryInvoiceRepository',
    expected: "import BulkMailer = require('./bulkMailer');",
  },
];

test.each(PROJECTS)('factory, service and model compile and run: $title', async (project) => {
  const root = createProject(project.files as Record<string, string>);
  const generateAll = async () => [
    ...(await scaffold(root, generateFactory, { class: 'BulkMailer' })).files,
    ...(await scaffold(root, generateService, { name: 'TaxRate' })).files,
    ...(await scaffold(root, generateModel, { name: 'Invoice', fields: "customer:ref(Customer),state:enum(it's|b)?" }))
      .files,
  ];
  expect(await generateAll()).toHaveLength(6);
  expect(await generateAll()).toEqual([]);
  expect(readFile(root, `src/${project.factory}.ts`)).toContain(project.expected);

  await mustRun(root, process.execPath, [TSC]);
  const script = `
    const load = async (name) => {
      const exported = await import('./out/' + name + '.js');
      return exported.default?.default ?? exported.default ?? Object.values(exported)[0];
    };
    const mailer = (await load('${project.factory}'))({ transport: { name: 'smtp' } });
    const service = (await load('${project.service}'))();
    const invoices = new (await load('${project.repository}'))();
    await invoices.create({ customerId: 7, state: null });
    console.log(JSON.stringify([mailer, service.constructor.name, await invoices.find(1)]));`;
  const { stdout } = await mustRun(root, process.execPath, ['--input-type=module', '-e', script]);
  expect(JSON.parse(stdout)).toEqual([
    { transport: { name: 'smtp' }, retries: 3 },
    'TaxRateService',
    { id: 1, customerId: 7, state: null },
  ]);
});

test('a model with a key of several parts finds its rows by them', async () => {
  const root = createProject({
    ...settings('module', { module: 'nodenext' }),
    'src/index.ts': '',
    'seat.sql': 'CREATE TABLE seat (hall TEXT NOT NULL, place INT NOT NULL, note TEXT, PRIMARY KEY (hall, place))',
  });
  await scaffold(root, generateModel, { name: 'Seat', 'from-sql': 'seat.sql' });
  await mustRun(root, process.execPath, [TSC]);
  const script = `
    const seats = new (await import('./out/in-memory-seat-repository.js')).InMemorySeatRepository();
    for (const place of [1, 2]) await seats.create({ hall: 'A', place, note: null });
    await seats.delete({ hall: 'A', place: 1 });
    console.log(JSON.stringify(await seats.list(0, 9)));`;
  const { stdout } = await mustRun(root, process.execPath, ['--input-type=module', '-e', script]);
  expect(JSON.parse(stdout)).toEqual([{ hall: 'A', place: 2, note: null }]);
});

test('files go into the folder that the user is in', async () => {
  const root = createProject({ 'tsconfig.json': '{}', 'src/billing/index.ts': '' });
  const { files } = await scaffold(path.join(root, 'src/billing'), generateService, { name: 'Tax' });
  expect(files).toEqual(['src/billing/tax-service-factory.ts', 'src/billing/tax-service.ts']);
});

test.each(['module Album', 'controller Album/Track', 'action Track show', 'form Search', 'config db --driver sqlite'])(
  'scaffold %s says what is missing and writes nothing',
  async (command) => {
    const root = createProject({ 'tsconfig.json': '{}' });
    const before = snapshot(root);
    const { status, stderr } = await modwright(root, 'scaffold', ...command.split(' '));
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('has no config/modules.ts') });
    expect(snapshot(root)).toEqual(before);
  },
);
