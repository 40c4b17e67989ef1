// Writes docs/commands.md from the built commands. With --check, it only tells whether that page is current.
import fs from 'node:fs';
import path from 'node:path';
import { Config } from '@oclif/core';

const root = path.dirname(import.meta.dirname);
const page = path.join(root, 'docs/commands.md');

const INTRODUCTION = `# Commands

<!-- Generated from the commands by \`npm run docs\`. Edit those, not this page. -->

\`modwright COMMAND --help\` shows the same text, with more examples. [The command line](command-line.md) covers
previews and exit codes.`;

function text(words = '') {
  // Outside code, Markdown would take these for markup.
  return words.replace(/`[^`]*`|[\\<*]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}

function table(header, rows) {
  const lines = [header, header.map(() => '---'), ...rows].map(
    (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ')).join(' | ')} |`,
  );
  return lines.join('\n');
}

function meaningOf({ summary, description, options, required, default: fallback }) {
  return [
    text(summary),
    text(description),
    options && `One of ${options.map((option) => `\`${option}\``).join(', ')}.`,
    required && 'Required.',
    fallback && `Default: \`${fallback}\`.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function flagRow(flag) {
  const value = flag.type === 'option' ? ` ${flag.helpValue ?? flag.name.toUpperCase()}` : '';
  return [
    `${flag.char ? `\`-${flag.char}\`, ` : ''}\`--${flag.allowNo ? '[no-]' : ''}${flag.name}${value}\``,
    meaningOf(flag),
  ];
}

function nameOf({ id }) {
  return id.replaceAll(':', ' ');
}

function flagsOf(command) {
  return Object.values(command.flags).filter(({ hidden }) => !hidden);
}

/** The rows that several commands have, by flag. Where a flag has two such meanings, the commoner one is taken. */
function sharedRowsOf(commands) {
  const flags = commands.flatMap(flagsOf).map((flag) => ({ name: flag.name, row: flagRow(flag) }));
  const uses = ({ row }) => flags.filter((other) => String(other.row) === String(row)).length;
  const repeated = flags.filter((flag) => uses(flag) > 1);
  repeated.sort((a, b) => a.name.localeCompare(b.name, 'en') || uses(a) - uses(b));
  return new Map(repeated.map(({ name, row }) => [name, row]));
}

function exampleOf(command) {
  const [first] = command.examples;
  return (typeof first === 'string' ? first : `# ${first.description}\n${first.command}`)
    .replaceAll('<%= config.bin %>', 'modwright')
    .replaceAll('<%= command.id %>', nameOf(command));
}

function sectionOf(command, sharedRows) {
  const args = Object.values(command.args).filter(({ hidden }) => !hidden);
  const flags = flagsOf(command);
  const isShared = (flag) => String(sharedRows.get(flag.name)) === String(flagRow(flag));
  const rows = [
    ...args.map((arg) => [`\`${arg.name.toUpperCase()}\``, meaningOf(arg)]),
    ...flags.filter((flag) => !isShared(flag)).map(flagRow),
  ];
  const shared = flags.filter(isShared).map(({ name }) => `\`--${name}\``);
  return [
    `## ${nameOf(command)}`,
    `${text(command.summary)} ${text(command.description)}`.trim(),
    `\`\`\`sh\n${exampleOf(command)}\n\`\`\``,
    rows.length > 0 && table(['Takes', 'Meaning'], rows),
    shared.length > 0 && `[Shared flags](#shared-flags): ${shared.join(', ')}.`,
  ];
}

const config = await Config.load(root);
const commands = config.commands.filter(({ hidden }) => !hidden);
const sharedRows = sharedRowsOf(commands);
const blocks = [
  INTRODUCTION,
  commands.map((command) => `[${nameOf(command)}](#${command.id.replaceAll(':', '-')})`).join(', '),
  ...commands.flatMap((command) => sectionOf(command, sharedRows)),
  '## Shared flags',
  table(['Flag', 'Meaning'], [...sharedRows.values()]),
];
const reference = `${blocks.filter(Boolean).join('\n\n')}\n`;

if (!process.argv.includes('--check')) {
  fs.writeFileSync(page, reference);
} else if (fs.readFileSync(page, 'utf8') !== reference) {
  console.error('docs/commands.md is out of date. Run `npm run docs`.');
  process.exitCode = 1;
}
